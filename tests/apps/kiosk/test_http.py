"""`url` and `post`, against a real server."""

import json
import ssl
import subprocess
import time

import pytest

from lcdui.apps.kiosk._feeds.listing import read_feeds
from lcdui.apps.kiosk._menu_file import MenuFile

TOKEN = 'headers = { Authorization = { file = "token", prefix = "Bearer " }, Accept = "a/b" }'


@pytest.fixture
def read(write):
    """A feed's fields, or else why it has none."""

    def read(url, more=""):
        file = MenuFile(write(f'[feed.m]\nurl = "{url}"\n{more}'))
        assert file.report.mistakes == []
        listing = read_feeds(file)[0]
        return listing.failure or dict(listing.fields)

    return read


def dribble(ask):
    ask.reply(Content_Length=1000)
    for _ in range(1000):
        ask.wfile.write(b" ")
        time.sleep(0.02)


def endless(ask):
    ask.reply(Content_Length=None)
    while True:
        ask.wfile.write(b" " * 65536)


@pytest.mark.parametrize(
    ("route", "reason"),
    [
        (lambda ask: ask.reply({"t": 1}, 401), "401 Unauthorized"),
        (lambda ask: ask.reply(b"12", Content_Length=3), "the answer is not whole, or not HTTP"),
        (lambda ask: ask.wfile.write(b"SSH-2.0\r\n"), "the answer is not whole, or not HTTP"),
        (lambda ask: ask.reply(Content_Length=2**20 + 1), "the answer is over 1 MB"),
        (endless, "the answer is over 1 MB"),
        (dribble, "timed out after 0.3 s"),
        (lambda ask: ask.reply(status=302, Location="/"), "it redirects in a circle"),
        (
            lambda ask: ask.reply(status=302, Location="file:///etc/hostname"),
            "it redirects to a place that is not safe to follow",
        ),
    ],
)
def test_a_bad_answer_is_a_failure_with_its_reason(read, machine, route, reason):
    machine.routes["/"] = route
    assert read(machine.url, "timeout = 0.3" * (route is dribble)) == reason


def test_headers_go_to_their_own_server_and_no_other(read, write, machines, monkeypatch):
    own, other, proxy = machines(), machines({"t": 1}), machines()
    monkeypatch.setenv("http_proxy", proxy.url)
    write("\ufeffs3cret\r\n", "token")
    own.routes["/a%20%C3%A9?q=1"] = lambda ask: ask.reply(status=301, Location="/b")
    own.routes["/b"] = lambda ask: ask.reply(status=307, Location=f"{other.url}/c")
    assert read(f"{own.url}/a é?q=1", TOKEN) == {"m.t": "1"}
    assert [each.headers["Authorization"] for each in own.requests] == ["Bearer s3cret"] * 2
    assert not other.requests[0].headers.keys() & {"Authorization", "Accept"}
    assert proxy.requests == []


@pytest.mark.parametrize("token", [None, "", "s3cret\nHost: x", "s3creté"])
def test_a_token_that_cannot_be_sent_is_not_repeated(read, write, machine, token):
    if token is not None:
        write(token, "token")
    reason = read(machine.url, TOKEN)
    assert "file for Authorization" in reason and "s3cret" not in reason
    assert machine.requests == []


def test_https_trusts_a_private_certificate_only_if_it_is_named(
    read, machines, require_tool, tmp_path
):
    command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=nas"
    command += " -keyout nas.key -out nas.pem -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([require_tool("openssl"), *command.split()], cwd=tmp_path, check=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "nas.pem", tmp_path / "nas.key")
    secure, plain = machines({"t": 1}, tls), machines({"t": 2})
    assert "certificate is not trusted" in read(secure.url)
    assert read(secure.url, 'ca = "nas.pem"') == {"m.t": "1"}
    secure.routes["/"] = lambda ask: ask.reply(status=302, Location=plain.url)
    assert "not safe to follow" in read(secure.url, 'ca = "nas.pem"')
    secure.routes["/"] = dribble
    assert read(secure.url, 'ca = "nas.pem"\ntimeout = 0.3') == "timed out after 0.3 s"


