import asyncio
import contextlib

import aiohttp
import anyio
import pytest
import pytest_asyncio
from aiohttp import WSCloseCode

from lcdui import Back, Hold, Key, Press, Turn
from lcdui._views.monitor import Monitor
from lcdui._views.web import server
from lcdui._views.web.site import MOST_VIEWERS
from lcdui.widgets import Label
from tests.views.web.serving import PATIENCE, serving_app, serving_display, until

pytestmark = pytest.mark.asyncio


@pytest_asyncio.fixture
async def client():
    async with aiohttp.ClientSession() as session:
        yield session


async def status_of(client, url, **options):
    async with client.get(url, **options) as response:
        return response.status


async def next_row(socket):
    return (await socket.receive_json(timeout=PATIENCE))["glass"]["text"][0].strip()


async def close_code(socket):
    with anyio.fail_after(PATIENCE):
        async for _ in socket:
            pass
    return socket.close_code


async def test_the_printed_url_serves_the_page_under_a_strict_policy(client, capsys):
    async with serving_display() as served, client.get(served.url) as response:
        assert capsys.readouterr().out == f"Browser panel: http://127.0.0.1:{served.port}/\n"
        assert "<title>lcdui</title>" in await response.text()
        policy = response.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy


async def test_there_are_three_routes_and_they_only_read(client):
    async with serving_display() as served:
        paths = ["static/main.js", "socket", "static/", "static/..%2Fsite.py", "index.html"]
        statuses = [await status_of(client, served.url + path) for path in paths]
        assert statuses == [200, 400, 404, 404, 404]
        async with client.post(served.url) as response:
            assert response.status == 405


@pytest.mark.parametrize("headers", [{"Host": "other.example"}, {"Origin": "http://other.example"}])
async def test_another_site_gets_neither_page_nor_socket(client, headers):
    async with serving_display() as served:
        assert await status_of(client, served.url, headers=headers) == 403
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await client.ws_connect(served.url + "socket", headers=headers)


async def test_beyond_loopback_both_page_and_socket_need_the_token(client):
    async with serving_display(address="0.0.0.0:0") as served:
        await served.display.show("Private")
        url, query = f"http://127.0.0.1:{served.port}/", "?" + served.url.partition("?")[2]
        for wrong in ("", "?token=", "?token=é", query + "x"):
            assert await status_of(client, url + wrong) == 403
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await client.ws_connect(f"{url}socket{wrong}")
        assert await status_of(client, url + query) == 200
        async with client.ws_connect(f"{url}socket{query}") as socket:
            assert await next_row(socket) == "Private"


async def test_each_input_reaches_the_app_in_order(client):
    events = []
    async with serving_display(post=events.append) as served:
        socket = await client.ws_connect(served.url + "socket")
        await socket.send_json({"turn": -3, "vertical": True})
        for name in ("press", "hold", "back"):
            await socket.send_json({"button": name})
        await socket.send_json({"key": "é"})
        await until(lambda: len(events) == 5)
    assert events == [Turn(-3, vertical=True), Press(), Hold(), Back(), Key("é")]


@pytest.mark.parametrize(
    "message",
    [
        *("", "null", "[" * 200, "x" * 5000, b'"next"', '{"button": []}', '{"button": "quit"}'),
        *('{"turn": 101, "vertical": false}', '{"turn": 1.5, "vertical": false}', '{"turn": 1}'),
        *('{"key": "\\u001b"}', '{"key": "long"}', '{"fault": "sleep"}', '{"fault": "noise"}'),
    ],
    ids=lambda message: repr(message)[:30],
)
async def test_a_bad_message_ends_its_own_socket_and_nothing_else(client, caplog, message):
    events = []
    async with serving_display(as_real=True, post=events.append) as served:
        socket = await client.ws_connect(served.url + "socket")
        await (socket.send_bytes if isinstance(message, bytes) else socket.send_str)(message)
        assert await close_code(socket) in (
            WSCloseCode.POLICY_VIOLATION,
            WSCloseCode.MESSAGE_TOO_BIG,
        )
        await served.display.show("Alive")
        assert await next_row(await client.ws_connect(served.url + "socket")) == "Alive"
    assert (events, caplog.text) == ([], "")


async def test_a_garbled_request_is_refused_and_not_logged(caplog):
    async with serving_display() as served:
        reader, writer = await asyncio.open_connection("127.0.0.1", served.port)
        writer.write(b"GET / HTTP/1.1\r\nnot a header\r\n\r\n")
        assert b" 400 " in await reader.readline()
        writer.close()
    assert caplog.text == ""


async def test_a_slow_browser_skips_to_the_latest_frame(client):
    async with serving_display() as served:
        await served.display.show("First")
        slow = await client.ws_connect(served.url + "socket")
        assert await next_row(slow) == "First"
        for count in range(20):
            await served.display.show(f"Frame {count}")
        assert served.emulator.rows[0].strip() == "Frame 19"
        await slow.send_json("next")
        assert await next_row(slow) == "Frame 19"


async def test_stopping_leaves_the_last_frame_and_waits_for_nobody(client, caplog):
    with anyio.fail_after(PATIENCE):
        async with serving_app(Label("Running")) as served:
            deaf = await client.ws_connect(served.url + "socket")
            assert await next_row(deaf) == "Running"
            stalled, writer = await asyncio.open_connection("127.0.0.1", served.port)
            writer.write(b"GET / HT")
            assert await status_of(client, served.url) == 200
        assert await stalled.read() == b""
    writer.close()
    frame = await deaf.receive_json()
    assert "Stopped" in "".join(frame["glass"]["text"])
    assert caplog.text == ""


async def test_viewers_are_bounded_and_a_place_comes_free(client):
    async with serving_display() as served:
        await served.display.show("Welcome")
        url = served.url + "socket"
        sockets = [await client.ws_connect(url) for _ in range(MOST_VIEWERS)]
        assert await close_code(await client.ws_connect(url)) == WSCloseCode.TRY_AGAIN_LATER
        await sockets[0].close()
        assert await status_of(client, served.url) == 200
        assert await next_row(await client.ws_connect(url)) == "Welcome"


async def test_idle_connections_make_way_but_viewers_stay(client, monkeypatch):
    monkeypatch.setattr(server, "MOST_CONNECTIONS", 3)
    async with serving_display() as served:
        viewer = await client.ws_connect(served.url + "socket")
        await next_row(viewer)
        idle = [await asyncio.open_connection("127.0.0.1", served.port) for _ in range(4)]
        await served.display.show("Still here")
        assert await status_of(client, served.url) == 200
        with anyio.fail_after(PATIENCE), contextlib.suppress(ConnectionResetError):
            assert await idle[0][0].read() == b""
        await viewer.send_json("next")
        assert await next_row(viewer) == "Still here"
        for _, writer in idle:
            writer.close()


async def test_with_no_browser_there_is_no_work_and_no_timer(client, monkeypatch):
    looks, glass = [], Monitor.glass
    monkeypatch.setattr(Monitor, "glass", lambda self: looks.append(self) or glass(self))
    loop = asyncio.get_running_loop()

    async with serving_display("pcf8574,refresh=0") as served:
        assert await status_of(client, served.url) == 200
        async with client.ws_connect(served.url + "socket") as socket:
            await next_row(socket)
        await client.close()
        await until(lambda: not served.display._driver.listeners._functions)
        assert looks
        looks.clear()
        await served.display.show("Unwatched")
        assert looks == []
        assert [timer for timer in loop._scheduled if not timer.cancelled()] == []
