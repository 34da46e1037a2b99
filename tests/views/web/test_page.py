"""What the page shows, in Chromium."""

import re

import anyio
import pytest
from playwright.async_api import expect

from lcdui import Glyph, Press
from lcdui._views.looks import look_of
from lcdui._views.web import viewer
from lcdui.widgets import Label
from tests.views.web.serving import PATIENCE, WIDEST, Recorder, serving_app, serving_display, until

pytestmark = pytest.mark.asyncio(loop_scope="module")

PHONE = {"viewport": {"width": 320, "height": 640}, "device_scale_factor": 2, "is_mobile": True}
HEART = Glyph("..... .#.#. ##### ##### .###. ..#.. ..... .....")
TALL = Glyph(["#...#"] * 10 + [".###."])
# The colour at the centre of each place on a grid that is `across` dots wide.
SAMPLE = """(canvas, across) => {
    const pitch = canvas.width / across;
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const at = (x, y) => 4 * (((y + 0.4) * pitch | 0) * canvas.width + ((x + 0.4) * pitch | 0));
    const color = (x, y) => data.slice(at(x, y), at(x, y) + 3).join();
    return Array.from({ length: canvas.height / pitch }, (_, y) =>
        Array.from({ length: across }, (_, x) => color(x, y)).join(" "));
}"""


async def drawn(canvas, glass, across=None):
    """A canvas as text: `#` a driven dot, `.` a clear one, and `?` any other colour."""
    marks = {",".join(map(str, c)): mark for c, mark in zip(look_of(glass), " .#", strict=True)}
    rows = await canvas.evaluate(SAMPLE, across or glass.columns * 6 - 1)
    return ["".join(marks.get(color, "?") for color in row.split()) for row in rows]


def art(dots):
    return f"{dots:05b}".replace("0", ".").replace("1", "#")


def dots_of(glass):
    lines = []
    for row in range(len(glass.rows)):
        cells = [glass.dots(col, row) for col in range(glass.columns)]
        lines += [" ".join(art(cell[y]) for cell in cells) for y in range(glass.cell_height)]
        lines.append(" " * len(lines[0]))
    return lines[:-1]


async def until_drawn(page, emulator, condition=None):
    condition = condition or (lambda lines: lines == dots_of(emulator.glass))
    deadline = anyio.current_time() + PATIENCE
    while not condition(lines := await drawn(page.locator("#dots"), emulator.glass)):
        assert anyio.current_time() < deadline, "\n".join(lines)


def first_row(page):
    return page.get_by_role("group", name="Screen").locator("div").first


@pytest.mark.parametrize(
    ("spec", "glyph", "options"),
    [
        ("pcf8574,size=20x4", HEART, {}),
        ("pcf8574,size=8x1,font=5x11", TALL, PHONE),
        ("pcf8574,module=MC21605G12W-VNMLR", HEART, {}),
        (WIDEST, HEART, PHONE),
    ],
    ids=["20x4", "8x1 tall", "red on black", "40x4"],
)
async def test_every_dot_is_the_emulators_and_fits_the_window(visit, spec, glyph, options):
    async with serving_display(spec) as served:
        page = await visit(served.url, **options)
        await served.display.show(f"{glyph} 61.5°C", "second", "third", "~" * 40)
        await until_drawn(page, served.emulator)
        slot = await drawn(page.locator("#slots .used canvas").first, served.emulator.glass, 5)
        assert slot == [art(row) for row in glyph.bitmap]
        await expect(page.locator("#slots li")).to_have_count(4 if glyph is TALL else 8)
        box = await page.locator("#module").bounding_box()
        width = page.viewport_size["width"]
        assert 0 < box["x"] < box["x"] + box["width"] < width
        assert box["width"] > width / 2
        assert await page.evaluate("document.documentElement.scrollWidth") == width


async def test_the_backlight_its_colour_and_the_cursor_show(visit):
    async with serving_display("mcp23017") as served:
        page, lcd = await visit(served.url), served.display
        for lcd.color, lcd.backlight in [((255, 0, 0), True), ((255, 255, 255), False)]:
            await lcd.show(" light")
            await until_drawn(page, served.emulator)
        lcd.cursor, lcd.blink = (0, 0), True
        underline, block = ["....."] * 7 + ["#####"], ["#####"] * 8
        await page.emulate_media(reduced_motion="reduce")
        for cell in (underline, block, underline):
            await until_drawn(
                page, served.emulator, lambda lines, cell=cell: [x[:5] for x in lines[:8]] == cell
            )


