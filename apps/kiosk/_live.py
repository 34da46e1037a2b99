"""Live values: the first line of a file, or of a command's output."""

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import anyio

from lcdui import App
from lcdui.apps.kiosk._command import Command, log_failure
from lcdui.apps.kiosk._problems import quoted
from lcdui.apps.kiosk._process import plain_text
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._settings import beside
from lcdui.apps.kiosk._values import as_text

T = TypeVar("T")

_MOST_BYTES = 4096
_LONGEST_LINE = 200
_USUAL_INTERVAL = 2.0
_REASON_TIME = 3.0


class Source:
    """A failure shows as `?`. Its reason is told once, and not at every try."""

    def __init__(self, node: Node, command: Command, app: Callable[[], App]) -> None:
        self.every: float = node.keys.get("every", _USUAL_INTERVAL)
        self._node, self._command, self._app = node, command, app
        self._failing = False
        self._reading = False

    async def text(self) -> str:
        keys = self._node.keys
        if not self._node.pick("scale", "decimals"):
            shown = await self._read(str)
        elif (number := await self._read(self._scaled)) is None:
            shown = None
        elif "decimals" in keys:
            shown = f"{number:z.{keys['decimals']}f}"
        else:
            shown = as_text(float(f"{number:z.12g}")).removesuffix(".0")
        return "?" if shown is None else f"{shown}{keys.get('unit', '')}"

    async def fraction(self) -> float:
        low, high = self._node.keys.get("min", 0), self._node.keys.get("max", 100)
        number = await self._read(self._scaled)
        return 0.0 if number is None else float((number - low) / (high - low))

    def _scaled(self, line: str) -> float:
        try:
            if math.isfinite(number := float(line.split()[0]) * self._node.keys.get("scale", 1)):
                return float(number)
        except (ValueError, IndexError):
            pass
        raise ValueError(f"{quoted(line)} is not a number")

    async def _read(self, convert: Callable[[str], T]) -> T | None:
        try:
            value = convert((await self._fetch()).partition("\n")[0].strip()[:_LONGEST_LINE])
        except ValueError as error:
            if not self._failing:
                log_failure(self._node, str(error))
                self._app().toast(f"{self._node.label}: {error}", _REASON_TIME)
            self._failing = True
            return None
        self._failing = False
        return value

    async def _fetch(self) -> str:
        if "file" not in self._node.keys:
            outcome = await self._command.run()
            if outcome.failure:
                raise ValueError(outcome.failure)
            return outcome.output
        path = beside(self._command.folder, self._node.keys["file"])
        with anyio.move_on_after(self._command.timeout):
            while self._reading:  # A file that hangs must not cost a thread at each try.
                await anyio.sleep(self.every)
            return plain_text(await self._app().call(self._head, path))
        raise ValueError(f"timed out after {self._command.timeout:g} s")

    def _head(self, path: Path) -> bytes:
        self._reading = True
        try:
            with open(path, "rb", buffering=0, opener=_without_waiting) as file:
                return file.read(_MOST_BYTES) or b""
        except OSError as error:
            raise ValueError(f"cannot read {path.name}: {error.strerror}") from None
        finally:
            self._reading = False


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NONBLOCK | os.O_NOCTTY)
