"""Decide which hardware a program means, and bring it up.

A launcher's options come first, then the program's own arguments, then the environment. With none
of them the panel is simulated. Hardware that is named but absent is an error.
"""

import asyncio
import os
import sys
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING

import anyio

from lcdui._concurrency import background_tasks
from lcdui._driver.display import Display
from lcdui._driver.driver import Driver
from lcdui._errors import LcduiError, SpecError, install_command
from lcdui._input.inbox import Controls
from lcdui._specs.displays import parse_display
from lcdui._specs.inputs import InputSpec, parse_input
from lcdui._specs.panel import DisplaySpec
from lcdui._specs.spec import check_pins
from lcdui._wiring.board import Board

if TYPE_CHECKING:
    from lcdui._app.app import App
    from lcdui._emulator.emulator import Emulator

    DisplayLike = str | DisplaySpec | Emulator

InputsLike = Sequence[str | InputSpec] | str | InputSpec
_LAST_FRAME_TIMEOUT = 1.0


@dataclass(frozen=True)
class Options:
    display: "DisplayLike | None" = None
    inputs: InputsLike | None = None
    simulate: bool = False
    web: str | None = None
    state: "str | os.PathLike[str] | None" = None
    on_start: "Callable[[App], object] | None" = None


_options: ContextVar[Options] = ContextVar("lcdui options", default=Options())  # noqa: B039


@contextmanager
def launch_options(
    *,
    display: "DisplayLike | None" = None,
    inputs: InputsLike | None = None,
    simulate: bool = False,
    web: str | None = None,
    state: "str | os.PathLike[str] | None" = None,
    on_start: "Callable[[App], object] | None" = None,
) -> Iterator[None]:
    """Override what apps started in this block name themselves, as the command's flags do.

    `web` is where the browser panel listens: "" for the default, "PORT" or "HOST:PORT".
    `on_start` is called on the event loop with each app, once its hardware is up.
    """
    token = _options.set(Options(display, inputs, simulate, web, state, on_start))
    try:
        yield
    finally:
        _options.reset(token)


def current_options() -> Options:
    return _options.get()


@dataclass(frozen=True)
class Hardware:
    display: DisplaySpec
    inputs: list[InputSpec]
    emulator: "Emulator | None"
    emulated_inputs: bool
    in_terminal: bool
    web: str | None


def parse_inputs(inputs: InputsLike) -> list[InputSpec]:
    if isinstance(inputs, str):
        inputs = [part for part in inputs.split(";") if part.strip()]
    return [inputs] if isinstance(inputs, InputSpec) else [parse_input(each) for each in inputs]


def choose_hardware(display: "DisplayLike | None", inputs: InputsLike | None) -> Hardware:
    options = current_options()
    display = options.display if options.display is not None else display
    inputs = options.inputs if options.inputs is not None else inputs
    if display is None and (named := os.environ.get("LCDUI_DISPLAY", "").strip()):
        with _blaming("LCDUI_DISPLAY"):
            display = parse_display(named)
    if inputs is None:
        with _blaming("LCDUI_INPUT"):
            inputs = parse_inputs(os.environ.get("LCDUI_INPUT", ""))

    is_named = isinstance(display, str | DisplaySpec)
    emulator = None
    if isinstance(display, str | DisplaySpec) and not options.simulate:
        spec = parse_display(display)
    else:
        from lcdui._emulator.emulator import DEFAULT_DISPLAY, Emulator  # Not needed on a Pi.

        display = DEFAULT_DISPLAY if display is None else display
        emulator = display if isinstance(display, Emulator) else Emulator(display)
        spec = emulator.spec
    is_callers = emulator is not None and emulator is display
    specs = parse_inputs(inputs)
    check_pins([spec, *specs])
    return Hardware(
        display=spec,
        inputs=specs,
        emulator=emulator,
        emulated_inputs=options.simulate or is_callers,
        in_terminal=not is_callers and (options.simulate or not is_named),
        web=options.web,
    )


@contextmanager
def _blaming(variable: str) -> Iterator[None]:
    try:
        yield
    except SpecError as error:
        raise SpecError(f"in {variable}: {error}") from None


@asynccontextmanager
async def open_driver(hardware: Hardware) -> AsyncIterator[Driver]:
    """A driver that has started its panel. It paints nothing until `driving`."""
    driver = Driver(hardware.display, hardware.emulator._board if hardware.emulator else Board())
    try:
        await driver.start()
        yield driver
    finally:
        await driver.close()


@asynccontextmanager
async def driving(
    driver: Driver, hardware: Hardware, controls: Controls | None = None
) -> AsyncIterator[None]:
    """Run the driver and any views. However the block ends, its last frame reaches the glass."""
    async with AsyncExitStack() as stack:
        if hardware.in_terminal or hardware.web is not None:
            await _open_views(stack, driver, hardware, controls)
        tasks = await stack.enter_async_context(background_tasks())
        life, spare_life = anyio.CancelScope(shield=True), anyio.CancelScope(shield=True)

        async def drive(life: anyio.CancelScope) -> None:
            with life:
                await driver.run()

        tasks.start_soon(drive, life)
        try:
            yield
        finally:
            try:
                with anyio.move_on_after(_LAST_FRAME_TIMEOUT, shield=True):
                    await driver.flush(if_running=True)
                    # As it ends, `asyncio.run` cancels every task, and the driver's with them.
                    if driver._stopped and isinstance(sys.exception(), asyncio.CancelledError):
                        driver._stopped = False
                        tasks.start_soon(drive, spare_life)
                        await driver.flush()
            finally:
                life.cancel()
                spare_life.cancel()


async def _open_views(
    stack: AsyncExitStack, driver: Driver, hardware: Hardware, controls: Controls | None
) -> None:
    from lcdui._views.monitor import Monitor

    monitor = Monitor(driver, hardware.emulator, controls)
    url = None
    if hardware.web is not None:
        try:
            from lcdui._views.web import serve_web
        except ModuleNotFoundError as error:
            raise LcduiError(
                f"the browser panel needs {error.name}; run {install_command('web')}"
            ) from None
        url = await stack.enter_async_context(serve_web(monitor, hardware.web))
    if hardware.in_terminal:
        from lcdui._views.terminal import show_in_terminal

        await stack.enter_async_context(show_in_terminal(monitor, url))


@asynccontextmanager
async def open_display(spec: "DisplayLike | None" = None) -> AsyncIterator[Display]:
    """Open a panel for plain text. What was last shown stays on the glass afterwards.

    With no `spec` it is the one in LCDUI_DISPLAY, or else the simulator.
    """
    async with display_on(choose_hardware(spec, [])) as display:
        yield display


@asynccontextmanager
async def display_on(hardware: Hardware) -> AsyncIterator[Display]:
    async with open_driver(hardware) as driver:
        display = Display(driver)
        async with driving(driver, hardware):
            yield display
