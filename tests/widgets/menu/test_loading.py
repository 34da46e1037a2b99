import threading

import anyio
import pytest

from lcdui.widgets import Item, Label, Menu, Toggle
from tests.widgets.menu.helpers import pilot_for

pytestmark = pytest.mark.asyncio


class Source:
    """Takes two seconds to give one numbered item, or the next of `failures`."""

    def __init__(self, *failures):
        self.failures, self.started, self.finished = list(failures), 0, 0

    async def __call__(self):
        self.started += 1
        await anyio.sleep(2)
        self.finished += 1
        if self.failures:
            raise self.failures.pop()
        return [Item(f"Try{self.started}")]


@pytest.mark.parametrize("size", ["8x2", "16x1", "16x2", "20x4"])
async def test_it_spins_fails_readably_and_can_be_retried(size):
    source = Source(OSError(5, "Down"))
    async with pilot_for(Menu(Menu(title="Net", load=source)), size, knob=True) as pilot:
        await pilot.press()
        before = pilot.rows
        await pilot.wait(0.5)
        assert "Loading" in pilot.text and pilot.rows != before
        await pilot.wait(2)
        assert "Down" in pilot.text and "▶Retry" in pilot.text
        await pilot.press()
        await pilot.wait(2.1)
        pilot.expect_text("▶Try2")


async def test_each_opening_replaces_what_was_loaded_and_keeps_the_rest():
    async with pilot_for(Menu(Menu(Item("Own"), title="Net", load=Source())), "16x4") as pilot:
        for number in (1, 2):
            await pilot.press()
            await pilot.wait(2.1)
            pilot.expect("----- Net ------", "▶Own", f" Try{number}", " Back          ←")
            await pilot.hold()


@pytest.mark.parametrize("pushed", [False, True])
@pytest.mark.parametrize("ending", ["press", "hold", "idle"])
async def test_leaving_cancels_it(pushed, ending):
    source = Source()
    menu = Menu(title="Net", load=source)
    root = Label("Net") if pushed else Menu(menu)
    async with pilot_for(root, menu=menu if pushed else None, home_after=1.5) as pilot:
        await pilot.press()
        if ending != "idle":
            await getattr(pilot, ending)()
        await pilot.wait(5)
        pilot.expect_text("Net")
    assert (source.started, source.finished) == (1, 0)


async def test_an_alert_does_not_disturb_it():
    source = Source()
    async with pilot_for(Menu(load=source)) as pilot:
        pilot.expect_text("Loading")
        pilot.app.alert("Hot", seconds=3)
        await pilot.wait(3.1)
        pilot.expect("▶Try1")
    assert source.started == 1


async def test_plain_functions_and_generators_run_off_the_loop():
    threads = []

    def generate():
        threads.append(threading.current_thread())
        yield Toggle("Milk")

    async with pilot_for(Menu(load=generate)) as pilot:
        pilot.expect("▶Milk        off")
    assert threads != [threading.current_thread()]


async def test_an_async_generator_will_do():
    async def generate():
        yield Toggle("Milk")

    async with pilot_for(Menu(load=generate)) as pilot:
        pilot.expect("▶Milk        off")


@pytest.mark.parametrize(("result", "words"), [(None, "list of items"), (["Milk"], "in a Label")])
async def test_a_wrong_result_is_explained(result, words):
    async with pilot_for(Menu(Menu(title="Net", load=lambda: result)), "40x4") as pilot:
        await pilot.press()
        pilot.expect_text(words)
        await pilot.choose("Back")
        pilot.expect_text("▶Net")
