"""Which feeds a piece of code reads, and who is interested in them.

Reading a feed notes it in the innermost `Reads`. That is how the glass, a remote and the gate
each learn what they depend on, without knowing the widgets or functions in between.
"""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from contextvars import ContextVar, Token
from itertools import count
from typing import Any, Protocol, Self

from lcdui._concurrency import Wakeup, steady_clock

RECENT = 2.0  # Seconds for which an answer is good enough for the gate, unless it asks for better.

running_app: ContextVar[Any] = ContextVar("lcdui app", default=None)
current_reads: "ContextVar[Reads | None]" = ContextVar("lcdui reads", default=None)
next_number = count(1).__next__


class Moment:
    """A time, with a number that puts it in order although the clock may not have moved."""

    __slots__ = ("number", "time")

    def __init__(self) -> None:
        self.number, self.time = next_number(), steady_clock.now()


class Dependency(Protocol):
    """Where a feed's answers come from."""

    changed: int  # The number of the moment at which its answer last changed.
    is_polled: bool

    @property
    def is_lacking(self) -> bool: ...
    @property
    def answer(self) -> Any: ...
    def want(self, interest: "Interest") -> None: ...
    def unwant(self, interest: "Interest") -> None: ...
    def hurry(self, asked: Moment) -> None: ...
    def is_fresh(self, asked: Moment, within: float) -> bool: ...


Needs = Mapping[Dependency, float]  # For each, how many seconds old its answer may be.


class Reads:
    """Notes the feeds that are read in its block, and passes them on to the enclosing one.

    `within` is how many seconds old their answers may be at the gate; with 0 they are read again.
    What is read `apart` is not passed on, so it is not kept fresh for whoever is asking.
    """

    __slots__ = ("_began", "_doubts", "_needs", "_outer", "_token", "_unknown", "_within")

    def __init__(self, *, within: float | None = None, apart: bool = False) -> None:
        self._outer = outer = None if apart else current_reads.get()
        self._within: float = (outer._within if outer else RECENT) if within is None else within
        self._needs: dict[Dependency, float] = {}
        self._unknown: dict[Dependency, BaseException] = {}
        self._doubts: dict[int, str] = {}  # Reasons, by the id of the item that each is about.
        self._began = next_number()

    def __enter__(self) -> Self:
        self._token: Token[Reads | None] = current_reads.set(self)
        return self

    def __exit__(self, *details: object) -> None:
        current_reads.reset(self._token)
        if self._needs and (outer := self._outer):
            for dependency, within in self._needs.items():
                outer._note(dependency, within)
            outer._doubts |= self._doubts

    @property
    def unknown(self) -> BaseException | None:
        """Why a feed's value, which was read in this very block, was not known."""
        return next(iter(self._unknown.values()), None)

    @property
    def is_pushed(self) -> bool:
        """Whether feeds were read, and each of them announces its changes as they happen."""
        return bool(self._needs) and not any(each.is_polled for each in self._needs)

    @property
    def has_failed(self) -> bool:
        """Whether `unknown` is a failure, and not a value that is merely old or still to come."""
        return any(not each.is_lacking for each in self._unknown)

    @staticmethod
    def doubt(item: object, reason: str) -> None:
        """Say that an item's value may be drawn, but not relied on until a feed has changed."""
        if reads := current_reads.get():
            reads._doubts[id(item)] = reason

    def doubt_beside(self, item: object) -> str | None:
        """Why some value that was read cannot be relied on. The item's own does not count."""
        return next((why for whose, why in self._doubts.items() if whose != id(item)), None)

    def _note(self, dependency: Dependency, within: float) -> None:
        self._needs[dependency] = min(within, self._needs.get(dependency, within))


class Interest:
    """Keeps some feeds running on behalf of an app, which may be None. It belongs to the loop.

    `changed` is called, from any thread, when one of them has a new answer. A stop ends the
    interest, unless it `may_be_clean_up` and was made during that stop.
    """

    def __init__(
        self, app: Any, changed: Callable[[], None], *, may_be_clean_up: bool = False
    ) -> None:
        self.app, self.changed = app, changed
        self._is_clean_up = may_be_clean_up and app is not None and app.stopping
        self._followed: set[Dependency] = set()

    @property
    def is_active(self) -> bool:
        return self.app is None or self._is_clean_up or not self.app.stopping

    def follow(self, dependencies: Iterable[Dependency]) -> None:
        """Want these, and no others."""
        before, self._followed = self._followed, set(dependencies)
        for dependency in self._followed - before:
            dependency.want(self)
        for dependency in before - self._followed:
            dependency.unwant(self)

    def follow_reads(self, reads: Reads) -> None:
        if reads._needs or self._followed:
            new = reads._needs.keys() - self._followed
            self.follow(reads._needs)
            if any(each.changed > reads._began for each in new):  # A thread came in between.
                self.changed()

    def hurry(self, reads: Reads, asked: Moment) -> None:
        """Follow what was read, and have whatever of it is too old fetched now."""
        self.follow_reads(reads)
        for dependency in too_old(reads._needs, asked):
            dependency.hurry(asked)

    def close(self) -> None:
        self.follow(())


def too_old(needs: Needs, asked: Moment) -> list[Dependency]:
    return [each for each, within in needs.items() if not each.is_fresh(asked, within)]


async def refresh(needs: Needs, asked: Moment, app: Any) -> None:
    """Return once each has an answer that is fresh enough. A failure is an answer too."""
    wakeup = Wakeup()
    with closing(Interest(app, wakeup.set, may_be_clean_up=True)) as interest:
        while old := too_old(needs, asked):
            interest.follow(needs)
            for dependency in old:
                dependency.hurry(asked)
            await wakeup.wait()


def is_on_a_loop() -> bool:
    try:
        return bool(asyncio.get_running_loop())
    except RuntimeError:
        return False
