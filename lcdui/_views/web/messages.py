"""What the server and its page say to each other, in JSON. Both ends ship together."""

import json
from collections.abc import Callable
from typing import Any

from lcdui._compositor.glass import Glass
from lcdui._input.events import Back, Event, Hold, Key, Press, Turn
from lcdui._views.looks import look_of
from lcdui._views.monitor import Monitor

LONGEST_MESSAGE = 256
_MOST_STEPS = 100
_BUTTONS: dict[str, Event] = {"press": Press(), "hold": Hold(), "back": Back()}
_CUSTOM_CODES = range(0x10)


def faults_of(monitor: Monitor) -> dict[str, Callable[[], None]]:
    if (emulator := monitor.emulator) is None:
        return {}
    faults: dict[str, Callable[[], None]] = {
        "cut_power": emulator.cut_power,
        "noise": emulator.noise,
        "unplug": emulator.unplug,
        "plug_in": emulator.plug_in,
    }
    if monitor.driver.backend.panel.bus_width:
        faults["stray_pulse"] = emulator.stray_pulse
    return faults


def read_event(message: object) -> Event | None:
    match message:
        case {"button": str(name)}:
            return _BUTTONS.get(name)
        case {"turn": int(steps), "vertical": bool(vertical)} if 0 < abs(steps) <= _MOST_STEPS:
            return Turn(int(steps), vertical=vertical)
        case {"key": str(name)} if name == "backspace" or (len(name) == 1 and name.isprintable()):
            return Key(name)
    return None


class Reporter:
    """Describes the panel. However many browsers ask, each picture is worked out once."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._glass: Glass | None = None
        self._picture: dict[str, Any] = {}
        self._fixed = {
            "spec": str(monitor.driver.spec),
            "response": monitor.driver.backend.panel.response,
            "simulated": monitor.emulator is not None,
            "controls": monitor.controls is not None,
            "faults": list(faults_of(monitor)),
        }

    def state(self) -> dict[str, Any]:
        monitor = self._monitor
        if (glass := monitor.glass()) != self._glass:
            self._glass, self._picture = glass, _picture(glass)
        return {
            **self._fixed,
            "named": list(monitor.controls.named().items()) if monitor.controls else [],
            "glass": self._picture,
            "connected": monitor.driver.connected,
            "unplugged": monitor.is_unplugged,
        }

    def encode(self, state: dict[str, Any], now: float) -> str:
        bus = {"time": now, "busy": self._monitor.bus_seconds}
        return json.dumps({**state, "bus": bus, "now": now}, separators=(",", ":"))


def _picture(glass: Glass) -> dict[str, Any]:
    # A screen has few different characters, so cells refer to a table of their dots.
    shapes: dict[str, str] = {}
    for cell, code in enumerate(glass.codes):
        if (name := _shape_name(code)) not in shapes:
            shapes[name] = glass.dots(cell % glass.columns, cell // glass.columns).hex()
    tall = glass.panel.geometry.tall_font
    used = {
        (code & 7) >> tall for code in glass.codes if code is not None and code in _CUSTOM_CODES
    }
    slots = glass.slots[: glass.panel.slots or len(glass.panel.fixed_glyphs)]
    return {
        "columns": glass.columns,
        "cellHeight": glass.cell_height,
        "text": glass.rows,
        "shapes": shapes,
        "cells": [_shape_name(code) for code in glass.codes],
        "cursor": glass.cursor and glass.cursor._asdict(),
        "look": look_of(glass),
        "light": max(glass.light),
        "slots": [{"dots": dots.hex(), "used": n in used} for n, dots in enumerate(slots)],
    }


def _shape_name(code: int | None) -> str:
    return "" if code is None else f"{code:x}"
