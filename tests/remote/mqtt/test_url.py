"""The one string that names a broker."""

import pytest

from lcdui import LcduiError
from lcdui._remote.mqtt.url import Broker, parse_broker
from lcdui.toolkit import check_broker


@pytest.mark.parametrize(
    ("url", "broker"),
    [
        ("mqtt://hub.local", Broker("hub.local", 1883, False, None)),
        ("mqtts://hub/", Broker("hub", 8883, True, None)),
        ("mqtt://me%40home@[::1]:84", Broker("::1", 84, False, "me@home")),
        ("mqtts://hub:1?ca=/run/a@b", Broker("hub", 1, True, None, "/run/a@b")),
        (
            "mqtts://me@hub:1?ca=a+b%26c&password_file=/run/a@b&id=shed&prefix=ha/x",
            Broker("hub", 1, True, "me", "a+b&c", "/run/a@b", "shed", "ha/x"),
        ),
    ],
)
def test_what_it_says(url, broker):
    assert parse_broker(url) == broker


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        *((url, "mqtt://") for url in ("", "hub", "hub:1883", "http://hub", "mqtt://", 1883)),
        *((f"mqtt://{rest}", "HOST") for rest in ("a:0", "a:99999", "a:b", "a/b", "a..b", "a b")),
        ("mqtt://hub?ca=x", "mqtts://"),
        ("mqtt://hub?password_file=x", "USER@"),
        ("mqtt://hub?prefx=x", "did you mean prefix="),
        ("mqtt://hub?id=a/b", "letters"),
        ("mqtt://hub?id=", "with a value"),
        ("mqtt://hub?id=a&id=b", "once"),
        ("mqtt://hub?prefix=a/%23", "wildcard"),
    ],
)
def test_what_is_wrong_with_it(url, advice):
    with pytest.raises(LcduiError, match=advice):
        check_broker(url)


@pytest.mark.parametrize(
    "url",
    [
        *(f"mqtt://me:{each}@hub" for each in ("sesame", "a/sesame", "1?sesame", "1#sesame@")),
        *("me:sesame@hub", "mqtt://me@home:sesame@hub", "mqtt://me@hub?password=sesame"),
    ],
)
def test_a_password_in_it_is_refused_and_not_repeated(url):
    with pytest.raises(LcduiError, match="password_file=FILE") as caught:
        check_broker(url)
    assert "sesame" not in str(caught.value)
