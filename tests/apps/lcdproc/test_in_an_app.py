import socket

import pytest

from lcdui import App
from lcdui.apps.lcdproc import Server
from lcdui.widgets import Action, Carousel, Column, Label, Menu
from tests.apps.lcdproc.harness import serving, until

pytestmark = pytest.mark.asyncio


def hosting(server, root, **options):
    app = App(root, **options)
    app.start_task(server.serve)
    return serving(app=app, server=server)


async def test_the_greeting_gives_the_size_that_a_layout_leaves():
    server = Server(port=0)
    async with hosting(server, Column(Label("Mine"), server)) as pilot:
        peer = await pilot.connect()
        assert " wid 20 hgt 3 " in peer.greeting
        await peer.screen("s")
        pilot.expect("Mine", "s")


async def test_as_a_pushed_screen_it_is_live_only_while_on_show():
    server = Server(port=0)
    async with hosting(server, Label("Mine")) as pilot:
        peer = await pilot.connect()
        await peer.screen("s", "-backlight off")
        await peer.do('menu_add_item "" a action Theirs', 'menu_goto ""')
        pilot.expect("Mine")
        pilot.app.display.backlight = 0.5
        pilot.app.push(server)
        await pilot.settle()
        pilot.expect_text("Theirs")
        await pilot.hold()
        assert (pilot.rows[0].strip(), pilot.panel.backlight) == ("s", 0)
        await pilot.hold()
        pilot.expect("Mine")
        assert pilot.app.display.backlight == 0.5
        assert (await peer.events())[-2:] == ["listen s", "ignore s"]


async def test_a_pushed_server_has_a_way_to_the_menu_and_a_way_out_when_enter_is_taken():
    server = Server(port=0)
    async with hosting(server, Label("Mine")) as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do('menu_add_item "" a action Theirs', "client_add_key Enter")
        pilot.app.push(server)
        for text in ("Theirs", "s", "Mine"):
            await pilot.hold()
            pilot.expect_text(text)


async def test_as_a_page_the_knob_goes_through_its_screens_and_on():
    server = Server(port=0)
    async with hosting(server, Carousel(server, Label("Mine"))) as pilot:
        peer = await pilot.connect()
        await peer.screen("first")
        await peer.screen("second")
        for text in ("second", "Mine"):
            await pilot.turn(1)
            pilot.expect_text(text)
        assert (await peer.events())[-1] == "ignore second"


async def test_the_apps_menu_keeps_the_press():
    server = Server(port=0)
    async with hosting(server, server, menu=Menu(Action("Mine", print))) as pilot:
        await (await pilot.connect()).do('menu_add_item "" a action Theirs')
        pilot.expect_text("Hold for menu")
        await pilot.press()
        pilot.expect_text("Mine")
        await pilot.hold()
        await pilot.hold()
        pilot.expect_text("Theirs")


async def test_only_an_alert_or_a_menu_wakes_a_sleeping_app():
    server = Server(port=0)
    async with hosting(server, server, sleep_after=60) as pilot:
        peer = await pilot.connect()
        await peer.screen("s")
        await peer.do('menu_add_item "" a action Theirs')
        for command, text in [("screen_set s -priority alert", "news"), ("menu_goto a", "Theirs")]:
            await pilot.wait(61)
            await peer.do("widget_set s w 1 1 news")
            assert pilot.panel.backlight == 0
            await peer.do(command)
            assert pilot.panel.backlight == 1
            pilot.expect_text(text)


async def test_alone_it_never_sleeps():
    async with serving() as pilot:
        await (await pilot.connect()).screen("s")
        await pilot.wait(86400)
        assert (pilot.rows[0].strip(), pilot.panel.backlight) == ("s", 1)


async def test_cancelling_it_drops_the_clients_and_frees_the_port():
    server = Server(port=0)
    app = App(server)
    task = app.start_task(server.serve)
    async with serving(app=app) as pilot:
        peer = await pilot.connect()
        task.cancel()
        assert await peer.line() == ""
        await until(pilot, lambda: "Not listening" in pilot.text)
        app.start_task(server.serve)
        await until(pilot, lambda: "No clients" in pilot.text)
        assert (await pilot.connect()).greeting.startswith("connect")


async def test_a_busy_port_leaves_the_app_running(caplog):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = Server(port=taken.getsockname()[1])
        async with hosting(server, server) as pilot:
            await pilot.wait(5)
            pilot.expect_text("Not listening")
    assert "choose another port" in caplog.text


@pytest.mark.parametrize(("host", "warns"), [("127.0.0.1", False), ("0.0.0.0", True)])
async def test_only_an_open_address_is_warned_of(host, warns, caplog, monkeypatch):
    create = socket.create_server
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: create(("127.0.0.1", 0)))
    server = Server(host, 0)
    async with hosting(server, server):
        assert ("no authentication" in caplog.text) == warns
