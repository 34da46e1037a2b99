"""What a function in a thread may ask, and what it may return."""

import asyncio
import threading
from functools import partial

import anyio
import pytest

from lcdui import App, LcduiError
from lcdui.testing import Pilot
from lcdui.widgets import Action, Choose, Confirm, Label, Menu, Reading

pytestmark = [pytest.mark.asyncio, pytest.mark.filterwarnings("error")]
SMALL = "pcf8574,size=16x2"

MISTAKES = {
    "if": lambda app: "drained" if app.ask(Confirm("Drain?")) else None,
    "not": lambda app: None if not app.ask(Confirm("Drain?")) else "drained",
    "unequal": lambda app: "drained" if app.ask(Choose("Tank", ["A"])) != "A" else None,
    "dropped": lambda app: [app.ask(Confirm("Drain?"))].clear(),
}


@pytest.mark.parametrize("mistake", MISTAKES)
async def test_a_question_that_is_not_awaited_is_an_error_and_never_a_yes(mistake):
    results = []
    app = App(Action("Drain", lambda: results.append(MISTAKES[mistake](app))))
    async with Pilot(app, SMALL) as pilot:
        await pilot.press()
        [error] = pilot.errors
    assert "app.ask_from_thread(dialog)" in str(error) and not any(results)


async def test_a_question_still_goes_wherever_a_coroutine_does():
    async def in_a_group():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app.ask, Confirm("Drain?"))

    app, loop = App(Label("Home")), asyncio.get_running_loop()
    async with Pilot(app, SMALL, raise_errors=True) as pilot:
        for start in (
            lambda: app.start_task(app.ask, Confirm("Drain?")),
            lambda: app.start_task(in_a_group),
            lambda: asyncio.create_task(app.ask(Confirm("Drain?"))),
            lambda: asyncio.gather(app.ask(Confirm("Drain?"))),
            lambda: asyncio.run_coroutine_threadsafe(app.ask(Confirm("Drain?")), loop),
        ):
            start()
            await pilot.wait_for("Drain?", within=1)
            await pilot.press()
            pilot.expect("Home")


@pytest.mark.parametrize(("way", "answer"), [("yes", True), ("idle", False), ("stop", False)])
async def test_a_thread_waits_for_its_answer(way, answer, caplog):
    answers = []

    def drain():
        answers.append(app.ask_from_thread(Confirm("Drain?")))
        if app.stopping:
            answers.append(app.ask_from_thread(Confirm("Sure?", default=True)))

    app = App(Label("Home"))
    app.start_task(drain, critical=True)
    async with Pilot(app, SMALL, patience=3600) as pilot:
        await pilot.wait(10)
        pilot.expect_text("Drain?")
        assert answers == []
        if way != "stop":
            await (pilot.choose("Yes") if way == "yes" else pilot.wait(300))
            assert answers == [answer]
        with pytest.raises(LcduiError, match=r"await app\.ask"):
            app.ask_from_thread(Confirm("Drain?"))
    assert (answers, caplog.records) == ([answer] * (1 + (way == "stop")), [])


class Client:
    def __init__(self):
        self.loop, self.sent = asyncio.get_running_loop(), []

    async def send(self, value):
        await anyio.sleep(0.1)
        self.sent.append(value)
        return value

    def task(self, value):
        return asyncio.create_task(self.send(value))

    def ensured(self, value):
        return asyncio.ensure_future(self.send(value))

    def future(self, value):
        future = asyncio.get_running_loop().create_future()
        self.task(value).add_done_callback(lambda task: future.set_result(task.result()))
        return future

    def threads(self, value):
        return asyncio.run_coroutine_threadsafe(self.send(value), self.loop)

    def own(self, value):
        return type("Reply", (), {"__await__": lambda _: self.send(value).__await__()})()

    async def forgetful(self, value):
        return self.send(value)


@pytest.mark.parametrize(
    "way", ["send", "task", "ensured", "future", "threads", "own", "forgetful"]
)
async def test_what_a_function_returns_is_awaited(way):
    method = getattr(client := Client(), way)
    source = (lambda: method(5)) if way != "forgetful" else partial(method, 5)
    async with Pilot(App(Menu(Reading("Set", source))), SMALL, raise_errors=True) as pilot:
        await pilot.wait(0.5)
        pilot.expect_text("Set 5")
    assert client.sent == [5]


@pytest.mark.parametrize("shape", ["statements", "tuple", "or", "argument"])
async def test_a_function_that_needs_the_loop_late_is_told_so_and_not_run_twice(shape):
    client, doses = Client(), []

    def dose():
        doses.append(threading.current_thread())
        return client.future(5)

    function = {
        "statements": dose,
        "tuple": lambda: (doses.append(1), client.future(5)),
        "or": lambda: doses.append(1) or client.future(5),
        "argument": lambda: client.future(doses.append(1)),
    }[shape]
    async with Pilot(App(Action("Dose", function)), SMALL) as pilot:
        await pilot.press()
        [error] = pilot.errors
    assert "make it an async def" in str(error) and len(doses) == 1
