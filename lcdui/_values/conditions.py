"""Arguments that say yes or no: a boolean, a feed, or a quick function."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from lcdui._checks import is_async, require_function
from lcdui._values.feed import Feed

T = TypeVar("T")
Condition: TypeAlias = bool | Feed[Any] | Callable[[], object]

RECHECK = 0.5  # Nothing says when a function's answer changes, unless it reads only pushed feeds.


def require_condition(given: Any, role: str) -> Condition:
    if isinstance(given, bool | Feed):
        return given
    if not callable(given):
        advice = "give True, False, a feed or a function, such as lambda: item.value"
        raise TypeError(f"{role} cannot be a {type(given).__name__}; {advice}")
    if is_async(given):
        raise TypeError(f"{role} is async; give a plain, quick function, or a Feed of it")
    require_function(given, role)
    return given  # type: ignore[no-any-return]


def as_feed(given: T | Feed[T] | Callable[[], T]) -> Feed[T]:
    """For a watcher. A function is asked as the feeds that it reads change, and by the clock."""
    if isinstance(given, Feed):
        return given
    if callable(given):
        return Feed(_tick, every=RECHECK).map(lambda _: given())
    constant = Feed[T]()
    constant.put(given)
    return constant


async def _tick() -> None:
    pass
