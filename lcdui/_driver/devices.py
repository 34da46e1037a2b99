"""The backend of a `DisplayDevice`: it turns each frame into the glass to be shown."""

import asyncio
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import anyio

from lcdui._checks import is_async
from lcdui._compositor.frame import TIMER_SLACK, Frame
from lcdui._compositor.glass import Glass
from lcdui._concurrency import Wakeup, run_in_thread
from lcdui._driver.backend import Backend, Owner
from lcdui._errors import describe
from lcdui._specs.devices import DisplayDevice, DisplayKind
from lcdui._text.glyph import names_in
from lcdui._wiring.board import Board
from lcdui._wiring.link import UNLIT, Light

_LONGEST_CALL = 10.0
_PATIENCE = 0.5  # How long a refresh gives way to input.
_MOST_EARLY = 1.0  # The time between two frames of a clock.


class DeviceBackend(Backend):
    longest_retry = 0.5

    def __init__(self, spec: DisplayKind, board: Board) -> None:
        super().__init__(spec._panel())
        self._spec, self._board, self._can = spec, board, spec.abilities()
        self.can_dim = self._can.light == "dimmed"
        self.has_cursor = self._can.cursor
        self._device: DisplayDevice | None = None
        self._latest: DisplayDevice | None = None  # It stays when that is closed.
        self._opened = Wakeup()
        self._listening = anyio.CancelScope()
        self._shown: Glass | None = None
        self._refresh_at = math.inf

    async def connect(self) -> None:
        await self.close()
        try:
            self._device = device = self._board.device_for(self._spec)
        except Exception as error:
            raise OSError(describe(error)) from error
        device._take_over(self._latest or device)
        self._latest = device
        device.on_key = lambda name, down: self.on_key(name, down) if self.on_key else None
        await _call(device.open)
        self._start_refresh(anyio.current_time())
        self._opened.set()

    async def show(
        self, frame: Frame, light: Light, *, urgent: bool, input_waits: Callable[[], bool]
    ) -> None:
        if light is UNLIT and self._device and self._device._saves_light():
            return  # To go dark until the first frame would cost two writes at every start.
        if self._device and (glass := self._glass(frame, light)) != self._shown:
            self._device.input_waits, self._shown = input_waits, None
            await _call_whole(self._device.show, glass)
            self._shown = None if input_waits() else glass

    def _glass(self, frame: Frame, light: Light) -> Glass:
        if (cursor := frame.cursor) and not self.has_cursor:
            cells = list(frame.cells)
            mark = "_" if "_" in self.panel.rom.codes else "."
            cells[cursor.cell] = mark if cells[cursor.cell] == " " else cells[cursor.cell]
            frame = Frame(frame.columns, cells)
        self.compositor.compose(frame)
        codes, cgram = self.compositor.contents()
        names = names_in(frame.cells)
        return Glass(
            tuple(codes), cgram, frame.cursor, light.rgb, self.panel, names, leds=light.leds
        )

    @property
    def upkeep_due(self) -> float:
        return self._refresh_at

    async def upkeep(self, now: float, *, urgent: bool, behind: bool) -> bool:
        # One that is nearly due goes with a frame, which saves it a wake-up and a composing.
        early = min(_MOST_EARLY, self._spec.refresh / 5) if behind else 0.0
        due = self._refresh_at + (_PATIENCE if urgent else -early)
        if self._device is None or now + TIMER_SLACK < due:
            return False
        self._start_refresh(max(now, self._refresh_at))
        self.compositor.relax()
        await _call_whole(self._device.refresh)
        return True

    def _start_refresh(self, now: float) -> None:
        self._shown, self._refresh_at = None, now + (self._spec.refresh or math.inf)

    async def attend(self, owner: Owner) -> None:
        while True:
            await self._opened.wait()
            with anyio.CancelScope() as self._listening:
                try:
                    if self._device:
                        await _call(self._device.listen)
                except OSError as error:
                    if not self._listening.cancel_called:  # Or else it was closed on purpose.
                        owner.lose(error)

    async def explain(self, error: OSError) -> str:
        return f"cannot reach the {self._spec.kind}: {describe(error)}"

    async def close(self) -> None:
        device, self._device = self._device, None
        self._listening.cancel()
        if device:
            for key in self._spec._key_map():  # One that was down would repeat for ever.
                device.on_key(key, False)
            with suppress(OSError):
                await _call_whole(device.close)


async def _call_whole(method: Callable[..., Any], *args: object) -> None:
    """Cancelled in the middle of a command, the panel would take what follows for its rest."""
    deadline = asyncio.get_running_loop().time() + _LONGEST_CALL
    with anyio.CancelScope(deadline=deadline, shield=True) as scope:
        await _call(method, *args)
    if scope.cancelled_caught:
        raise TimeoutError


async def _call(method: Callable[..., Any], *args: object) -> None:
    """Libraries have error classes of their own, and each means that the panel is away."""
    try:
        await (method(*args) if is_async(method) else run_in_thread(lambda: method(*args)))
    except OSError:
        raise
    except Exception as error:
        raise OSError(describe(error)) from error
