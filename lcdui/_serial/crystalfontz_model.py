"""An emulated Crystalfontz module. It takes the commands of other drivers too."""

from dataclasses import replace

from lcdui._compositor.frame import Cursor
from lcdui._compositor.glass import Glass
from lcdui._compositor.shadow import SPACE
from lcdui._emulator.bench import Bench
from lcdui._serial.crystalfontz import CrystalfontzKind
from lcdui._serial.model import Decoder, SerialModel
from lcdui._serial.packets import (
    ANSWER,
    KEY_REPORT,
    LED_PINS,
    REFUSAL,
    Command,
    packet,
    take_packets,
)

_PING, _LAST_COMMAND = 0, 37
_SAVE_USER_DATA, _SAVE_STATE, _POWER = 2, 4, 5
_SPELT = frozenset(Command)
_LIVE_SLOTS = {"cfa533": 4, "cfa631": 4, "cfa633": 8, "cfa635": 0}


class CrystalfontzModel(SerialModel):
    spec: CrystalfontzKind

    def __init__(self, spec: CrystalfontzKind, bench: Bench) -> None:
        super().__init__(spec, bench)
        self.has_text_command = not spec._lacks_text_command()
        self.live_slots = _LIVE_SLOTS[spec.kind]
        # The boot state: by slot, the column, row and text of a fan's or a sensor's field.
        self.saved_fields: dict[int, tuple[int, int, bytes]] = {}
        self.saved_leds = 0

    def power_on(self) -> None:
        super().power_on()
        self.contrast: int | None = None
        self._cell = self._style = 0
        self._fields, self._leds = dict(self.saved_fields), self.saved_leds

    def glass(self) -> Glass:
        return replace(super().glass(), leds=self._leds)

    def decode(self) -> Decoder:
        heard = bytearray()
        while True:
            heard.append((yield))
            for command, data in take_packets(heard, patient=True):
                reply = self._obey(command, data)
                for column, row, reading in self._fields.values():
                    self._write(column, row, list(reading))
                if reply is None:
                    self.bench.complain(f"command {command} was refused, with {data.hex(' ')}")
                self.answer(
                    packet(command | (REFUSAL if reply is None else ANSWER), *(reply or b""))
                )

    def _obey(self, command: int, data: bytes) -> bytes | None:
        """The data of the answer, or None to refuse."""
        if command in (_SAVE_USER_DATA, _SAVE_STATE, _POWER):
            self.eeprom_writes += command != _POWER
            self.forbid(f"command {command} writes flash, or restarts the panel or its host")
        elif command == Command.SET_PIN and not (self.spec.kind == "cfa635" and _is_led(data)):
            self.forbid(f"command {command} sets a pin that may switch the host's power")
        elif command == _PING:
            return data
        elif command == Command.VERSION:
            return f"{self.spec.kind.upper()}:h1.0,v1.0".encode()
        elif command > _LAST_COMMAND or (command in _SPELT and not self._apply(command, data)):
            return None
        return b""

    def _apply(self, command: int, data: bytes) -> bool:
        match command, *data:
            case [Command.CLEAR]:
                self.cells[:] = [SPACE] * len(self.cells)
                self._cell = 0
            case [Command.TOP_ROW | Command.BOTTOM_ROW, *codes] if len(codes) == self.columns:
                row = command - Command.TOP_ROW
                return self.spec._has_row_commands and self._write(0, row, codes)
            case [Command.TEXT, column, row, *codes] if codes and self.has_text_command:
                return self._write(column, row, codes)
            case [Command.GLYPH, slot, *rows] if slot < 8 and len(rows) == 8:
                self.cgram[8 * slot : 8 * slot + 8] = rows
            case [Command.MOVE_CURSOR, column, row] if column < self.columns and row < self.rows:
                self._cell = row * self.columns + column
                self._show_cursor()
            case [Command.CURSOR_STYLE, style] if style <= 4:
                self._style = style
                self._show_cursor()
            case [Command.CONTRAST, contrast]:
                self.contrast = contrast
            case [Command.LIGHT, percent, *_] if percent <= 100:
                self.light = (percent / 100,) * 3
            case [Command.LIVE_FIELD, slot, 0] if slot < self.live_slots:
                self._fields.pop(slot, None)  # What it last drew stays.
            case [Command.SET_PIN, pin, percent] if percent <= 100:
                bit = 1 << LED_PINS.index(pin)
                self._leds = self._leds | bit if percent else self._leds & ~bit
            case [Command.REPORT_KEYS, _, _]:
                pass
            case _:
                return False
        return True

    def _write(self, column: int, row: int, codes: list[int]) -> bool:
        if fits := row < self.rows and column + len(codes) <= self.columns:
            start = row * self.columns + column
            self.cells[start : start + len(codes)] = codes
        return fits

    def _show_cursor(self) -> None:
        style = self._style
        self.cursor = Cursor(self._cell, style >= 2, style != 2) if style else None

    def key(self, name: str, down: bool) -> None:
        codes = {change: code for code, change in self.spec._key_reports().items()}
        self.answer(packet(KEY_REPORT, codes[name, down]))


def _is_led(data: bytes) -> bool:
    return bool(data) and data[0] in LED_PINS
