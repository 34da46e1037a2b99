import anyio
import pytest

from lcdui import Glyph
from lcdui.apps.lcdproc import Server
from tests.apps.lcdproc.harness import serving, until, widget

pytestmark = pytest.mark.asyncio


async def drawn(pilot, *widgets):
    peer = await pilot.connect()
    await peer.do("screen_add s", *(line for lines in widgets for line in lines))
    return peer


async def film(pilot, seconds, count, row=0):
    """A row at the middle of each of `count` steps."""
    rows = []
    await pilot.wait(seconds / 3)
    for _ in range(count):
        rows.append(pilot.rows[row].rstrip())
        await pilot.wait(seconds)
    return rows


async def test_before_any_screen_it_says_where_it_listens():
    async with serving("16x2") as pilot:
        pilot.expect_text(f"No clients Port {pilot.port}")
        peer = await pilot.connect()
        assert peer.greeting.endswith("0.5.9 protocol 0.3 lcd wid 16 hgt 2 cellwid 5 cellhgt 8")
        pilot.expect_text("1 client")


async def test_title_text_icons_and_bars_share_a_screen():
    async with serving() as pilot:
        await drawn(
            pilot,
            widget("title", "Player"),
            widget("icon", "1 2 play"),
            widget("string", '"3" "2" {Café 21°}'),
            widget("hbar", "1 3 17"),
            widget("pbar", "1 4 12 500"),
            widget("vbar", "20 4 12"),
        )
        pilot.expect(
            "██ Player ██████████", "▶ Café 21°", "███▍               ▄", "[█████     ]       █"
        )


async def test_big_digits_beside_a_bar():
    async with serving("16x2") as pilot:
        digits = [widget("num", each) for each in ("1 1", "4 10", "5 0", "0 8", "9 11")]
        await drawn(pilot, *digits, widget("hbar", "10 2 7"))
        pilot.expect("  ▋•|▔▋", "  ▋•|▂▋  █▍")  # The left stroke reads as its fallback.


async def test_a_progress_bar_with_labels():
    async with serving("16x2") as pilot:
        await drawn(pilot, widget("pbar", "1 1 10 1000 L R"), widget("pbar", "1 2 9 500 {0 }"))
        pilot.expect("L████████R", "0 ███▋")


async def test_coordinate_zero_and_negative_lengths_hide_things():
    async with serving("16x2") as pilot:
        hidden = [("string", "0 1 abc"), ("string", "1 0 abc"), ("hbar", "1 1 -9")]
        await drawn(pilot, *(widget(*each) for each in hidden), widget("string", "40 2 far"))
        pilot.expect("", "               f")


async def test_latin1_works_and_private_use_characters_select_no_glyph():
    secret = str(Glyph("#.#.# " * 8, fallback="S"))
    async with serving("16x2") as pilot:
        peer = await drawn(pilot, widget("string", f"1 2 a{secret}\\nb"))
        await peer.do("widget_add s t string", b"widget_set s t 1 1 Z\xfcrich")
        pilot.expect("Zürich", "a? b")


@pytest.mark.parametrize(
    ("values", "rows"),
    [
        ("1 1 4 1 h 4 abcdef", ["abcd", "bcde", "cdef", "cdef", "bcde", "abcd"]),
        ("1 1 4 1 m 4 abcde", ["abcd", "bcde", "cde", "de", "e  a", "  ab", " abc", "abcd"]),
        ("1 1 4 2 v 4 abcdefghijklm", ["abcd", "efgh", "ijkl", "ijkl", "efgh"]),
        ("1 1 4 1 m 0 abcdef", ["abcd", "abcd"]),
        ("1 1 4 1 m 4 abcd", ["abcd", "abcd"]),
    ],
)
async def test_scrollers(values, rows):
    async with serving("16x2") as pilot:
        await drawn(pilot, widget("scroller", values))
        assert await film(pilot, 0.5, len(rows)) == rows


async def test_a_negative_speed_is_steps_for_each_frame():
    async with serving("16x2") as pilot:
        await drawn(pilot, widget("scroller", "1 1 3 1 m -2 abcdefghi"))
        assert await film(pilot, 0.125, 3) == ["abc", "cde", "efg"]


async def test_a_long_title_shows_both_its_ends():
    async with serving("16x2") as pilot:
        await drawn(pilot, widget("title", "abcdefghijkl"))
        rows = await film(pilot, 0.25, 24)
        assert (rows[0], "██ cdefghijkl ██" in rows) == ("██ abcdefghij ██", True)


async def test_a_frame_clips_and_scrolls_what_is_in_it():
    async with serving() as pilot:
        lines = [widget("string", f"1 {n} line{n}xx", frame="f") for n in (1, 2, 3)]
        peer = await drawn(pilot, widget("frame", "3 2 7 3 5 3 v 8", id="f"), *lines)
        pilot.expect("", "  line1", "  line2")
        await pilot.wait(1.1)
        pilot.expect("", "  line2", "  line3")
        await peer.do("widget_set s f 3 2 7 2 7 1 h 8")
        pilot.expect("", "  ine1x")
        await peer.do("widget_del s f")
        pilot.expect("")


