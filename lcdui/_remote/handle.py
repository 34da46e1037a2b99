"""An item as a remote holds it. It keeps no value of its own."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, Protocol

from lcdui._phrases import phrase


class Lock(Protocol):
    """A PIN."""

    @property
    def stamp(self) -> object:
        """It changes with the PIN, and is None while none is set."""

    async def try_pin(self, entered: str) -> bool: ...

    def seconds_to_wait(self) -> int: ...


class Handle:
    """What `Widget.remote_handle` returns. Its methods are called on the loop.

    `type` is menu, heading, action, reading, toggle, number, choice, multichoice, text, pin, time,
    date, ip, file or list.
    """

    type = "reading"
    key: str | None = None
    is_off = False  # No remote may see it, nor anything in it, nor another item with its key.
    is_secret = False
    is_live = False  # Its value must be fetched.
    varies = False  # Something about it is a function, which tells nobody when it changes.
    gate: Lock | None = None  # The PIN in front of a menu.
    guards: object = None  # A secret, or a menu: the widget that holds the PIN.

    def describe(self) -> dict[str, Any]:
        """JSON: `label`, `hidden`, `disabled`, and for a value its `value`, `text` and limits."""
        raise NotImplementedError

    def members(self) -> Sequence[Any]:
        """A menu's widgets. It is the same object for as long as they are the same."""
        return ()

    def set(self, value: object) -> None:
        """Change it as a person would, given JSON or text. Raises ValueError with the reason."""
        raise ValueError(phrase("it has no value to set"))

    def run(self, *, confirmed: bool) -> None:
        """Start it. Raises ValueError with the reason."""
        raise ValueError(phrase("it is not an action"))

    def latest_work(self) -> Future[Any] | None:
        """That of the last change or run, by whomever, if work goes on after `set` or `run`."""
        return None

    def barred_as(self) -> str | None:
        """For the gate: "hidden", "disabled" or None. Raises ValueError if that is not known."""
        entry = self.describe()
        return next((state for state in ("hidden", "disabled") if entry[state]), None)

    def prepare_set(self, value: object) -> Callable[[], Any]:
        """Judge a change at the gate, and return the function that makes it. Raises ValueError."""
        return partial(_work_of, self, partial(self.set, value))

    def prepare_run(self, *, confirmed: bool) -> Callable[[], Any]:
        return partial(_work_of, self, partial(self.run, confirmed=confirmed))

    async def read(self) -> None:
        """Fetch a live value once."""

    async def follow(self) -> None:
        """Keep a live value up to date."""


def _work_of(handle: Handle, act: Callable[[], object]) -> object:
    before, result = handle.latest_work(), act()
    return result if (work := handle.latest_work()) is before else work
