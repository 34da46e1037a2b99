"""What is typed on the settings page is read rightly, and is neither lost nor given away."""

import pytest
from playwright.async_api import expect

from lcdui import widgets as w
from tests.views.web.phone import OVERFLOWING, PHONE, button, enter, row
from tests.views.web.serving import serving_app, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

STORED = "JSON.stringify([sessionStorage, localStorage, location.href, history.state])"
# Each element's text as the eye meets it, from the left.
FROM_THE_LEFT = """(elements) => elements.map((element) => {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const [letters, range] = [[], document.createRange()];
    while (walker.nextNode()) [...walker.currentNode.data].forEach((letter, place) => {
        range.setStart(walker.currentNode, place);
        range.setEnd(walker.currentNode, place + 1);
        letters.push([range.getBoundingClientRect().left, letter]);
    });
    return letters.sort((a, b) => a[0] - b[0]).map((each) => each[1]).join("");
})"""


async def test_a_decimal_comma_is_read_and_a_doubtful_one_refused(phone):
    dose = w.Number("Dose", 0, 2000, step=0.5, key="dose")
    doses = w.ListEntry("Plan", lambda: w.Number("Part", 0, 9, step=0.5), [1], key="plan")
    async with phone(dose, doses) as (page, _):
        for label in ("Dose", "Part"):
            await page.get_by_label(label).fill("")
            await page.keyboard.type("0,5\n")
        await until(lambda: (dose.value, doses.value) == (0.5, [0.5]))
        await enter(box := page.get_by_label("Dose"), "1,000")
        await expect(row(page, "Dose")).to_contain_text("do you mean 1000 or 1?")
        await box.fill("2,2")
        await box.press("ArrowUp")
        await expect(box).to_have_value("2.5")
        assert dose.value == 0.5 and (await box.bounding_box())["width"] > 80


async def test_in_german_a_point_may_mean_thousands(phone):
    speed, gap = w.Number("Rate", 0, 5000, key="r"), w.Number("Gap", 0, 2, step=0.001, key="g")
    async with phone(speed, gap, language="de") as (page, _):
        await enter(page.get_by_label("Rate"), "1.000")
        await enter(page.get_by_label("Gap"), "1.125")
        await expect(row(page, "Rate")).to_contain_text("ist 1000 oder 1 gemeint?")
        await until(lambda: (speed.value, gap.value) == (0, 1.125))


async def test_the_later_of_two_phones_is_told_and_sees_the_new_list(phone, visit):
    names = w.ListEntry("Names", lambda: w.TextEntry("Who"), ["Ann"], key="names")
    async with phone(names) as (first, served):
        second = await visit(served.url + "settings", **PHONE)
        await second.get_by_label("Who").fill("Cy")
        for name in ("Bo", "Bob"):  # One phone is not in its own way.
            await enter(first.get_by_label("Who"), name)
            await until(lambda name=name: names.value == [name])
        await button(second, "Save").click()
        await expect(row(second, "Names")).to_contain_text("somebody else has changed this list")
        await expect(second.get_by_label("Who")).to_have_value("Bob")
        assert names.value == ["Bob"]
        await second.reload()
        await button(second, "Restore my draft").click()
        await button(second, "Save").click()
        await until(lambda: names.value == ["Cy"])


async def test_a_secret_is_kept_unless_it_is_cleared_on_purpose(phone):
    wifi = w.TextEntry("Wi-Fi", "hunter22", masked=True, key="wifi")
    known = w.ListEntry("Known", lambda: w.TextEntry("Word", masked=True), ["x"], key="known")
    async with phone(wifi, known, w.Toggle("Fan", key="fan")) as (page, served):
        await (box := page.get_by_label("Wi-Fi")).press("a")
        await box.press("Backspace")
        await box.press("Enter")
        await button(page, "Add").click()
        await button(page, "Delete").click()
        await expect(button(page, "Save")).to_have_count(0)
        await page.get_by_label("Fan").click()
        await until(lambda: served.app.settings.get("fan"))
        assert (wifi.value, known.value) == ("hunter22", ["x"])

        await button(row(page, "Wi-Fi"), "Clear").click()
        await button(page.get_by_role("dialog", name="Clear Wi-Fi?"), "Yes").click()
        await expect(box).to_have_attribute("placeholder", "")
        await expect(button(page, "Clear")).to_have_count(1)
        assert (wifi.value, known.value) == ("", ["x"])


