"""The settings page tells what has happened, and does nothing that is no longer wanted."""

import anyio
import pytest
from playwright.async_api import expect

from lcdui import widgets as w
from lcdui._app import settings_file
from tests.views.web.phone import PHONE, button, enter, network_to, row
from tests.views.web.serving import Recorder, serving_app, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


class Work:
    """A callback that ends when the test says so."""

    def __init__(self):
        self.calls, self._ends = 0, []

    async def run(self, *_):
        self.calls += 1
        await until(lambda: self._ends)
        if error := self._ends.pop(0):
            raise error

    def end(self, error=None):
        self._ends.append(error)


@pytest.fixture
def short_shelf_life(monkeypatch):
    for name in ("visit.HEARTBEAT", "viewer._LONGEST_SILENCE"):
        monkeypatch.setattr(f"lcdui._views.web.{name}", 0.05)
    return lambda seconds: monkeypatch.setattr("lcdui._views.web.freshness.SHELF_LIFE", seconds)


async def test_a_change_is_working_and_then_saved_or_failed(phone):
    work = Work()
    heat = w.Number("Heat", 0, 99, 20, key="heat", on_change=work.run, tentative=True)
    async with phone(heat) as (page, _):
        await enter(box := page.get_by_label("Heat"), "30")
        await expect(row(page, "Heat")).to_contain_text("Working…")
        work.end(OSError("No water"))
        await expect(box).to_have_accessible_description("0 to 99 Failed: No water")
        await expect(box).to_have_value("20")
        assert "Saved" not in await page.locator("body").text_content()

        await button(page, "Restore my draft").click()
        await button(page, "Save").click()
        work.end()
        await expect(row(page, "Heat")).to_contain_text("Saved")
        assert (heat.value, await page.locator(".note").text_content()) == (30, "")


async def test_a_note_goes_when_it_is_no_longer_true(phone):
    work = Work()
    heat = w.Number("Heat", 0, 50, key="heat")
    pump, fill = w.Toggle("Pump", key="p", on_change=work.run), w.Action("Fill", work.run, key="f")
    async with phone(heat, pump, fill) as (page, served):
        await enter(page.get_by_label("Heat"), "70")
        for control in (page.get_by_label("Pump"), button(page, "Fill")):
            work.end(OSError("Dry"))
            await control.click()
        notes = page.locator(".note")
        await expect(notes).to_have_text(["70 is not from 0 to 50", *["Failed: Dry"] * 2])
        heat.value = 10  # That makes 70 no better.
        fill.disabled = True  # Nor does that undo the failure.
        await expect(button(page, "Fill")).to_be_disabled()
        fill.disabled = False
        work.end()
        pump.change(True)  # The same value, but now it is taken.
        await expect(notes).to_have_text(["70 is not from 0 to 50", "", "Failed: Dry"])
        heat.max = 80
        work.end()
        served.app.start_task(fill.activate)
        await expect(notes).to_have_text([""] * 3)


async def test_an_actions_end_is_told_even_in_another_menu(phone):
    work = Work()
    other = w.Menu(w.Toggle("Fan", key="fan"), title="Other")
    async with phone(w.Action("Fill", work.run, key="fill"), other) as (page, _):
        await button(page, "Fill").click()
        await expect(button(page, "Fill Running")).to_be_visible()
        work.end()
        await button(page, "Fill Done").click()
        await page.get_by_role("link", name="Other").click()
        await expect(page.get_by_label("Fan")).to_be_visible()
        work.end(ValueError("<i>Dry</i>"))
        await expect(page.locator("#toast")).to_have_text("Fill: Failed: <i>Dry</i>")
        await page.go_back()
        await expect(button(page, "Fill")).to_have_accessible_description("Failed: <i>Dry</i>")


