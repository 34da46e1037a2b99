import socket
import stat

import pytest

from lcdui import LcduiError
from lcdui._views.web import address as addresses
from lcdui._views.web.access import access_for, is_same_origin
from lcdui._views.web.address import Address, listen, parse_address

LOOPBACK, EVERYWHERE = Address("127.0.0.1", 8080), Address("0.0.0.0", 8080)


@pytest.fixture(autouse=True)
def machine_name(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Kettle")


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("", None),
        (" 8080 ", LOOPBACK),
        ("0.0.0.0:8080", EVERYWHERE),
        ("LocalHost:0", Address("localhost", 0)),
        ("[::1]:80", Address("::1", 80)),
    ],
)
def test_an_address_is_a_port_with_or_without_a_host(text, address):
    assert parse_address(text) == address


@pytest.mark.parametrize("text", ["web", ":80", "pi:", "65536", "-1", "::1:80", "٨٠", "a\nb:80"])
def test_a_bad_address_is_one_line_of_advice(text):
    with pytest.raises(LcduiError, match=r"\A.*give PORT or HOST:PORT.*\Z"):
        parse_address(text)


def test_a_busy_port_is_an_error_if_it_was_asked_for():
    with listen(Address("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(LcduiError, match=rf"\A.*:{port}: Address already in use; stop .*\Z"):
            listen(Address("127.0.0.1", port))


def test_the_default_port_gives_way_to_a_free_one(monkeypatch):
    with listen(Address("127.0.0.1", 0)) as taken:
        usual = taken.getsockname()
        monkeypatch.setattr(addresses, "DEFAULT_PORT", usual[1])
        with listen(None) as other:
            assert other.getsockname()[0] == "127.0.0.1"
            assert other.getsockname() != usual
    with listen(None) as freed:
        assert freed.getsockname() == usual


@pytest.mark.parametrize(
    ("host", "on_loopback", "on_a_network"),
    [
        ("127.0.0.1:8080", True, True),
        ("LOCALHOST:9000", True, True),
        ("[::1]:8080", True, True),
        ("192.0.2.7:8080", False, True),
        ("kettle.local:8080", False, True),
        ("kettle", False, True),
        ("kettle.example:8080", False, False),
        ("127.0.0.1.example", False, False),
        ("localhost:80@other.example", False, False),
        ("", False, False),
    ],
)
def test_only_this_machines_names_are_answered(host, on_loopback, on_a_network):
    assert access_for(None, LOOPBACK).knows_host(host) is on_loopback
    assert access_for(EVERYWHERE, EVERYWHERE).knows_host(host) is on_a_network


@pytest.mark.parametrize(
    ("origin", "accepted"),
    [
        (None, True),
        ("http://localhost:8080", True),
        ("http://localhost:8081", False),
        ("http://other.example", False),
        ("null", False),
        ("", False),
    ],
)
def test_only_the_pages_own_origin_is_accepted(origin, accepted):
    assert is_same_origin(origin, "localhost:8080") is accepted


def test_loopback_needs_no_token_and_stores_none(tmp_path):
    access = access_for(None, LOOPBACK)
    assert access.url == "http://127.0.0.1:8080/"
    assert access.accepts_token("")
    assert not list(tmp_path.rglob("web-token"))


@pytest.mark.parametrize(
    ("host", "shown"),
    [("0.0.0.0", "kettle.local"), ("192.0.2.7", "192.0.2.7"), ("2001:db8::7", "[2001:db8::7]")],
)
def test_any_other_address_needs_the_token_in_its_link(host, shown):
    access = access_for(Address(host, 0), Address(host, 8080))
    assert access.url == f"http://{shown}:8080/?token={access.token}"
    assert access.accepts_token(access.token)
    assert not any(map(access.accepts_token, ["", access.token[:-1], "é", "\udc80"]))


def test_the_token_is_private_and_lasts_until_its_file_is_spoilt_or_deleted(tmp_path):
    tokens = [access_for(EVERYWHERE, EVERYWHERE).token]
    (file,) = tmp_path.rglob("*web-token*")
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert access_for(EVERYWHERE, EVERYWHERE).token == tokens[0]
    for spoil in (file.unlink, lambda: file.write_text(""), lambda: file.write_bytes(b"\xff" * 30)):
        spoil()
        tokens.append(access_for(EVERYWHERE, EVERYWHERE).token)
    assert len(set(tokens)) == 4
    assert min(map(len, tokens)) >= 22


def test_a_token_that_cannot_be_kept_still_guards_this_run(tmp_path, caplog):
    access_for(EVERYWHERE, EVERYWHERE)
    (file,) = tmp_path.rglob("web-token")
    file.unlink()
    file.mkdir()
    assert not access_for(EVERYWHERE, EVERYWHERE).accepts_token("")
    assert "this run only" in caplog.text
    assert list(file.parent.iterdir()) == [file]
