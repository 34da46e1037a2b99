"""The simulator's face: an emulated panel in the terminal, worked from the keyboard."""

import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from lcdui._compositor.glass import Glass
from lcdui._views.frames import whole_frames
from lcdui._views.monitor import Monitor
from lcdui._views.terminal.console import Console, Seat
from lcdui._views.terminal.page import input_hint, key_hint
from lcdui._views.terminal.plain import Printer
from lcdui._views.terminal.style import Style


@asynccontextmanager
async def show_in_terminal(monitor: Monitor, url: str | None) -> AsyncIterator[None]:
    """Show the panel for this block. `url` is where a browser can see it too."""
    controls = monitor.controls
    seat = Seat(monitor.glass(), url, controls)

    def draw(glass: Glass) -> None:
        seat.glass = glass
        console.refresh()

    async with AsyncExitStack() as stack:
        console = Console.join(seat)
        stack.callback(console.leave, seat)
        if console.screen:
            stack.push_async_callback(console.screen.catch_up)
            stack.enter_context(whole_frames(monitor, draw))
        else:
            if controls and console.keyboard and console.keyboard.is_terminal:
                print(key_hint(Style(unicode=False), 80), file=sys.stderr)
                if seat.names:
                    print(input_hint(seat.names, None, Style(unicode=False), 80), file=sys.stderr)
            printer = Printer(controls.quit if controls else None)
            await stack.enter_async_context(printer.running(monitor.glass))
            stack.enter_context(whole_frames(monitor, printer.show))
        yield