async def test_a_draft_behind_a_pin_outlives_a_restart_and_a_secret_does_not(visit):
    def menu(*new, inner="Names"):
        secret = w.TextEntry("Token", masked=True, key="token")
        names = w.Menu(w.TextEntry("Name", key="name"), secret, title=inner)
        return w.Menu(*new, w.Menu(names, title="Staff / Küche", pin="4711"), title="Kettle")

    async with serving_app(menu()) as served:
        page = await visit(served.url + "settings", **PHONE)
        await page.get_by_role("link", name="Staff").click()
        await enter(page.get_by_label("PIN"), "4711")
        await page.get_by_role("link", name="Names").click()
        await page.get_by_label("Token").fill("hunter22")
        await page.get_by_label("Name", exact=True).fill("Draft")
        assert "hunter22" not in await page.evaluate(STORED)
    new = w.Menu(w.Toggle("Fan", key="fan"), title="New")
    async with serving_app(menu(new, inner="Renamed"), address=str(served.port)) as served:
        await expect(page.get_by_text("What you typed has been kept")).to_be_visible()
        await page.keyboard.type("4711\n")
        await expect(box := page.get_by_label("Name", exact=True)).to_be_focused()
        await expect(page.get_by_label("Token")).to_have_value("")
        await page.reload()
        await enter(page.get_by_label("PIN"), "4711")
        await expect(box).to_have_value("Draft")
        await box.press("Enter")
        await until(lambda: served.app.settings.get("name") == "Draft")


async def test_a_bookmark_leads_to_its_own_menu_or_to_none(visit):
    def zone(key, title="Zone"):
        return w.Menu(w.Toggle(key, key=key), title=title)

    root, marks = w.Menu(zone("a"), zone("b"), zone("c", "Shed"), zone("d", "Gone")), {}
    async with serving_app(root) as served:
        page = await visit(served.url + "settings", **PHONE)
        for key, link in zip("abcd", await page.locator("main a").all(), strict=True):
            marks[key] = await link.get_attribute("href")
    root = w.Menu(zone("e"), zone("c", "Shed"), zone("b"), zone("a"), title="Home")
    async with serving_app(root, language="de", translations={"de": {"Shed": "Stall"}}) as served:
        page = await visit(served.url + "settings", **PHONE)
        for key, mark in marks.items():
            await page.goto(served.url + "settings" + mark)
            labels = [key] if key != "d" else ["Zone", "Stall", "Zone", "Zone"]
            await expect(page.locator(".label")).to_have_text(labels)


async def test_in_hebrew_numbers_and_units_still_read_from_the_left(phone):
    async with phone(
        w.Number("חום", -5, 30, -3, unit="°C", key="heat"),
        w.Reading("סף -3°C", -3.5, format="{} °C", key="out"),
        w.Reading("קור", -3, key="cold"),
        w.Reading("עד -.5 kW·h", "טעות: bad 'x'", key="odd"),
        w.Slider("היסט", -9, 9, -2, unit="°", key="offset"),
        language="he",
    ) as (page, _):
        await enter(box := page.get_by_label("חום"), "-7")
        await expect(page.locator(".note").first).to_contain_text("-7")
        texts = page.locator(".label, small, .value, .note")
        seen = "|".join(await texts.evaluate_all(FROM_THE_LEFT))
        for part in (
            "30 °C",
            "-5",
            "-7",
            "|°C|",
            "-3°C",
            "|-3.5 °C|",
            "|-3|",
            "|-2°",
            "-.5 kW·h",
            "bad 'x'",
        ):
            assert part in seen
        assert "C°" not in seen and not any(f"{digit}-" in seen for digit in range(10))
        await expect(box).to_have_css("direction", "ltr")
        assert await page.evaluate(OVERFLOWING) == []
