"""Keep the glass equal to the latest frame, whatever happens to the panel or its bus.

The driver asks for a frame when it is ready for one, so nothing queues up. What a failed write
left behind is unknown, so it resyncs and repaints, and never resends.
"""

import logging
import math
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from functools import partial
from typing import TypeVar

import anyio

from lcdui._compositor.canvas import Sheet
from lcdui._compositor.compositor import Compositor
from lcdui._compositor.frame import TIMER_SLACK, Frame
from lcdui._concurrency import Listeners, Wakeup
from lcdui._controller.instructions import Step, in_bursts
from lcdui._driver.schedule import Backoff, FrameRate, Refresh
from lcdui._errors import HardwareError, describe
from lcdui._specs.panel import DisplaySpec
from lcdui._text.charset import charset_for
from lcdui._wiring import link_for
from lcdui._wiring.board import Board, Job
from lcdui._wiring.link import Light, LostStep

log = logging.getLogger("lcdui")
T = TypeVar("T")


class Driver:
    def __init__(self, spec: DisplaySpec, board: Board) -> None:
        self.spec = spec
        self.board = board
        self.panel = spec._panel()
        self.link = link_for(spec, self.panel, board)
        self.charset = charset_for(self.panel.rom)
        self.compositor = Compositor(self.panel.geometry, self.charset)
        self.frame = self.blank_frame()
        self.paint: Callable[[], Frame] = self.blank_frame
        self.light = Light()
        self.dark = False  # A screen saver's say, which leaves `light` as the user set it.
        self.connected = False
        self.busy_seconds = 0.0
        self.unwatched_until = -math.inf  # A test's fast-forward: only real changes are painted.
        self.listeners = Listeners()  # Told after each use of the bus.

        self._wakeup = Wakeup()
        self._turn = anyio.Lock(fast_acquire=True)
        self._rate, self._backoff, self._refresh = FrameRate(), Backoff(), Refresh(spec.refresh)
        self._dirty = self._urgent = self._unfinished = self._stopped = False
        self._lost_step = self._reported_down = self._ever_started = self._hastened = False
        self._light_sent: Light | None = Light()
        self._flushed: anyio.Event | None = None  # For callers whose frame is not yet painted.
        self._in_flight: list[anyio.Event] = []

    def blank_frame(self) -> Frame:
        geometry = self.panel.geometry
        return Frame(geometry.columns, [" "] * len(geometry.places))

    def blank_sheet(self) -> Sheet:
        return Sheet(self.blank_frame(), self.charset, self._wakeup.now(), self.panel.pace)

    @property
    def shown_light(self) -> Light:
        return self.light._replace(level=0.0) if self.dark else self.light

    @property
    def display_on(self) -> bool:
        """An OLED has no backlight to put out, so its display goes off instead."""
        return self.shown_light.level > 0 or not self.panel.chip.is_oled

    @property
    def is_settled(self) -> bool:
        """Whether the glass is as right as it can be made."""
        unsent = self.connected and (self._unfinished or self._lost_step)
        return not (self._dirty or unsent or self._turn.locked())

    def request(self, *, urgent: bool = False) -> None:
        """Ask for a frame, from any thread. An urgent one answers input, and cuts in."""
        if urgent or not self._dirty:
            self._dirty = True
            if urgent:
                self._urgent = True
            self._wakeup.set()

    def refresh_now(self) -> None:
        """Send the chip's set-up again. From any thread."""
        self._hastened = True
        self._wakeup.set()

    async def flush(self, *, if_running: bool = False) -> None:
        """Return when all changes so far are on the glass, or the panel is known to be away."""
        if self._stopped and if_running:
            return
        if self._stopped:
            raise HardwareError("the display is closed; use it inside its `async with` block")
        flushed = self._flushed = self._flushed or anyio.Event()
        self._dirty = True
        self._wakeup.set()
        await flushed.wait()

    async def start(self) -> None:
        try:
            await self._connect()
        except OSError as error:
            reason = await self.board.call(partial(self.link.explain, error))
            if not self.spec.wait:
                raise HardwareError(reason) from error
            self._fail(f"waiting for the panel: {reason}")
        else:
            self._unfinished = True

    async def run(self) -> None:
        try:
            while True:
                await self._wakeup.wait(self._next_turn())
                async with self._turn:
                    await self._take_turn()
        finally:
            self._stopped = True
            self._in_flight += filter(None, [self._flushed])
            self._release_waiters()

    async def close(self) -> None:
        with anyio.CancelScope(shield=True):
            await self.board.call(self.link.close)
        self.connected = False

    async def poll(self, read: Callable[[], T]) -> T | None:
        """Use the bus between frames. Gives None while the panel is away."""
        async with self._turn:
            if self.connected:
                try:
                    return await self.board.call(read)
                except OSError as error:
                    self._lose(error)
        return None

    @asynccontextmanager
    async def lend(self) -> AsyncIterator[None]:
        """Hold off frames while someone else instructs the controller, then repaint."""
        async with self._turn:
            try:
                yield
            finally:
                self._lost_step = True
                self.request()

    def _next_turn(self) -> float:
        if self._flushed or self._urgent:
            return -math.inf
        animation = max(self.frame.expires, self.unwatched_until)
        frame = max(-math.inf if self._dirty else animation, self._rate.allowed_at)
        if not self.connected:
            return min(frame, self._backoff.retry_at)
        if self._unfinished or self._lost_step:
            return -math.inf
        return min(frame, max(self._refresh.due, self.unwatched_until))

    async def _take_turn(self) -> None:
        now = self._wakeup.now()
        urgent, self._urgent = self._urgent, False
        if self._hastened:
            self._hastened = False
            self._refresh.hasten(now)
        self._repaint_if_due(now, urgent)
        try:
            if not self.connected:
                if now + TIMER_SLACK >= self._backoff.retry_at:
                    await self._connect()
                    self._unfinished = True
            elif self._lost_step or self._refresh.wants_resync(now, urgent=urgent):
                await self._resync(now)
                self._unfinished = True
            else:
                await self._update(now, urgent)
        except LostStep:
            self._lost_step = True
        except OSError as error:
            self._lose(error)
        if self._unfinished and not self.connected:
            self._unfinished = False
            self.compositor.plan(self.frame, bridge=0)  # Not sent, but a mirror can show it.
        # One failure is usually a glitch, and worth waiting out.
        if self._backoff.failures > 1 and not self.connected:
            self._release_waiters()
        if self._wakeup.now() > now or not self.connected:
            self.listeners.notify()

    def _repaint_if_due(self, now: float, urgent: bool) -> None:
        wanted = self._dirty or now + TIMER_SLACK >= self.frame.expires
        if wanted and (urgent or self._flushed or now + TIMER_SLACK >= self._rate.allowed_at):
            self._rate.spend(now)
            self._in_flight += filter(None, [self._flushed])
            self._flushed, self._dirty = None, False
            self.frame = self.paint()
            self.board.note(self.frame.cells)
            self._unfinished = True

    async def _update(self, now: float, urgent: bool) -> None:
        has_cursor = self.frame.cursor is not None
        stale = self._refresh.next_slice(now, urgent=urgent, has_cursor=has_cursor)
        if not (stale or self._unfinished):
            return
        self.compositor.distrust(stale)
        steps = self.compositor.plan(
            self.frame, bridge=self.link.bridge, on=self.display_on, urgent=urgent
        )
        self._unfinished = False
        if steps or self.shown_light != self._light_sent:
            # Were answers to input cut short by more input, a fast spin would tear the screen.
            await self._run(self._send(steps, gives_way=not (urgent or self._in_flight)))
            self._report_up()
        if not self._unfinished:
            self._release_waiters()

    def _send(self, steps: Sequence[Step], *, gives_way: bool) -> Job:
        light = self.shown_light
        for number, burst in enumerate(in_bursts(steps, self.link.burst)):
            if number and gives_way and self._urgent:
                self._unfinished = True
                break
            self.link.send(burst)
            self.compositor.shadow.apply(burst)
            yield
        if light != self._light_sent:
            self._light_sent = None  # Until the write is known to have happened.
            self.link.set_light(light)
            self._light_sent = light
            yield

    async def _connect(self) -> None:
        def job() -> Job:
            self.link.open()
            self.board.sleep(self.panel.chip.power_time)
            yield
            self.link.reset(in_use=False)
            # After a glitch the glass is probably still right, and Clear would make it blink.
            self.link.send(self.panel.resync() if self._ever_started else self.panel.start_up())
            yield

        self.compositor.shadow.forget()
        try:
            await self._run(job())
        except LostStep:
            await self._run(job())
        if not self._ever_started:
            self.compositor.shadow.started()
        self.connected = self._ever_started = True
        self._lost_step = False
        self._refresh.start(self._wakeup.now())
        if self._backoff.failures:
            self.compositor.shadow.forget_registers()  # So that there is a write to prove it back.

    async def _resync(self, now: float) -> None:
        def job(in_use: bool) -> Job:
            self.link.reset(in_use=in_use)
            self.link.send(self.panel.resync())
            yield

        lost, self._lost_step = self._lost_step, False
        if lost:
            self.compositor.shadow.forget()
        self.compositor.shadow.forget_registers()
        self._refresh.start(now, () if lost else self.compositor.refresh_slices())
        await self._run(job(in_use=not lost))

    async def _run(self, job: Job) -> None:
        started = self._wakeup.now()
        try:
            await self.board.run(job)
        finally:
            self.busy_seconds += self._wakeup.now() - started

    def _lose(self, error: OSError) -> None:
        self._fail(f"lost the panel ({describe(error)}); trying again until it is back")

    def _fail(self, message: str) -> None:
        if not self._reported_down:
            log.warning("%s: %s", self.spec.kind, message)
        self.connected, self._reported_down = False, True
        self._backoff.fail(self._wakeup.now())
        self.request()  # A widget may show the state, if only to a mirror.

    def _report_up(self) -> None:
        self._backoff.succeed()
        if self._reported_down:
            self._reported_down = False
            log.warning("%s: the panel is connected", self.spec.kind)

    def _release_waiters(self) -> None:
        while self._in_flight:
            self._in_flight.pop().set()
