"""`publish` and `post`, and how values reach them: never as a field, a level or a part of a URL."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

import anyio

from lcdui import LcduiError, toolkit
from lcdui.apps.kiosk._names import Value, name_in
from lcdui.apps.kiosk._output import Outcome, legible
from lcdui.apps.kiosk._process import MOST_OUTPUT, timed_out
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._values import NAME
from lcdui.toolkit import phrase

Values = Mapping[str, Value]

_IN_TEXT = re.compile(rf"\{{(\{{{NAME}\}})\}}|\{{({NAME})\}}")  # {{name}} is the braces themselves.


def names_in(written: Any) -> Iterator[str]:
    """Those in a text, or in any of the texts of some JSON."""
    if isinstance(written, str):
        yield from (found[2] for found in _IN_TEXT.finditer(written) if found[2])
    elif isinstance(written, dict | list):
        for each in written.values() if isinstance(written, dict) else written:
            yield from names_in(each)


def names_of(message: Node) -> Iterator[str]:
    return names_in(message.pick(message.type, "payload", "json"))


async def send(message: Node, values: Values, folder: Path, timeout: float) -> Outcome:
    """It returns once the other end has taken it. A failure is a ValueError."""
    keys = message.keys
    if "json" in keys:
        body = "application/json", json.dumps(_filled_json(keys["json"], values)).encode()
    else:
        body = "text/plain; charset=utf-8", _payload(keys.get("payload", ""), values)
    if message.type == "post":
        from lcdui.apps.kiosk._feeds.http import Client

        answer = await Client(keys, folder).ask(filled_url(keys["post"], values), timeout, body)
        return Outcome(answer[:MOST_OUTPUT], is_cut=len(answer) > MOST_OUTPUT)
    topic, retain = _filled(keys["publish"], values, _as_a_level), keys.get("retain", False)
    with broker_failures(timeout), anyio.fail_after(timeout):
        await toolkit.mqtt_publish(keys["broker"], topic, body[1], retain=retain)
    return Outcome()


@contextmanager
def broker_failures(timeout: float) -> Iterator[None]:
    """Each becomes a ValueError, as a command's failure is."""
    try:
        yield
    except TimeoutError:
        raise ValueError(timed_out(timeout)) from None
    except (OSError, LcduiError) as error:
        raise ValueError(toolkit.describe(error)) from None


def filled_url(url: str, values: Values) -> str:
    path, mark, query = url.partition("?")
    return _filled(path, values, _in_a_path) + mark + _filled(query, values, _escaped)


def _filled(text: str, values: Values, spell: Callable[[Value], str]) -> str:
    return _IN_TEXT.sub(lambda found: found[1] or spell(values[found[2]]), text)


def _escaped(value: Value) -> str:
    return quote(_encoded(value.text), safe="")


def _in_a_path(value: Value) -> str:
    """Many servers undo the escape of a slash before they look at the path."""
    if not value.text.strip(".") or (value.is_foreign and re.search(r"[/\\]", value.text)):
        raise ValueError(phrase("a value in a URL's path cannot be empty, only dots, or have a /"))
    return _escaped(value)


def _as_a_level(value: Value) -> str:
    if not (re.fullmatch(r"[^/+#$][^/+#]*", value.text) and value.text.isprintable()):
        raise ValueError(
            phrase("a value in a topic cannot be empty, begin with $, or have / + or #")
        )
    return value.text


def _payload(text: str, values: Values) -> bytes:
    name = name_in(text)
    return _encoded(values[name].text if name else _filled(text, values, _as_a_word))


def _as_a_word(value: Value) -> str:
    """Nothing is known of the payload's syntax, so nothing that could be syntax gets in."""
    if value.is_foreign and not re.fullmatch(r"[\w./-]+", value.text):
        raise ValueError(phrase("a value inside a payload must be one word; use json"))
    return value.text


def _filled_json(written: Any, values: Values) -> Any:
    if isinstance(written, dict):
        return {key: _filled_json(each, values) for key, each in written.items()}
    if isinstance(written, list):
        return [_filled_json(each, values) for each in written]
    if not isinstance(written, str):
        return written
    if name := name_in(written):
        text, typed = values[name].text, values[name].typed
        return legible(text) if typed is None else typed
    return _filled(written, values, _on_one_line)


def _on_one_line(value: Value) -> str:
    if not (text := legible(value.text)).isprintable():
        raise ValueError("a value inside other text must be one line")
    return text


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeError:
        raise ValueError("a value is not valid text") from None
