"""The settings page, in Chromium, at a phone's width."""

from datetime import date, time, timedelta

import anyio
import pytest
from playwright.async_api import expect

from lcdui import widgets as w
from lcdui._views.web import site
from lcdui._views.web.visit import LONGEST_REQUEST
from tests.values.own_kind import lamp_and_cover
from tests.views.web.phone import OVERFLOWING, PHONE, button, enter
from tests.views.web.serving import serving_app, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_every_type_has_a_labelled_control_that_sets_it(phone):
    def check(item, value):
        wanted.append((item, value))
        return item

    wanted = []
    async with phone(
        check(w.Toggle("Fan", key="fan"), True),
        check(w.Slider("Volume", 0, 10, 4, key="volume"), 5),
        check(w.Number("Heat", -5, 5, step=0.5, key="heat"), -1.5),
        check(w.Choice("Speed", {"Slow": 0.5, "Fast": 2.0}, key="speed"), 2.0),
        check(w.MultiChoice("Days", ["Mon", "Tue"], ["Tue"], key="days"), ["Mon", "Tue"]),
        w.Heading("More"),
        check(w.TextEntry("Name", key="name"), "Café"),
        check(w.TimeEntry("Wake", key="wake"), time(6, 45)),
        check(w.DateEntry("Until", key="until"), date(2031, 2, 3)),
        check(w.DurationEntry("Soak", key="soak"), timedelta(hours=36, minutes=5)),
        check(w.IPEntry("Address", key="ip"), "192.0.2.7"),
    ) as (page, served):
        await page.get_by_role("switch", name="Fan").click()
        await page.get_by_role("slider", name="Volume").press("ArrowRight")
        await page.get_by_role("combobox", name="Speed").select_option("Fast")
        await page.get_by_role("group", name="Days").get_by_label("Mon").check()
        typed = {"Heat": "-1.5", "Name": "Café", "Wake": "06:45", "Until": "2031-02-03"}
        for label, text in (typed | {"Soak": "36:05"}).items():
            await enter(page.get_by_label(label), text)
        await page.get_by_label("Address").fill("192,0,2,7")
        await button(page, "Save").click()
        await expect(page.locator("#toast")).to_have_text("Address: Saved")
        assert [item.value for item, _ in wanted] == [value for _, value in wanted]
        await until(lambda: any("Fan" in row and "on" in row for row in served.emulator.rows))
        await expect(page.get_by_role("heading")).to_have_text(["Kettle", "More"])
        assert await page.evaluate(OVERFLOWING) == []


async def test_a_list_is_built_and_its_files_are_browsed_for(phone, tmp_path):
    (tmp_path / "birds").mkdir()
    for name in ("bell.mp3", "birds/robin.mp3", "birds/notes.txt"):
        (tmp_path / name).touch()

    def fields():
        return {"at": w.TimeEntry("At"), "tone": w.FilePicker("Tone", tmp_path, pattern="*.mp3")}

    sound = w.FilePicker("Sound", tmp_path, "birds/robin.mp3", pattern="*.mp3", key="sound")
    alarms = w.ListEntry("Alarms", fields, [{"at": "06:00"}, {"at": "07:00"}], key="alarms")
    async with phone(sound, alarms) as (page, served):
        await button(page, "Sound robin.mp3").click()
        await expect(page.locator(".files button")).to_have_text(["Back", "robin.mp3"])
        await button(page, "Back").click()
        await button(page, "bell.mp3").click()
        await until(lambda: sound.value == tmp_path / "bell.mp3")

        await button(page, "Add").click()
        await button(page, "Tone").last.click()
        await page.get_by_role("dialog").get_by_text("bell.mp3").click()
        await button(page, "Move up: 3").click()
        await button(page, "Delete: 1").click()
        assert len(alarms.value) == 2 and alarms.value[0]["at"] == time(6)
        await button(page, "Save").click()
        new = [{"at": "00:00", "tone": "bell.mp3"}, {"at": "07:00", "tone": None}]
        await until(lambda: served.app.settings.get("alarms") == new)


