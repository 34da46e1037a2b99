"""The main knob, where it turns a setting on the home screen."""

from collections.abc import Callable
from typing import Any

from lcdui._app.widget import Widget
from lcdui._values.gate import pass_gate


def require_setting(candidate: object) -> Widget:
    if isinstance(candidate, Widget) and all(hasattr(candidate, n) for n in ("operate", "change")):
        return candidate
    kind = type(candidate).__name__
    raise TypeError(f"knob is a setting, such as a Number or a Choice, not {kind}")


def keeps_the_knob(focus: Widget | None) -> bool:
    """Whether it is a menu or an open editor, neither of which can be worked without turning."""
    return hasattr(type(focus), "selected") or bool(getattr(focus, "editing", False))


def way_back(setting: Any) -> Callable[[], None]:
    """Note a setting's value just before a detent. Returns a function that restores it.

    Turning back would not do: the detent may have met a limit, or left a value between two steps.
    Both halves queue at the gate, so they keep their places beside a detent that waits there.
    """
    noted: list[tuple[object, str]] = []

    def state() -> tuple[object, str]:
        return setting.value, setting.summary()  # A change shows before the machine has taken it.

    def judge_note() -> Callable[[], None]:
        before = state()
        return lambda: noted.append(before)

    def restore() -> None:
        if noted and noted[0] != state():
            setting.change(noted[0][0])

    def ask(judge: Callable[[], Callable[[], None]]) -> None:
        pass_gate(setting.app, setting, judge, lambda refusal: None)  # The detent tells of one.

    ask(judge_note)
    return lambda: ask(lambda: restore)
