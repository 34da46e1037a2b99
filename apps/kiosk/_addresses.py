"""Readers for what names another machine's things: URLs, headers, topics and JSON to send.

No message repeats a URL or a header, as it may hold a key.
"""

import re
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from lcdui.apps.kiosk import _values as v
from lcdui.apps.kiosk._problems import quoted

_DEEPEST_JSON = 16
_FROM_A_FILE = '{ file = "token", prefix = "Bearer " }'
_OURS_TO_SEND = ("content-length", "transfer-encoding", "connection", "accept-encoding")


class Header(NamedTuple):
    text: str
    file: str | None = None  # Its first line follows the text.


def url(value: Any) -> str:
    form = 'must be a URL such as "http://nas:8080/status"'
    if not isinstance(value, str) or not v.text(value).isprintable():
        raise ValueError(form)
    try:
        parts = urlsplit(value)
        if "{" in parts.netloc:
            raise LookupError
        (parts.hostname or "").encode("idna")
        is_whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except LookupError:
        raise ValueError("cannot take its host from a value; write the host out") from None
    except ValueError:
        is_whole = False
    if not is_whole or " " in parts.netloc:
        raise ValueError(form)
    if "@" in parts.netloc:
        advice = 'send headers = { Authorization = { file = "login", prefix = "Basic " } }'
        raise ValueError(f"cannot hold a login; {advice}")
    return value


def headers(value: Any) -> dict[str, Header]:
    if not isinstance(value, dict):
        raise ValueError(f"must be a table such as {{ Authorization = {_FROM_A_FILE} }}")
    return {name: _header(name, each) for name, each in value.items()}


def _header(name: str, value: Any) -> Header:
    if not re.fullmatch(r"[A-Za-z0-9_.-]{1,100}", name):
        raise ValueError(f"{quoted(name)} cannot name a header; use letters, digits and -")
    if name.lower() in _OURS_TO_SEND:
        raise ValueError(f"{name} is set for you; remove it")
    table = {k.lower(): each for k, each in value.items()} if isinstance(value, dict) else {}
    is_table = "file" in table and table.keys() <= {"file", "prefix"}
    text = table.get("prefix", "") if is_table else value
    if not (isinstance(text, str) and text.isascii() and text.isprintable()):
        raise ValueError(f"{name} must be one line of ASCII text, or {_FROM_A_FILE}")
    return Header(text, v.filled_text(table["file"]) if is_table else None)


def topic(value: Any) -> str:
    if re.search("[+#]", v.filled_text(value)):
        raise ValueError("has a wildcard; name one topic, and give each other a table of its own")
    if not value.isprintable():
        raise ValueError("has a character that cannot be printed; remove it")
    return str(value)


def payload(value: Any) -> str:
    if isinstance(value, dict | list):
        raise ValueError("must be text; for a table or a list, write json in its place")
    return v.as_text(v.scalar(value))


def json(value: Any, depth: int = _DEEPEST_JSON) -> Any:
    if not depth:
        raise ValueError(f"is over {_DEEPEST_JSON} levels deep; flatten it")
    if isinstance(value, dict):
        return {key: json(each, depth - 1) for key, each in value.items()}
    return [json(each, depth - 1) for each in value] if isinstance(value, list) else v.scalar(value)
