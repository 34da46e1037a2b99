"""What all serial panels share. A subclass spells its commands, and decodes what it hears."""

import math
from collections.abc import Callable, Iterator
from typing import Self

import anyio

from lcdui._compositor.frame import Cursor
from lcdui._compositor.glass import Glass
from lcdui._concurrency import Wakeup
from lcdui._serial.changes import Contents, Define, Text, glyphs_of, rows_of
from lcdui._serial.kind import RGB, StreamKind
from lcdui._serial.port import BITS_A_BYTE, Port
from lcdui._serial.wear import SavedLight
from lcdui._specs.devices import DisplayDevice

_REFRESH_SHARE = 0.04  # Of the wire's time. What does not fit waits for the next refresh.


class SerialDevice(DisplayDevice):
    """Each speller returns what `send` takes in one go, or b"" if the panel has no such thing."""

    bridge = 2  # Rewriting up to this many cells is no dearer than another `text` command.
    whole_rows = False  # Whether `text` must be given a whole row.
    joins_commands = True  # Whether `send` may be given several at once.
    light_is_saved = False  # Whether each change to the light wears its EEPROM.

    def __init__(self, spec: StreamKind, port: Port) -> None:
        self.spec, self.port = spec, port
        geometry = spec._panel().geometry
        self.columns, self.rows = geometry.columns, geometry.rows
        self._key_map = spec._key_map()
        self._heard = Wakeup()
        self._light, self._style = b"", self.cursor_style(None)
        self._saved_light = SavedLight()
        self._cursor_cell: int | None = None
        self._most_joined = len(self.text(0, 0, b" " * self.columns)) if self.joins_commands else 0
        self._refresh_is_due, self._refreshed = False, 0
        port.on_bytes = self._on_bytes

    async def start(self) -> None:
        """Leave the panel blank, with no cursor. It may be in the middle of an old command."""
        raise NotImplementedError

    def text(self, column: int, row: int, codes: bytes) -> bytes:
        raise NotImplementedError

    def glyph(self, slot: int, dots: bytes) -> bytes:
        raise NotImplementedError

    def move(self, column: int, row: int) -> bytes:
        """Place the cursor."""
        return b""

    def cursor_style(self, cursor: Cursor | None) -> bytes:
        return b""

    def light(self, rgb: RGB) -> bytes:
        """It is sent when it differs from the last, and in each refresh."""
        return b""

    def modes(self) -> bytes:
        """What a refresh sends to undo a power cut. It must not blank the glass, or be saved."""
        return b""

    def more_modes(self) -> list[bytes]:
        """As `modes`, for those that must each be sent alone."""
        return []

    def hear(self, data: bytes) -> None:
        """Bytes from the panel, split anywhere. Call `key` for each key among them."""

    async def send(self, command: bytes) -> None:
        """Carry one command, with whatever framing, waiting or answer it needs."""
        await self.write(command)

    async def write(self, data: bytes) -> None:
        await self.port.write(data)

    def seconds_for(self, command: bytes) -> float:
        return len(command) * self.port.byte_time

    def key(self, name: str, down: bool | None = None) -> None:
        if name in self._key_map:
            self.on_key(name, down)

    async def ask(
        self, question: bytes, is_answered: Callable[[], object], timeout: float, tries: int = 3
    ) -> None:
        """Write `question` until `hear` has made `is_answered` true, or raise."""
        for _ in range(tries):
            await self.write(question)
            deadline = anyio.current_time() + timeout
            with anyio.CancelScope(deadline=deadline):
                while not is_answered():
                    await self._heard.wait()
            if is_answered():
                return
        self.port.check()
        baud = round(BITS_A_BYTE / self.port.byte_time)
        raise OSError(
            f"nothing answers on {self.port.name} at {baud} baud; check port=, baud= and the cable"
        )

    async def open(self) -> None:
        await self.port.open()
        await self.start()
        self._contents = Contents(
            self.columns, self.rows, bridge=self.bridge, whole_rows=self.whole_rows
        )

    async def show(self, glass: Glass) -> None:
        for command in filter(None, self._commands(glass)):
            await self.send(command)
            if self.input_waits():
                return

    async def refresh(self) -> None:
        self._refresh_is_due = True

    async def listen(self) -> None:
        await self.port.watch()

    async def close(self) -> None:
        await self.port.close()

    def _take_over(self, earlier: Self) -> None:
        self._saved_light = earlier._saved_light

    def _saves_light(self) -> bool:
        return self.light_is_saved

    def _on_bytes(self, data: bytes) -> None:
        self.hear(data)
        self._heard.set()

    def _commands(self, glass: Glass) -> Iterator[bytes]:
        """Each is noted as it is handed out, since a device that fails is thrown away."""
        refreshing, self._refresh_is_due = self._refresh_is_due, False
        rgb = self._saved_light.ration(glass.light) if self.light_is_saved else glass.light
        if self._light != (light := self.light(rgb)):
            self._light = light
            yield light
        yield from self._changes(glass)
        yield from self._cursor(glass.cursor)
        if refreshing:
            yield from self._some_of_a_refresh(glass)
            yield from self._cursor(glass.cursor)

    def _changes(self, glass: Glass) -> Iterator[bytes]:
        """Each write costs a wake-up, so short ones are joined. A key waits for a row at most."""
        joined = b""
        for change in self._contents.changes(glass):
            command = self._spell(change)
            if len(joined) + len(command) > self._most_joined:
                yield joined
                joined = b""
            self._contents.note(change)
            joined += command
        yield joined

    def _spell(self, change: Text | Define) -> bytes:
        self._cursor_cell = None
        return self.text(*change) if isinstance(change, Text) else self.glyph(*change)

    def _cursor(self, cursor: Cursor | None) -> Iterator[bytes]:
        if cursor and cursor.cell != self._cursor_cell:
            self._cursor_cell = cursor.cell
            yield self.move(cursor.cell % self.columns, cursor.cell // self.columns)
        if self._style != (style := self.cursor_style(cursor)):
            self._style = style
            yield style

    def rewritable(self, glass: Glass) -> list[Text | Define]:
        """What a refresh writes again."""
        return [*glyphs_of(glass), *(Text(0, *row) for row in enumerate(rows_of(glass)))]

    def _some_of_a_refresh(self, glass: Glass) -> Iterator[bytes]:
        settings = [self.modes(), *self.more_modes(), self._style, self._light]
        pieces = [*filter(None, settings), *map(self._spell, self.rewritable(glass))]
        until = anyio.current_time() + _REFRESH_SHARE * (self.spec.refresh or math.inf)
        for count in range(len(pieces)):
            piece = pieces[self._refreshed % len(pieces)]
            if count and anyio.current_time() + self.seconds_for(piece) > until:
                return
            self._refreshed = (self._refreshed + 1) % len(pieces)
            yield piece