async def test_a_tall_screen_scrolls():
    async with serving("16x2") as pilot:
        peer = await drawn(pilot, *(widget("string", f"1 {n} row{n}") for n in (1, 2, 3, 4)))
        await peer.do("screen_set s -hgt 4")
        assert await film(pilot, 1, 4) == ["row1", "row2", "row3", "row1"]


async def test_cursor_and_heartbeat():
    async with serving("16x2") as pilot:
        peer = await drawn(pilot)
        await peer.do("screen_set s -cursor under -cursor_x 3 -cursor_y 2 -heartbeat on")
        cursor = pilot.panel.glass.cursor
        assert (cursor.cell, cursor.underline, cursor.blink) == (18, True, False)
        assert [row[-1] for row in await film(pilot, 0.5, 3)] == ["♥", "♡", "♥"]


async def test_the_clients_backlight_beats_the_screens_and_goes_with_it():
    async with serving() as pilot:
        peer = await drawn(pilot)
        for command, level in [
            ("screen_set s -backlight off", 0),
            ("backlight on", 1),
            ("backlight toggle", 0),
        ]:
            await peer.do(command)
            assert pilot.panel.backlight == level
        await peer.hang_up()
        await until(pilot, lambda: pilot.panel.backlight == 1)


@pytest.mark.parametrize(("effect", "dark_frames"), [("flash", [7, 15]), ("blink", [14, 15])])
async def test_backlight_effects(effect, dark_frames):
    async with serving() as pilot:
        await (await drawn(pilot)).do(f"backlight {effect}")
        dark = []
        await pilot.wait(0.04)
        for frame in range(17):
            dark += [frame] * (pilot.panel.backlight == 0)
            await pilot.wait(0.125)
        assert dark == dark_frames


async def test_neither_a_still_screen_nor_a_hidden_one_asks_for_frames(monkeypatch):
    frames, render = [], Server.render
    monkeypatch.setattr(Server, "render", lambda *given: frames.append(render(*given)))
    async with serving() as pilot:
        peer = await drawn(pilot, widget("title", "Still"), widget("scroller", "1 2 9 2 m 1 fits"))
        await peer.screen("unseen", "-priority hidden")
        frames.clear()
        await peer.do("widget_set unseen w 1 1 changed")
        await pilot.wait(9)
        assert frames == []


async def test_a_small_change_is_on_the_glass_within_10_virtual_ms():
    async with serving() as pilot:
        peer = await drawn(pilot, widget("string", "1 1 12:00", id="w"))
        await pilot.wait(1)
        peer.writer.write(b"widget_set s w 1 1 12:01\n")
        await peer.line()
        await anyio.sleep(0.008)
        pilot.expect("12:01")


async def test_screens_of_one_class_take_turns_and_hear_of_it():
    async with serving() as pilot:
        first, second = await pilot.connect(), await pilot.connect()
        await first.screen("a", "-duration 8")
        await second.screen("b", "-duration 16")
        await second.screen("never", "-priority background")
        assert await film(pilot, 1, 4) == ["a", "b", "b", "a"]
        assert await first.events() == ["listen a", "ignore a"] * 2
        assert await second.events() == ["listen b", "ignore b", "listen b"]


async def test_a_higher_class_takes_over_at_once_and_alerts_do_not_rotate():
    async with serving() as pilot:
        peer = await pilot.connect()
        for id, priority in [("back", 200), ("info", 128), ("fore", 64), ("alert", "alert")]:
            await peer.screen(id, f"-priority {priority}")
            pilot.expect(id)
        await peer.screen("later", "-priority alert")
        assert await film(pilot, 4, 3) == ["alert"] * 3
        await peer.do("screen_del alert")
        pilot.expect("later")
        await peer.do("screen_set later -priority hidden")
        pilot.expect("fore")


async def test_a_time_out_runs_only_on_show_and_deletes_the_screen():
    async with serving() as pilot:
        peer = await pilot.connect()
        await peer.screen("cover", "-priority alert")
        await peer.screen("brief", "-timeout 16")
        await pilot.wait(5)
        await peer.do("screen_del cover")
        await pilot.wait(1.9)
        pilot.expect("brief")
        await pilot.wait(0.2)
        pilot.expect_text("1 client")
        assert (await peer.events())[-2:] == ["listen brief", "ignore brief"]
        assert await peer.ask("screen_del brief") == ["huh? Unknown screen id"]


async def test_every_icon_is_a_picture():
    names = (
        "BLOCK_FILLED HEART_OPEN HEART_FILLED ARROW_UP ARROW_DOWN ARROW_LEFT ARROW_RIGHT "
        "CHECKBOX_OFF CHECKBOX_ON CHECKBOX_GRAY SELECTOR_AT_LEFT SELECTOR_AT_RIGHT ELLIPSIS "
        "STOP PAUSE PLAY PLAYR FF FR NEXT PREV REC"
    )
    async with serving("16x2") as pilot:
        peer = await drawn(pilot, ["widget_add s i icon"])
        for name, picture in zip(names.split(), "█♡♥↑↓←→☐☑▣▶◀…⏹⏸▶◀⏩⏪⏭⏮⏺", strict=True):
            await peer.do(f"widget_set s i 1 1 {name}")
            pilot.expect(picture)
