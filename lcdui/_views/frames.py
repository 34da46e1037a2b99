"""Follow the glass from frame to frame, never looking while one is half sent."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from lcdui._compositor.glass import Glass
from lcdui._driver.states import State
from lcdui._views.monitor import Monitor


@contextmanager
def whole_frames(monitor: Monitor, on_change: Callable[[Glass], None]) -> Iterator[None]:
    """Report each new look of the glass, be it from a frame or from a fault."""
    driver, seen = monitor.driver, monitor.glass()

    def look() -> None:
        nonlocal seen
        if (glass := monitor.glass()) != seen:
            seen = glass
            on_change(glass)

    def after_transfer() -> None:
        if driver.state is not State.BEHIND:  # Or input has cut the frame short.
            look()

    def after_fault() -> None:
        if driver.is_settled:
            look()

    with ExitStack() as stack:
        stack.callback(look)
        stack.enter_context(driver.listeners.add(after_transfer))
        if monitor.emulator:
            stack.enter_context(monitor.emulator._board.listeners.add(after_fault))
        yield