async def test_updates_leave_typing_and_focus_alone_and_say_nothing(phone):
    name, level = w.TextEntry("Name", "Old", key="name"), w.Reading("Level", 1, key="level")
    fan = w.Toggle("Fan", key="fan")
    gone = w.Toggle("Gone", key="gone", hidden=lambda: fan.value)
    shut = w.Number("Shut", 0, 9, key="shut", disabled=lambda: fan.value)
    async with phone(level, fan, gone, shut, name) as (page, served):
        box = page.get_by_label("Name")
        await box.fill("Kien")
        await box.press("ArrowLeft")
        await box.press("ArrowLeft")
        name.value, level.text, fan.value = "Theirs", 2, True
        served.app.root.items.reverse()
        await expect(page.locator(".label")).to_have_text(["Name", "Shut", "Fan", "Level"])
        await expect(page.get_by_label("Shut")).to_be_disabled()
        await expect(page.get_by_label("Fan")).to_be_checked()
        await expect(page.locator(".row").last).to_have_text("Level 2")
        assert await page.locator("[aria-live], [role=status]").all_text_contents() == [""] * 3

        alert = served.app.alert("Water is low")
        await expect(page.locator("[aria-live=assertive]")).to_have_text("Water is low")
        await page.keyboard.type("tch")
        await expect(box).to_have_value("Kitchen")
        await page.keyboard.press("Escape")
        await expect(box).to_have_value("Theirs")
        await button(page, "OK").click()
        await until(lambda: alert.closed)


async def test_a_refusal_stands_beside_its_control_and_text_stays_text(phone):
    def refuse(value):
        raise ValueError("<b>No</b> water")

    markup = "<img src=x onerror=alert(1)>" * 5
    heat, pump = w.Number("Heat", 0, 99, 5, key="heat"), w.Toggle("Pump", key="p", validate=refuse)
    odd = w.Choice(markup, [markup], key="odd"), w.Reading(markup, markup, key="r")
    async with phone(heat, pump, w.TextEntry("Note", key="n"), *odd) as (page, _):
        await enter(box := page.get_by_label("Heat"), "100")
        await expect(box).to_have_accessible_description("0 to 99 100 is not from 0 to 99")
        await expect(box).to_have_attribute("aria-invalid", "true")
        await (switch := page.get_by_label("Pump")).click()
        await expect(switch).to_have_accessible_description("<b>No</b> water")
        await expect(switch).not_to_be_checked()
        await enter(note := page.get_by_label("Note"), "x" * LONGEST_REQUEST)
        await expect(note).to_have_accessible_description("Too long")
        assert (heat.value, await box.input_value()) == (5, "100")
        assert await page.locator("main img, main b").count() == 0
        assert await page.evaluate(OVERFLOWING) == []


async def test_an_action_asks_its_question_and_shows_that_it_runs(phone):
    async def descale():
        runs.append(1)
        await finished.wait()

    runs, finished = [], anyio.Event()
    async with phone(w.Action("Descale", descale, confirm="Is it empty?", key="d")) as (page, _):
        await button(page, "Descale").press("Enter")
        await expect(page.get_by_role("dialog", name="Is it empty?")).to_be_visible()
        await page.keyboard.press("Enter")  # No has the focus.
        await button(page, "Descale").click()
        assert runs == []
        await button(page, "Yes").click()
        await expect(button(page, "Descale Running")).to_be_disabled()
        finished.set()
        await expect(button(page, "Descale")).to_be_enabled()
        await expect(button(page, "Descale")).to_be_focused()
        assert runs == [1]