async def test_a_card_that_cannot_be_written_is_told(phone, monkeypatch, tmp_path):
    def update(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(settings_file, "update", update)
    async with phone(w.Toggle("Fan", key="fan"), state=tmp_path / "s.json") as (page, _):
        await page.get_by_label("Fan").click()
        await expect(page.get_by_role("status")).to_contain_text("cannot be stored: No space")


async def test_a_phone_that_was_away_learns_how_its_action_ended(visit):
    work = Work()
    menu = w.Menu(w.Action("Fill", work.run, key="fill"))
    async with serving_app(menu) as served, network_to(served) as network:
        page = await visit(network.url + "settings", **PHONE)
        await button(page, "Fill").click()
        await expect(button(page, "Fill Running")).to_be_visible()
        network.is_passing.clear()
        network.drop_phones()
        await expect(row(page, "Fill")).to_have_text(
            "Fill Not connected. The result is not known yet"
        )
        work.end(OSError("Dry"))
        network.is_passing.set()
        await expect(row(page, "Fill")).to_have_text("Fill Failed: Dry")
    assert work.calls == 1


async def test_a_password_that_ends_the_connection_and_then_fails_is_told(visit):
    work = Work()
    wifi = w.TextEntry("Wi-Fi", masked=True, key="wifi", on_change=work.run)
    menu = w.Menu(wifi, w.Menu(w.Toggle("Test", key="test"), title="Staff", pin="4711"))
    async with serving_app(menu) as served, network_to(served) as network:
        page = await visit(network.url + "settings", **PHONE)
        await button(page, "Unlock").click()
        await page.keyboard.type("4711\n")
        await enter(page.get_by_label("Wi-Fi", exact=True), "hunter22")
        await until(lambda: work.calls)
        network.drop_phones()
        await expect(button(page, "Unlock")).to_be_visible()
        work.end(OSError("hunter22 is wrong"))
        await expect(row(page, "Wi-Fi")).to_contain_text("Failed: **** is wrong")


async def test_a_tap_that_is_held_up_or_cannot_be_sent_never_runs(visit, short_shelf_life):
    ran = []
    fan = w.Toggle("Fan", key="fan")
    feed, mix = (w.Action(name, lambda: ran.append(1), key=name) for name in ("Feed", "Mix"))
    async with serving_app(w.Menu(fan, feed, mix)) as served, network_to(served) as network:
        page = await visit(network.url + "settings", **PHONE)
        network.is_passing.clear()
        await button(page, "Feed").tap()
        await page.get_by_label("Fan").tap()
        await expect(row(page, "Feed")).to_contain_text("Waiting…")
        network.drop_phones()
        await expect(page.get_by_role("status")).to_have_text("Reconnecting…")
        for _ in range(3):
            await button(page, "Mix").tap()
        await expect(row(page, "Mix")).to_have_text("Mix Not connected")
        short_shelf_life(0)
        network.is_passing.set()
        late = "it did not reach the app in time, so nothing was done"
        await expect(page.locator(".note")).to_have_text([late, late, ""])
        await expect(page.get_by_label("Fan")).not_to_be_checked()
        await button(page, "Mix").tap()  # Now the socket is sound, and the tap alone is old.
        await expect(row(page, "Mix")).to_contain_text(late)
        assert (ran, fan.value) == ([], False)


async def test_a_turn_of_the_knob_that_is_held_up_never_lands(visit, short_shelf_life):
    async with serving_app(recorder := Recorder()) as served, network_to(served) as network:
        page = await visit(network.url)
        short_shelf_life(0.5)
        network.is_passing.clear()
        await page.keyboard.press("a")
        await anyio.sleep(0.6)
        network.is_passing.set()
        with anyio.fail_after(30):
            while not recorder.events:
                await page.keyboard.press("b")
                await anyio.sleep(0.05)
        assert recorder.events[0].name == "b"


async def test_a_double_tap_reaches_nothing_that_has_come_under_the_finger(phone):
    def action(name, **options):
        return w.Action(name, lambda: ran.append(name), key=name, **options)

    async def tap_twice(x, y):
        for _ in range(2):
            await page.touchscreen.tap(x, y)
            await anyio.sleep(0.1)

    ran = []
    inner = w.Menu(action("Inner"), title="More")
    async with phone(inner, *(action(f"Wipe {n}", confirm=True) for n in range(9))) as (page, _):
        await button(page, "Wipe 0").click()
        box = await button(page, "Yes").bounding_box()
        yes = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        await page.keyboard.press("Escape")
        await button(page, "Wipe 0").click(trial=True)
        await tap_twice(*yes)
        await button(page, "Yes").click(trial=True)
        assert ran == []
        await tap_twice(*yes)
        await until(lambda: ran)
        await expect(page.get_by_role("dialog")).to_have_count(0)
        await tap_twice(100, (await page.get_by_text("More").bounding_box())["y"])
        await button(page, "Inner").click(trial=True)
        assert len(ran) == 1
