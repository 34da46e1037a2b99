import socket

import pytest

from tests.apps.lcdproc.harness import serving, until

pytestmark = pytest.mark.asyncio


async def test_a_command_may_come_a_byte_at_a_time():
    async with serving() as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        for byte in "\r\nwidget_set s w 1 1 {é b}\r".encode():
            peer.writer.write(bytes([byte]))
            await pilot.wait(0.01)
        assert await peer.ask("") == ["success"]
        pilot.expect("é b")


async def test_a_long_line_is_refused_before_it_ends():
    async with serving() as pilot:
        peer = await pilot.connect()
        peer.writer.write(b"x" * 9000)
        assert await peer.line() == "huh? Line too long (limit 8192)"
        assert await peer.ask("the rest of it", "noop") == ["noop complete"]


@pytest.mark.parametrize(
    ("command", "things", "limit"),
    [
        (lambda n: f"screen_add {n}", "screens", 64),
        (lambda n: f"widget_add 0 {n} string", "widgets on this screen", 256),
        (lambda n: f"widget_add {n % 5} {n} string", "widgets", 1024),
        (lambda n: f"widget_add 0 {n} frame" + f" -in {n - 1}" * bool(n), "nested frames", 16),
        (lambda n: f"menu_add_item {{}} {n} action", "menu items", 512),
        (lambda n: f"menu_add_item {n - 1 if n else '{}'} {n} menu", "nested menus", 16),
        (lambda n: f"client_add_key {n}", "keys", 64),
        (lambda n: f"key_add 0 {n}", "keys", 64),
    ],
)
async def test_each_limit_is_named_when_it_is_reached(command, things, limit):
    async with serving() as pilot:
        peer = await pilot.connect()
        if things != "screens":
            await peer.do(*(f"screen_add {n}" for n in range(5)))
        replies = await peer.ask(*map(command, range(limit + 1)))
        assert replies == ["success"] * limit + [f"huh? Too many {things} (limit {limit})"]


async def test_silent_connections_give_way_but_clients_do_not():
    async with serving() as pilot:
        silent = await pilot.connect(hello=False)
        peers = [await pilot.connect() for _ in range(32)]
        surplus = await pilot.connect(hello=False)
        for refused in (silent, surplus):
            assert await refused.line() == "huh? Too many clients (limit 32)"
            assert await refused.line() == ""
        assert await peers[0].ask("noop") == ["noop complete"]


@pytest.mark.parametrize("farewell", [b"bye\nscreen_add late\n", b"widget_set s w 1 1 {half"])
async def test_screens_and_keys_go_with_their_client(farewell):
    async with serving() as pilot:
        stays, goes = await pilot.connect(), await pilot.connect()
        await stays.screen("stays")
        await goes.screen("s", "-priority alert")
        await goes.do("client_add_key -exclusively Up")
        goes.writer.write(farewell)
        goes.writer.write_eof()
        await until(pilot, lambda: "stays" in pilot.text)
        await stays.do("client_add_key -exclusively Up")


async def test_a_flood_does_not_hold_up_another_client():
    async with serving() as pilot:
        flooder, other = await pilot.connect(), await pilot.connect()
        await other.screen("s")
        flooder.writer.write(b"garbage\n" * 5000 + b"screen_add e\nscreen_set e priority alert\n")
        await other.do("widget_set s w 1 1 through")
        pilot.expect("through")
        assert len(await flooder.ask()) == 5002
        pilot.expect("")


async def test_a_client_that_never_reads_is_dropped(caplog):
    async with serving() as pilot:
        other = await pilot.connect()
        with socket.create_connection(("127.0.0.1", pilot.port)) as deaf:
            deaf.setblocking(False)

            def is_dropped():
                try:
                    deaf.send(b"hello\n" * 100)
                except BlockingIOError:
                    pass
                except ConnectionError:
                    return True
                return False

            await until(pilot, is_dropped, step=0.02)
        assert "does not read replies" in caplog.text
        assert await other.ask("noop") == ["noop complete"]


async def test_a_browser_cannot_be_made_to_post_commands():
    async with serving() as pilot:
        peer = await pilot.connect(hello=False)
        peer.writer.write(b"POST / HTTP/1.1\r\n\r\nhello\nscreen_add s\n")
        assert "not a web server" in await peer.line()
        assert await peer.line() == ""
        pilot.expect_text("No clients")