async def test_the_pin_opens_a_menu_and_a_password_that_never_comes_back(phone, monkeypatch):
    monkeypatch.setattr("lcdui.widgets._menu.tries._FIRST_DELAY", 0.4)
    wifi = w.TextEntry("Wi-Fi", "hunter22", masked=True, key="wifi")
    service = w.Menu(w.Toggle("Test", key="test"), title="Service", pin="4711")
    async with phone(wifi, service, w.Menu(w.Toggle("No key"), title="Bare")) as (page, _):
        await expect(button(page, "Unlock: Wi-Fi")).to_be_visible()
        await expect(page.locator("main a")).to_have_text(["Service Locked"])
        await page.get_by_role("link", name="Service").press("Enter")
        await enter(pin := page.get_by_label("PIN"), "0000")
        await expect(pin).to_have_accessible_description("Wrong PIN. Wait 1 s")
        await page.wait_for_function("() => !document.querySelector('.note').textContent")
        await page.keyboard.type("4711\n")
        await expect(page.get_by_role("switch", name="Test")).to_be_visible()
        await page.go_back()
        await expect(page.get_by_role("link", name="Service")).to_be_focused()

        await (box := page.get_by_label("Wi-Fi")).fill("correct horse")
        await button(page, "Show").click()
        await expect(box).to_have_attribute("type", "text")
        await box.press("Enter")
        await expect(box).to_have_value("")
        await expect(box).to_have_attribute("type", "password")
        assert wifi.value == "correct horse"


async def test_the_pages_link_to_each_other_with_the_token_and_speak_the_language(visit):
    menu, words = w.Menu(w.Number("Sugar", 0, 5, key="s")), {"de": {"Sugar": "Zucker"}}
    async with serving_app(menu, address="0.0.0.0:0", language="de", translations=words) as served:
        url = f"http://127.0.0.1:{served.port}/?{served.url.partition('?')[2]}"
        page = await visit(url, **PHONE)
        await page.get_by_role("link", name="Settings").press("Enter")
        await page.get_by_label("Zucker").fill("2")
        await expect(button(page, "Speichern")).to_be_visible()
        await expect(page.locator("html")).to_have_attribute("lang", "de")
        served.app.language = "he"
        await expect(page.locator("html")).to_have_attribute("dir", "rtl")
        await page.get_by_role("link", name="חוגה").click()
        await expect(page).to_have_url(url)


async def test_a_lost_app_is_shown_and_a_draft_outlives_its_restart(visit, monkeypatch):
    def menu(*others):
        return w.Menu(w.TextEntry("Name", key="name"), *others)

    async with serving_app(menu(w.Toggle("Old", key="old"))) as served:
        page = await visit(served.url + "settings", **PHONE)
        await (box := page.get_by_label("Name")).fill("Draft")
    await expect(page.get_by_role("status")).to_have_text("Reconnecting…")
    await page.keyboard.press("Enter")
    await expect(box).to_have_accessible_description("Not connected")
    monkeypatch.setattr(site, "MOST_VIEWERS", 0)
    async with serving_app(menu(), address=str(served.port)) as served:
        await expect(page.get_by_role("status")).to_have_text("Too many viewers")
        monkeypatch.setattr(site, "MOST_VIEWERS", 1)
        await expect(page.locator(".label")).to_have_text(["Name"])
        await expect(page.get_by_role("status")).to_have_text("")
        await page.keyboard.press("Enter")
        await until(lambda: served.app.settings.get("name") == "Draft")


async def test_one_change_among_a_thousand_settings_touches_one_row(phone):
    items = [w.Toggle(f"Relay {n}", key=f"r{n}") for n in range(1000)]
    async with phone(*items) as (page, _):
        await expect(page.locator(".row")).to_have_count(1000)
        await page.evaluate("""() => {
            window.touched = new Set();
            const place = (row) => [...rows.children].indexOf(row);
            const note = ({ target }) => touched.add(place(target.closest(".row")));
            const everything = { subtree: true, childList: true, attributes: true };
            new MutationObserver((all) => all.forEach(note)).observe(rows, everything);
        }""")
        items[-1].value = True
        await expect(page.locator(".row input").last).to_be_checked()
        assert await page.evaluate("[...touched]") == [999]


async def test_a_kind_of_ones_own_is_a_text_field_behind_its_guard(phone):
    lamp, cover = lamp_and_cover()
    async with phone(lamp) as (page, _):
        await enter(page.get_by_label("Lamp"), "00ff00")
        await until(lambda: lamp.value == (0, 255, 0))
        cover.append("on")
        await enter(page.get_by_label("Lamp"), "0000ff")
        await expect(page.get_by_label("Lamp")).to_be_disabled()
    assert lamp.value == (0, 255, 0)
