import re
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageSequence

import lcdui._views
from lcdui import App, Glyph, LcduiError, Widget
from lcdui._views.looks import look_of
from lcdui._views.pictures import BEZEL, MARGIN, PITCH
from lcdui.testing import Pilot
from lcdui.widgets import Label, Ticker

pytestmark = pytest.mark.asyncio
ART = ["#....", "##...", "#.#..", "#..#.", "#...#", "#####", ".....", "#.#.#"]
FLAG = Glyph("\n".join(ART), fallback="F")
SVG = "{http://www.w3.org/2000/svg}"


def first_cell(image, glass):
    pixels, corner = image.convert("RGB"), BEZEL + MARGIN + 1
    marks = {look_of(glass).driven_dot: "#", look_of(glass).clear_dot: "."}
    return [
        "".join(marks[pixels.getpixel((corner + x * PITCH, corner + y * PITCH))] for x in range(5))
        for y in range(8)
    ]


def played(path):
    with Image.open(path) as gif:
        return [
            (each.convert("RGB"), each.info["duration"]) for each in ImageSequence.Iterator(gif)
        ]


@pytest.mark.parametrize("display", ["pcf8574,size=8x2", "MC22005A6W-FPTLWI-V2"])
async def test_a_png_has_every_dot_in_the_modules_colours(tmp_path, display):
    async with Pilot(App(Label(f"{FLAG}")), display) as pilot:
        pilot.save(path := tmp_path / "new folder" / "panel.PNG")
        with Image.open(path) as image:
            assert first_cell(image, pilot.panel.glass) == ART


async def test_an_svg_has_every_dot_and_its_text_as_an_escaped_title(tmp_path):
    async with Pilot(App(Label(f"{FLAG}\n</title><b>&"))) as pilot:
        pilot.save(tmp_path / "panel.svg")
    root = ElementTree.parse(tmp_path / "panel.svg").getroot()
    assert root.find(f"{SVG}title").text == "F\n</title><b>&"
    strokes = re.findall(r"M(\d+) (\d+)h(\d+)", root.findall(f".//{SVG}path")[-1].get("d"))
    inked = {(x, int(y)) for at, y, span in strokes for x in range(int(at), int(at) + int(span))}
    drawn = ["".join(".#"[(x * PITCH, y * PITCH) in inked] for x in range(5)) for y in range(8)]
    assert drawn == ART


async def test_a_gif_keeps_real_durations_and_merges_what_does_not_change(tmp_path):
    async with Pilot(App(label := Label(f"{FLAG}"))) as pilot:
        glass = pilot.panel.glass
        async with pilot.recording(tmp_path / "run.gif"):
            await pilot.wait(30)  # Through several refreshes.
            label.text = "\n".join(["█" * 20] * 4)
            await pilot.wait(2)
            pilot.app.display.backlight = False
            await pilot.wait(3)
            dark = pilot.panel.glass
    images, durations = zip(*played(tmp_path / "run.gif"), strict=True)
    assert durations == pytest.approx((30_000, 2000, 3000), abs=100)
    assert [first_cell(image, glass) for image in images[:2]] == [ART, ["#####"] * 8]
    assert first_cell(images[2], dark) == ["#####"] * 8


async def test_a_gif_blinks_the_cursor(tmp_path):
    class Prompt(Widget):
        def render(self, canvas):
            canvas.cursor(0, 0, blink=True)

    async with Pilot(App(Prompt())) as pilot, pilot.recording(tmp_path / "run.gif"):
        glass = pilot.panel.glass
        await pilot.wait(1.6)
    tops = [first_cell(image, glass)[0] for image, _ in played(tmp_path / "run.gif")]
    assert tops == ["#####", "....."] * 2


async def test_a_long_wait_is_animated_throughout_and_the_file_is_small_and_repeatable(tmp_path):
    for name in ("one.gif", "two.gif"):
        app = App(Ticker("A line that is too long for the panel"))
        async with Pilot(app, "pcf8574,size=8x2") as pilot, pilot.recording(tmp_path / name):
            await pilot.wait(20)
    assert max(duration for _, duration in played(tmp_path / "one.gif")) < 5000
    assert (tmp_path / "one.gif").read_bytes() == (tmp_path / "two.gif").read_bytes()
    assert (tmp_path / "one.gif").stat().st_size < 60_000


async def test_a_run_that_fails_at_once_is_still_saved(tmp_path):
    async with Pilot(App(Label("Hi"))) as pilot:
        with pytest.raises(AssertionError):
            async with pilot.recording(tmp_path / "run.gif"):
                pilot.expect("Bye")
    assert [duration for _, duration in played(tmp_path / "run.gif")] == [1000]


async def test_an_unknown_format_or_no_pillow_is_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL", None)
    monkeypatch.delitem(sys.modules, "lcdui._views.raster", raising=False)
    monkeypatch.delattr(lcdui._views, "raster", raising=False)
    async with Pilot(App(Label("Hi"))) as pilot:
        with pytest.raises(ValueError, match=r"\.svg or \.png"):
            pilot.save(tmp_path / "panel.jpg")
        with pytest.raises(ValueError, match=r"\.gif"):
            await pilot.recording(tmp_path / "run.png").__aenter__()
        with pytest.raises(LcduiError, match=r"lcdui\[pictures\]"):
            pilot.save(tmp_path / "panel.png")
        with pytest.raises(LcduiError, match=r"lcdui\[pictures\]"):
            await pilot.recording(tmp_path / "run.gif").__aenter__()
        pilot.save(tmp_path / "panel.svg")
    assert [path.name for path in tmp_path.iterdir()] == ["panel.svg"]
