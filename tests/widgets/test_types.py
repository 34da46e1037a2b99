"""What a user's type checker makes of the widgets."""

# Under --strict, an ignore that is not needed is an error too.
PROGRAM = """
from typing import assert_type

from collections.abc import Callable

from lcdui import App, Event
from lcdui.plugins import InputKind
from lcdui.widgets import *

def heat(celsius: int) -> None: ...
async def weigh(grams: int) -> float: return grams

class Plain(InputKind):
    def listen(self, post: Callable[[Event], None]) -> None: ...

class Awaiting(InputKind):
    async def listen(self, post: Callable[[Event], None]) -> None: ...

async def use(app: App) -> None:
    assert_type(Number("Sugar", 0, 5).value, int)
    assert_type(Number("Heat", 5, 30, 20, step=0.5).value, float)
    assert_type(Slider("Volume", 0, 100, step=5).value, int)
    cup = Choice("Cup", {"Small": 120})
    days = MultiChoice("Days", {"Friday": 4})
    bed = await app.ask(Choose("Bed", {"North": 1}))
    count = await app.ask(Prompt(Number("Count", 1, 9)))
    assert_type(cup.value, int)
    assert_type(days.value, list[int])
    assert_type(bed, int | None)
    assert_type(count, int | None)
    Menu(Number("Heat", 5, 30, step=0.5), Slider("Fan", 0, 9), Choice("Cup", ["Small"]))
    Action("Heat", heat)  # type: ignore[arg-type]
    Toggle("Lamp", onchange=print)  # type: ignore[call-arg]

    assert_type(await app.call(weigh, 5), float)
    assert_type(await app.call(len, "tea"), int)
    app.every(1, heat, 90, critical=True)
    app.every(1, heat, "hot")  # type: ignore[arg-type]
    app.after(1, heat)  # type: ignore[arg-type]
    app.screen.start_task(heat, 90, 5)  # type: ignore[arg-type]
    await app.call(weigh, "much")  # type: ignore[arg-type]
    app.on_stop(heat)  # type: ignore[type-var]
"""


def test_values_have_their_own_types_and_mistakes_are_found(tmp_path, type_errors):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    assert type_errors(program) == ""
