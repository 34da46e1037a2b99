"""Charsets, the heartbeat and turns."""

import pytest

from lcdui.apps.lcdproc import Server, make_app
from lcdui.apps.lcdproc._text import text_of
from tests.apps.lcdproc.harness import serving, widget


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "place"), [("scroller", "1 1 16 1 h 4 "), ("title", "")])
async def test_scrolling_goes_on_at_a_screens_next_turn(kind, place):
    async with serving("16x2", app=make_app(port=0, wait_time=2)) as pilot:
        peer = await pilot.connect()
        await peer.do("screen_add s", *widget(kind, f"{place}{{A rather long title, THE END}}"))
        await peer.screen("other")
        seen = []
        for _ in range(100):
            await pilot.wait(0.25)
            seen.append(pilot.rows[0])
        assert "other" in seen[9] and "other" not in seen[18]
        assert any("THE END" in row for row in seen)


@pytest.mark.parametrize("text", ["Привет, мир", "Motörhead – Café Müller", "日本語のうた"])
def test_a_cut_loses_that_letter_alone(text):
    data = text.encode()
    for start in range(len(data)):
        for end in range(start, len(data) + 1):
            if not (left := data[start:end].decode(errors="ignore")).isascii():
                assert text_of(data[start:end].decode("latin-1")) == left


def test_a_cut_in_the_only_such_letter():
    cut = ["Caf\xc3", "21\xc2  ", "Wait\xe2\x80"]
    assert [text_of(each) for each in cut] == ["Caf", "21  ", "Wait"]


@pytest.mark.parametrize(
    "text", ["Café", "°C", "21°", "Gruß", "IRMÃ", "»Spaß«", "«CAFÉ»", "«\xa0café\xa0»", "5Å", "é"]
)
def test_latin1_is_not_taken_for_a_cut(text):
    assert text_of(text) == text


@pytest.mark.asyncio
async def test_a_charset_holds_for_screens_and_menus():
    async with serving(app=make_app(port=0, charset="KOI8-R")) as pilot:
        peer = await pilot.connect()
        lines = ["screen_add s", *widget("string", "1 1 Жизнь")]
        await peer.do(*(line.encode("koi8-r") for line in lines))
        pilot.expect_text("Жизнь")
        await peer.do('menu_add_item "" a action Щи'.encode("koi8-r"))
        await pilot.press()
        pilot.expect_text("Щи")


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("servers", "shown"),
    [(None, "on"), ("open", "on open"), ("on", "on off open"), ("off", "")],
)
async def test_the_servers_heartbeat_beats_the_screens(servers, shown):
    async with serving(app=make_app(port=0, heartbeat=servers)) as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        for screens in ("on", "off", "open"):
            await peer.do(f"screen_set s -heartbeat {screens}")
            assert (pilot.rows[0][-1] in "♥♡") == (screens in shown.split())


@pytest.mark.parametrize(
    "option", [{"charset": "utf-16"}, {"charset": "hex"}, {"heartbeat": "1"}, {"wait_time": 0}]
)
def test_an_option_that_cannot_be(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        Server(**option)
