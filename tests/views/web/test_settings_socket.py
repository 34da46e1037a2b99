"""What the settings page's routes give and refuse, and its words."""

import json
import re
import subprocess
from contextlib import AsyncExitStack
from pathlib import Path

import aiohttp
import anyio
import pytest
import pytest_asyncio
from aiohttp import WSCloseCode

from lcdui import Feed
from lcdui import widgets as w
from lcdui._app.tasks import Scheduler
from lcdui._text.catalogues import BUILT_IN
from lcdui._text.gettext_file import read_catalogue
from lcdui._views.web.site import MOST_VIEWERS
from lcdui._views.web.visit import LONGEST_REQUEST
from lcdui._views.web.words import CATALOGUES
from tests.views.web.serving import PATIENCE, serving_app, serving_display, until
from tests.views.web.test_server import close_code, status_of

pytestmark = pytest.mark.asyncio


@pytest_asyncio.fixture
async def client():
    async with aiohttp.ClientSession() as session:
        yield session


class Page:
    def __init__(self, socket):
        self.socket, self.heard = socket, []

    @classmethod
    async def open(cls, client, served):
        page = cls(await client.ws_connect(served.url + "settings/socket"))
        page.first = await page.wait_for("changed")
        return page

    async def wait_for(self, field):
        while field not in (message := await self.socket.receive_json(timeout=PATIENCE)):
            self.heard.append(message)
        self.heard.append(message)
        return message

    async def ask(self, **request):
        await self.socket.send_json({"ref": 1, **request})
        return await self.wait_for("ref")


def fan():
    return w.Menu(w.Toggle("Fan", key="fan"))


async def test_both_routes_need_the_token_the_host_and_the_origin(client):
    async with serving_app(fan(), address="0.0.0.0:0") as served:
        url, query = f"http://127.0.0.1:{served.port}/settings", "?" + served.url.partition("?")[2]
        other = [{"Host": "other.example"}, {"Origin": "http://other.example"}]
        for token, headers in [("", {}), (query + "x", {}), *((query, each) for each in other)]:
            assert await status_of(client, url + token, headers=headers) == 403
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await client.ws_connect(f"{url}/socket{token}", headers=headers)
        assert await status_of(client, url + query) == 200


async def test_a_bare_display_has_no_settings(client):
    async with serving_display() as served:
        for path in ("settings", "settings/socket"):
            assert await status_of(client, served.url + path) == 404


async def test_a_page_is_sent_away_while_the_app_is_not_running(client, monkeypatch):
    async with serving_app(fan()) as served:
        early = await Page.open(client, served)
        with monkeypatch.context() as patch:
            patch.setattr(Scheduler, "is_running", False)
            await early.socket.send_json({"ref": 1, "set": "fan", "value": True})
            late = await client.ws_connect(served.url + "settings/socket")
            for socket in (early.socket, late):
                assert await close_code(socket) == WSCloseCode.GOING_AWAY
        assert served.app.root.items[0].value is False


async def test_no_secret_is_ever_sent_and_a_pin_opens_one_page_only(client):
    def network():
        return {"word": w.TextEntry("Word", "usual-word", masked=True)}

    pin = w.PinEntry("PIN", "73914682", length=8, key="pin")
    wifi = w.TextEntry("Wi-Fi", "old-word", masked=True, key="wifi", format="<{}>")
    known = w.ListEntry("Known", network, [{"word": "listed-word"}], key="known")
    async with serving_app(w.Menu(wifi, known, w.Menu(pin, title="Staff", pin=pin))) as served:
        page, other = await Page.open(client, served), await Page.open(client, served)
        assert await page.ask(unlock="wifi", pin="73914682") == {"ref": 1}
        assert await page.ask(set="wifi", value="new-word") == {"ref": 1}
        assert "behind a PIN" in (await other.ask(set="wifi", value="x"))["refused"]
        await page.socket.send_json("next")
        assert "pin" in [entry["id"] for entry in (await page.wait_for("changed"))["changed"]]
        assert wifi.value == "new-word"
        assert not re.search("-word|73914682", json.dumps([page.heard, other.heard]))


