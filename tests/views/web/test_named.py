"""Named inputs on the page, and presses that outlast their screen, in Chromium."""

import pytest
from playwright.async_api import expect

from lcdui.widgets import Label, Number
from tests.views.web.serving import serving_app, until

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_every_bound_name_has_buttons(visit):
    volume, heard = Number("Volume", 0, 9, 5), []
    async with serving_app(Label("Home")) as served:
        served.app.bind("volume", volume)
        unbind = served.app.bind("<b>stop", heard.append)
        page = await visit(served.url)
        await page.get_by_role("button", name="volume: clockwise").click()
        await page.get_by_role("button", name="<b>stop: press").click()
        await until(lambda: heard and volume.value == 6)
        unbind()
        await expect(page.locator("#named span")).to_have_text(["volume"])


async def test_a_press_does_not_answer_an_alert_that_came_after_it_began(visit):
    heard = []
    async with serving_app(Label("Home")) as served:
        served.app.bind("*", heard.append)
        page = await visit(served.url)
        await page.keyboard.down("Enter")
        await page.wait_for_timeout(200)
        alert = served.app.alert("Hot")
        await until(lambda: "Hot" in "".join(served.emulator.rows))
        await page.keyboard.up("Enter")
        await page.keyboard.press("$")
        await until(lambda: heard)
        assert (len(heard), alert.closed) == (1, False)
        await page.keyboard.press("Enter")
        await until(lambda: alert.closed)