async def test_dots_lag_as_the_crystal_does_unless_motion_is_reduced(visit):
    async with serving_display("pcf8574,response=5") as served:
        page = await visit(served.url)
        await served.display.show("Slow")
        await until_drawn(page, served.emulator, lambda lines: "?" in "".join(lines))
        still = await visit(served.url, reduced_motion="reduce")
        await served.display.show("Fast")
        await expect(first_row(still)).to_have_text("Fast")
        await still.evaluate("new Promise(requestAnimationFrame)")
        assert await drawn(still.locator("#dots"), served.emulator.glass) == dots_of(
            served.emulator.glass
        )


async def test_text_stays_text_and_without_an_app_there_is_no_knob(visit):
    async with serving_display() as served:
        await served.display.show("<b>1</b>&amp;")
        page = await visit(served.url)
        await expect(first_row(page)).to_have_text("<b>1</b>&amp;")
        await expect(page.get_by_role("button", name="Knob")).to_be_hidden()


async def test_the_bus_load_rises_with_traffic(visit):
    async with serving_display("pcf8574,size=20x4,refresh=0") as served:
        page = await visit(served.url)
        await expect(page.locator("#load")).to_have_text("0.0%")
        with anyio.fail_after(PATIENCE):
            while await page.locator("#load").inner_text() == "0.0%":
                for letter in "ab":
                    await served.display.show(*[letter * 20] * 4)


@pytest.mark.parametrize("fault", ["Cut power", "Noise", "Stray pulse"])
async def test_a_fault_button_spoils_the_panel(visit, fault):
    async with serving_display("pcf8574,refresh=0") as served:
        await served.display.show("Healthy")
        healthy = served.emulator.glass
        page = await visit(served.url)
        await page.get_by_role("button", name=fault).click()
        with anyio.fail_after(PATIENCE):
            while served.emulator.glass == healthy:  # A stray pulse shows at the next write.
                await served.display.show("Changed")
                await served.display.show("Healthy")
        await until_drawn(page, served.emulator)


async def test_unplugging_shows_and_plugging_in_recovers(visit):
    async with serving_app(Label("Kettle"), "rw1063,refresh=0.2") as served:
        page = await visit(served.url)
        await expect(page.get_by_role("button", name="Stray pulse")).to_be_hidden()
        await page.get_by_role("button", name="Unplug").click()
        await expect(page.get_by_role("status")).to_have_text("Unplugged")
        await expect(first_row(page)).to_have_text("")
        await page.get_by_role("button", name="Plug in").click()
        await expect(first_row(page)).to_have_text("Kettle")
        await expect(page.get_by_role("status")).to_have_text("Simulator")


async def test_a_real_panel_is_mirrored_and_worked_but_not_mistreated(visit):
    events = []
    async with serving_display(as_real=True, post=events.append) as served:
        page = await visit(served.url)
        await served.display.show(f"Real {HEART}")
        await until_drawn(page, served.emulator)
        await expect(page.get_by_role("heading", name="Faults")).to_be_hidden()
        await page.get_by_role("button", name="Knob").dispatch_event("click")
        await until(lambda: events == [Press()])
        served.emulator.unplug()
        await served.display.show("Away")
        await expect(page.get_by_role("status")).to_have_text("Disconnected")
        served.emulator.plug_in()
        await expect(page.get_by_role("status")).to_have_text("Live panel")


async def test_the_page_outlives_its_app_and_says_when_its_token_does_not(visit, tmp_path):
    async with serving_app(Label("First"), address="0.0.0.0:0") as served:
        page = await visit(re.sub("//.*:", "//127.0.0.1:", served.url))
    await expect(page.get_by_role("status")).to_have_text("Reconnecting…")
    await expect(page.get_by_role("group", name="Screen")).to_contain_text("Stopped")
    await expect(page.get_by_role("button", name="Knob")).to_be_disabled()

    address = f"0.0.0.0:{served.port}"
    async with serving_app(Recorder(), "pcf8574,size=8x2", address) as served:
        await expect(first_row(page)).to_have_text("0 events")
        await page.keyboard.press("Escape")
        await expect(first_row(page)).to_have_text("1 events")
        await until_drawn(page, served.emulator)

    next(tmp_path.rglob("web-token")).unlink()
    async with serving_app(Label("Third"), address=address):
        await expect(page.get_by_role("status")).to_have_text("Link expired")


async def test_an_app_that_falls_silent_is_given_up_and_tried_again(visit, monkeypatch):
    monkeypatch.setattr(viewer, "_LONGEST_SILENCE", 3600)
    async with serving_display("pcf8574,refresh=0") as served:
        await served.display.show("Quiet")
        page = await visit(served.url, own_clock=True)
        await page.clock.run_for(6100)
        await expect(page.get_by_role("status")).to_have_text("Reconnecting…")
        await page.clock.run_for(300)
        await expect(page.get_by_role("status")).to_have_text("Simulator")