async def test_only_what_the_panel_would_list_can_be_browsed(client, tmp_path):
    folder = tmp_path / "sounds"
    (folder / ".private").mkdir(parents=True)
    (folder / "out").symlink_to(tmp_path)
    (folder / "bell").touch()
    menu = w.Menu(
        w.FilePicker("Open", folder, key="open"),
        w.FilePicker("Hidden", folder, key="hidden", hidden=True),
        w.Toggle("Fan", key="fan"),
        w.Menu(w.FilePicker("Locked", folder, key="locked"), pin="1"),
    )
    async with serving_app(menu) as served:
        page = await Page.open(client, served)
        listed = await page.ask(browse="open", fields=[], folder="")
        assert listed["names"] == [{"name": "bell", "is_file": True}]
        asked = [("open", name) for name in ("..", "out", ".private", str(tmp_path), "bell", "\0")]
        for key, name in [*asked, ("hidden", ""), ("fan", ""), ("locked", ""), ("none", "")]:
            assert set(await page.ask(browse=key, fields=[], folder=name)) == {"ref", "refused"}


async def test_a_bad_message_ends_its_own_socket_and_nothing_else(client, caplog):
    unknown = ["", "[" * 60_000, '{"ref": 1}', '{"set": "fan", "value": 1}', '{"ref":1,"run":[]}']
    async with serving_app(fan()) as served:
        page = await Page.open(client, served)
        for message in [*unknown, " " * LONGEST_REQUEST + '"next"']:
            socket = (await Page.open(client, served)).socket
            await socket.send_str(message)
            code = await close_code(socket)
            assert code == (1008 if message in unknown else WSCloseCode.MESSAGE_TOO_BIG)
        assert await page.ask(set="fan", value=True) == {"ref": 1}
    assert caplog.text == ""


async def test_both_pages_share_the_limit_and_one_that_leaves_is_forgotten(client):
    async with serving_app(fan()) as served:
        async with AsyncExitStack() as stack:
            for path in ["socket", "settings/socket"] * (MOST_VIEWERS // 2):
                await stack.enter_async_context(client.ws_connect(served.url + path))
            extra = await client.ws_connect(served.url + "settings/socket")
            assert await close_code(extra) == WSCloseCode.TRY_AGAIN_LATER
        await until(lambda: not served.app._runtime.remote.listeners)


async def test_a_slow_page_holds_up_nobody_and_then_gets_only_the_latest(client):
    async with serving_app(w.Menu(w.Number("Count", 0, 99, key="count"))) as served:
        slow, quick = await Page.open(client, served), await Page.open(client, served)
        for value in range(1, 21):
            await quick.ask(set="count", value=value)
            await anyio.sleep(0.005)
        await until(lambda: "20" in "".join(served.emulator.rows))
        await slow.socket.send_json("next")
        assert [entry["value"] for entry in (await slow.wait_for("changed"))["changed"]] == [20]


@pytest.mark.parametrize(("code", "knob"), [("sv", "Knob"), ("pt-BR", "Botão")])
async def test_an_apps_own_words_win(client, code, knob):
    async with serving_app(fan(), language=code, translations={code: {"Save": "Ours"}}) as served:
        words = (await Page.open(client, served)).first["about"]["words"]
        assert (words["Save"], words["Knob"]) == ("Ours", knob)


@pytest.mark.parametrize("name", sorted(path.name for path in BUILT_IN.iterdir()))
async def test_each_language_has_the_words_of_the_scripts_and_no_others(name, require_tool):
    scripts = "".join(path.read_text("utf-8") for path in CATALOGUES.glob("*.js"))
    path = Path(CATALOGUES, name)
    assert set(read_catalogue(path)) - {""} == set(re.findall(r'\bsay\("([^"]+)"', scripts))
    assert "Model-translated, and not checked by native speakers" in path.read_text("utf-8")
    subprocess.run([require_tool("msgfmt"), "-c", "-o-", path], check=True, capture_output=True)


async def test_a_request_that_waits_at_the_gate_does_not_hold_up_a_stop_button(client):
    answer, ran = anyio.Event(), []

    async def is_open():
        await answer.wait()
        return True

    spin = w.Action("Spin", lambda: ran.append("spin"), key="spin", disabled=Feed(is_open))
    async with serving_app(w.Menu(spin, w.Action("Stop", print, key="stop"))) as served:
        page = await Page.open(client, served)
        await page.socket.send_json({"ref": 7, "run": "spin", "confirmed": True})
        assert await page.ask(run="stop", confirmed=True) == {"ref": 1}
        answer.set()
        assert "disabled now" in (await page.wait_for("ref"))["refused"]
    assert not ran
