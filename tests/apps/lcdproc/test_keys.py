import pytest

from tests.apps.lcdproc.harness import serving

pytestmark = pytest.mark.asyncio


async def keys(peer):
    return [event[4:] for event in await peer.events() if event.startswith("key ")]


async def test_the_knob_is_four_keys():
    async with serving() as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do("client_add_key Up Down Enter Escape 5 Left")
        await pilot.turn(2)
        await pilot.turn(-1)
        await pilot.press()
        await pilot.hold()
        await pilot.back()
        await pilot.keys("5", "6", "left")
        assert await keys(peer) == ["Down", "Down", "Up", "Enter", "Escape", "Escape", "5", "Left"]


async def test_shared_keys_follow_the_screen_and_exclusive_keys_their_owner():
    async with serving() as pilot:
        shown, unseen = await pilot.connect(), await pilot.connect()
        await shown.screen("s")
        await shown.do("client_add_key -shared Up", "key_add s Down")
        await unseen.do("client_add_key Up", "client_add_key -exclusively Enter")
        assert await shown.ask("client_add_key Enter") == [
            'huh? Could not reserve key "Enter"',
            "success",
        ]
        await pilot.turn(-1)
        await pilot.turn(1)
        await pilot.press()
        assert (await keys(shown), await keys(unseen)) == (["Up", "Down s"], ["Enter"])
        await shown.do("client_del_key Up", "key_del s Down")
        await pilot.turn(-1)
        await pilot.turn(1)
        assert await keys(shown) == []


async def test_unclaimed_keys_leaf_through_screens_and_pause_them():
    async with serving() as pilot:
        peer = await pilot.connect()
        for id in "abc":
            await peer.screen(id)
        await pilot.turn(-1)
        pilot.expect("c")
        await pilot.press()
        pilot.expect_text("Paused")
        await pilot.wait(9)
        pilot.expect("c")
        await pilot.press()
        await pilot.wait(2)
        pilot.expect("a")


async def test_a_second_long_press_reaches_the_menu_whatever_clients_claim():
    async with serving() as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do("client_add_key -exclusively Up Down Enter Escape")
        await peer.do('menu_add_item "" a action Reboot')
        await pilot.hold()
        await pilot.hold()
        pilot.expect_text("Reboot")
        await pilot.choose("Back")
        pilot.expect("s")
        assert await keys(peer) == ["Escape"]
