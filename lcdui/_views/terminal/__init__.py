"""The simulator's face: an emulated panel in the terminal, worked from the keyboard."""

import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from lcdui._views.monitor import Monitor
from lcdui._views.terminal.console import Console, Seat
from lcdui._views.terminal.page import key_hint
from lcdui._views.terminal.plain import Printer
from lcdui._views.terminal.style import Style


@asynccontextmanager
async def show_in_terminal(monitor: Monitor, url: str | None) -> AsyncIterator[None]:
    """Show the panel for this block. `url` is where a browser can see it too."""
    driver, controls = monitor.driver, monitor.controls
    seat = Seat(monitor.glass(), url, controls)
    printer = None

    def look() -> None:
        if (glass := monitor.glass()) != seat.glass:
            seat.glass = glass
            console.refresh()
            if printer:
                printer.show(glass)

    def after_transfer() -> None:
        if not (driver.connected and driver._unfinished):  # Or input has cut the frame short.
            look()

    def after_fault() -> None:
        if driver.is_settled:
            look()

    async with AsyncExitStack() as stack:
        console = Console.join(seat)
        stack.callback(console.leave, seat)
        stack.callback(look)
        if console.screen is None:
            if console.keyboard and console.keyboard.is_terminal and controls:
                print(key_hint(Style(unicode=False), 80), file=sys.stderr)
            printer = Printer(controls.quit if controls else None)
            await stack.enter_async_context(printer.running(monitor.glass))
        stack.enter_context(driver.listeners.add(after_transfer))
        if monitor.emulator:
            stack.enter_context(monitor.emulator._board.listeners.add(after_fault))
        yield