SLY = 'x", "admin": true, "y": "'


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("post", "value", "sent"),
    [
        ('"URL/", json = { v = ["{m.v}", "<{m.v}>"] }', SLY, ("/", {"v": [SLY, f"<{SLY}>"]})),
        ('"URL/", json = { v = "{m.v}", on = "{fan}" }', 2.5, ("/", {"v": 2.5, "on": False})),
        ('"URL/", json = { "{m.v}" = "{{m.v}}" }', 1, ("/", {"{m.v}": "{m.v}"})),
        ('"URL/", json = { g = "M117 {m.v}" }', "a\nM104 S300", None),
        ('"URL/", payload = "{m.v}"', "a&b", ("/", b"a&b")),
        ('"URL/", payload = "{m.v}"', [7] * 300, ("/", b",".join([b"7"] * 300))),
        ('"URL/", payload = "a={m.v}"', "1.5", ("/", b"a=1.5")),
        ('"URL/", payload = "a={m.v}"', "1&b=2", None),
        ('"URL/a/{m.v}?q={m.v}"', "b?c#d&e", ("/a/b%3Fc%23d%26e?q=b%3Fc%23d%26e", b"")),
        *[('"URL/a/{m.v}/b"', each, None) for each in ("..", "", "../c", "c\\d")],
    ],
)
async def test_a_value_stays_a_value(served, machine, post, value, sent):
    menu = f'[menu.go]\nrun = {{ post = {post} }}\n[menu.fan]\ntype = "toggle"'
    async with served(menu, {"v": value}) as pilot:
        await pilot.press()
        pilot.expect_text("Done" if sent else "⚠ Go: a value")
    posted = [(path, json.loads(body) if "json" in post else body) for path, body in machine.posted]
    assert posted == [sent] * bool(sent)


@pytest.mark.asyncio
@pytest.mark.parametrize("status", [409, 302])
async def test_a_change_that_the_server_does_not_take_is_not_kept(served, machine, status):
    machine.routes["/set"] = lambda ask: ask.reply(status=status, Location="/")
    menu = '[menu.fan]\ntype = "toggle"\non_change = { post = "URL/set", json = "{value}" }'
    async with served(menu, {}) as pilot:
        await pilot.press()
        pilot.expect_text(f"Fan: {status}")
        await pilot.press()
        assert pilot.rows[0].split() == ["▶Fan", "off"]
    assert [each.path for each in machine.requests] == ["/set"]


@pytest.mark.asyncio
async def test_the_start_and_the_stop_may_be_messages(served, machine):
    menu = 'on_start = { post = "URL/on" }\non_stop = { post = "URL/off" }\n[home.c]\ntype="clock"'
    async with served(menu, {}):
        pass
    assert machine.posted == [("/on", b""), ("/off", b"")]


@pytest.mark.asyncio
async def test_a_change_that_was_taken_is_kept_whatever_the_answer_holds(served, machine):
    machine.routes["/set"] = endless
    async with served('[menu.fan]\ntype = "toggle"\non_change = { post = "URL/set" }', {}) as pilot:
        await pilot.press()
        assert pilot.text.split() == ["▶Fan", "on"]


@pytest.mark.asyncio
async def test_a_files_name_cannot_add_a_field(served, machine, write):
    write("", 'usb/a","print":"yes')
    menu = """
        [menu.job]
        type = "file"
        folder = "usb"
        on_change = { post = "URL/", payload = '{"file":"{value}"}' }
    """
    async with served(menu, {}) as pilot:
        await pilot.press()
        await pilot.press()
        pilot.expect_text("⚠ Job: a value")
    assert machine.posted == []
