"""A coffee machine: a ticker, a menu, and a progress bar while it brews."""

import anyio

from lcdui import App
from lcdui.widgets import Action, Column, Label, Menu, Number, ProgressBar, Ticker, Toggle


async def brew() -> None:
    progress = ProgressBar(0)
    async with app.showing(Column(Label("Brewing"), progress)):
        for percent in range(101):
            progress.value = percent / 100
            await anyio.sleep(0.05)


menu = Menu(
    Action("Espresso", brew),
    Menu(Number("Sugar", 0, 5, value=1), Toggle("Milk"), title="Settings"),
)
app = App(Column(Ticker("Fresh coffee all day, ground to order"), menu))
app.run()
