"""The demo: a coffee machine."""

import anyio

from lcdui import App
from lcdui.widgets import Action, Column, Label, Menu, Number, ProgressBar, Ticker, Toggle


def make_app() -> App:
    async def brew() -> None:
        progress = ProgressBar(0, frame=True)
        async with app.showing(Column(Label("Brewing ☕"), progress)):
            for percent in range(101):
                progress.value = percent / 100
                await anyio.sleep(0.05)

    settings = Menu(Number("Sugar", 0, 5, value=1), Toggle("Milk"), title="Settings")
    menu = Menu(Action("Espresso", brew), settings)
    app = App(Column(Ticker("Fresh coffee all day, ground to order"), menu))
    return app
