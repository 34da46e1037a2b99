"""A vending machine: a question before each sale, and a staff menu behind a PIN."""

import anyio

from lcdui import App
from lcdui.widgets import Action, Confirm, Menu, Number, PinEntry, Spinner

PRICES = {"Water": 1.2, "Crisps": 1.5, "Chocolate": 2.0}
stock = {name: Number(name, 0, 30, value=2, key=f"stock.{name}") for name in PRICES}
pin = PinEntry("Change PIN", "1234", key="pin")


def product(name: str) -> Action:
    async def sell() -> None:
        if await app.ask(Confirm(f"{name} {PRICES[name]:.2f} €", yes="Buy")):
            async with app.showing(Spinner("Dispensing")):
                await anyio.sleep(2)
            stock[name].value -= 1
            app.toast("Thank you")

    return Action(name, sell, disabled=lambda: stock[name].value == 0)


staff = Menu(*stock.values(), pin, title="Staff", pin=pin)
app = App(Menu(*map(product, PRICES), staff, title="Snacks"), home_after=30)
app.run()
