from contextlib import asynccontextmanager

import pytest

from tests.apps.lcdproc.harness import serving, until

pytestmark = pytest.mark.asyncio


async def heard(peer):
    events = await peer.events()
    return [event.removeprefix("menuevent ") for event in events if event.startswith("menuevent")]


@asynccontextmanager
async def menu_of(*items, size="20x4"):
    """The client's menu, open."""
    async with serving(size) as pilot:
        peer = await pilot.connect("Amp")
        await peer.screen("home")
        await peer.do(*(f"menu_add_item {item}" for item in items))
        await pilot.press()
        assert await peer.events() == [
            "listen home",
            "menuevent enter _client_menu_",
            "ignore home",
        ]
        yield pilot, peer


async def test_in_and_out_with_the_knob_alone():
    async with menu_of('"" m menu Sound', "m x action Test", "m h action -is_hidden true") as both:
        pilot, peer = both
        pilot.expect(..., "▶Sound             →", " Back              ←")
        await pilot.choose("Sound", "Test")
        pilot.expect(..., "▶Test", " Back              ←")
        await pilot.hold()
        await pilot.choose("Back")
        pilot.expect("home")
        assert await heard(peer) == [
            *("leave _client_menu_", "enter m", "select x", "leave m"),
            *("enter _client_menu_", "leave _client_menu_"),
        ]


async def test_checkbox_and_ring_change_in_their_rows():
    items = '"" c checkbox Mute -allow_gray true', r'"" r ring Input -strings "CD\tTape" -value 1'
    async with menu_of(*items) as (pilot, peer):
        await pilot.choose("Mute", "Mute", "Mute", "Mute", "Input")
        pilot.expect(..., " Mute              ☑", "▶Input            CD", ...)
        states = [f"update c {state}" for state in ("on", "gray", "off", "on")]
        assert await heard(peer) == [*states, "update r 0"]
        await peer.do('menu_set_item "" r -value 1 -text Source')
        pilot.expect(..., ..., "▶Source         Tape", ...)


async def test_a_slider_reports_each_step():
    slider = '"" v slider Volume -value 4 -maxvalue 10 -stepsize 4 -mintext - -maxtext +'
    async with menu_of('"" a action', slider, size="16x2") as (pilot, peer):
        await pilot.choose("Volume")
        await pilot.turn(2)
        assert pilot.rows[0] == "Volume      [10]"
        assert pilot.rows[1][0] + pilot.rows[1][-1] == "-+"
        await pilot.turn(-1)
        await pilot.press()
        assert pilot.rows[1].startswith("▶Volume")
        assert (await heard(peer))[1:-1] == [
            *("enter v", "plus v 8", "plus v 10", "minus v 6", "leave v")
        ]


async def test_a_number_is_reported_when_accepted_but_not_when_cancelled():
    async with menu_of('"" n numeric Bass -minvalue -5 -value 0') as (pilot, peer):
        for finish in (pilot.press, pilot.hold):
            await pilot.choose("Bass")
            await pilot.turn(-2)
            await finish()
        pilot.expect(..., "▶Bass             -2", ...)
        events = [event for event in await heard(peer) if "_client_menu_" not in event]
        assert events == ["enter n", "update n -2", "leave n", "enter n", "leave n"]


@pytest.mark.parametrize(("encoding", "sent"), [("utf-8", "Ã©B"), ("latin-1", "éB")])
async def test_text_goes_back_in_the_clients_encoding(encoding, sent):
    async with menu_of('"" t alpha Name') as (pilot, peer):
        await peer.do('menu_set_item "" t -value é'.encode(encoding))
        await pilot.choose("Name", "B", "OK")
        pilot.expect_text("éB")
        assert f"update t {sent}" in await heard(peer)


async def test_a_password_is_never_shown():
    async with menu_of('"" t alpha Key -value SECRET -password_char #') as (pilot, _):
        pilot.expect(..., "▶Key            ####", ...)
        await pilot.press()
        assert "SECRE" not in pilot.text


async def test_addresses():
    items = '"" 4 ip Four -value 010.0.0.1', '"" 6 ip Six -v6 true -value fe80:'
    async with menu_of(*items) as (pilot, peer):
        await pilot.choose("Four")
        await pilot.turn(1)
        await pilot.keys("#")
        await pilot.choose("Six", "OK")
        pilot.expect_text("Not an address")
        await pilot.wait(3)
        await pilot.choose(":", "1", "OK")
        updates = [event for event in await heard(peer) if event.startswith("update")]
        assert updates == ["update 4 11.0.0.1", "update 6 fe80::1"]


async def test_a_wizard_goes_forwards_and_backwards():
    async with menu_of(
        '"" go action Apply -menu_result quit',
        r'"" r ring Speed -strings "slow\tfast" -next go',
        '"" n numeric Count -next r',
    ) as (pilot, peer):
        await peer.do('menu_set_item "" r -prev n')
        await pilot.choose("Count")
        await pilot.press()
        pilot.expect_text("[slow]")
        await pilot.hold()
        pilot.expect_text("[0]")
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("▶Apply")
        await pilot.press()
        pilot.expect("home")
        events = [event for event in await heard(peer) if event.startswith(("update", "select"))]
        assert events == ["update n 0", "update n 0", "update r 1", "select go"]


async def test_a_circle_of_predecessors_is_no_trap():
    async with menu_of('"" n numeric Count -prev _none_') as (pilot, _):
        await pilot.press()
        await pilot.hold()
        pilot.expect_text("[0]")
        await pilot.hold()
        pilot.expect("home")


async def test_goto_and_main():
    async with menu_of('"" a action', '"" m menu Deep', "m n numeric Count") as (pilot, peer):
        await peer.do("menu_goto n")
        pilot.expect_text("[0]")
        await peer.do("menu_goto _quit_", "menu_set_main m")
        pilot.expect("home")
        await pilot.press()
        pilot.expect_text("▶Count")
        await pilot.hold()
        pilot.expect("home")
        await peer.do("menu_set_main _main_")
        await pilot.press()
        pilot.expect_text("Deep")
        pilot.expect_text("▶a")


async def test_each_client_has_a_menu_which_goes_with_it():
    async with menu_of('"" n numeric Count') as (pilot, peer):
        other = await pilot.connect("Radio")
        await other.do('menu_add_item "" n numeric Station')
        await pilot.hold()
        pilot.expect(..., "▶Amp               →", " Radio             →", ...)
        await pilot.choose("Radio", "Station")
        await other.hang_up()
        await until(pilot, lambda: "Station" not in pilot.text)
        await pilot.choose("Amp", "Count")
        await peer.do('menu_del_item "" n')
        pilot.expect("home")


async def test_an_abandoned_menu_closes_without_a_change():
    async with menu_of('"" n numeric Count') as (pilot, peer):
        await pilot.press()
        await pilot.turn(3)
        await pilot.wait(301)
        pilot.expect("home")
        assert await heard(peer) == ["leave _client_menu_", "enter n", "leave n"]
