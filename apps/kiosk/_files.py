"""The files that a menu file names."""

import os
from pathlib import Path

import anyio

from lcdui.apps.kiosk._output import Outcome, plain_text
from lcdui.apps.kiosk._process import timed_out
from lcdui.toolkit import Caller

_PAGE = 4096
# The kernel writes these from memory. A thread would cost far more than reading one does.
_NEVER_SLOW = {f"/proc/{name}" for name in ("loadavg", "meminfo", "stat", "uptime", "vmstat")}


def beside(folder: Path, written: str) -> Path:
    """A path in a menu file starts from the file's folder, or with ~/ from the user's home."""
    return Path.home() / written[2:] if written.startswith("~/") else folder / written


class FileReader:
    """Without `most` it makes one short read, since a device may never end."""

    def __init__(self, path: Path, timeout: float, most: int | None) -> None:
        self._path, self._timeout, self._most = str(path), timeout, most
        self._call = Caller()  # A file that hangs must not cost a thread at each try.

    async def read(self) -> Outcome:
        """A failure is a ValueError."""
        if self._path in _NEVER_SLOW:
            return Outcome(self._head().decode("ascii", "replace").strip("\n"))
        with anyio.move_on_after(self._timeout):
            outcome: Outcome = await self._call(self._text)
            return outcome
        raise ValueError(timed_out(self._timeout))

    def _text(self) -> Outcome:
        raw = self._head()
        is_cut = self._most is not None and len(raw) > self._most
        return Outcome(plain_text(raw[: self._most], is_cut=is_cut), is_cut=is_cut)

    def _head(self) -> bytes:
        try:
            with open(self._path, "rb", buffering=0, opener=_without_waiting) as file:
                raw = bytearray(file.read(_PAGE) or b"")
                while self._most and len(raw) <= self._most and (more := file.read(_PAGE * 4)):
                    raw += more  # /proc gives a page at a time.
                return bytes(raw)
        except OSError as error:
            name = os.path.basename(self._path)
            raise ValueError(f"cannot read {name}: {error.strerror}") from None


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NONBLOCK | os.O_NOCTTY)
