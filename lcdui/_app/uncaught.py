"""A wrong address or a loose wire is no bug, and a traceback would only bury the advice."""

import sys
from types import TracebackType

_expected: BaseException | None = None


def end_in_one_line(expected: BaseException) -> None:
    """Should nobody catch this error, print only its message. `python -X dev` shows it all."""
    global _expected
    if sys.excepthook in (sys.__excepthook__, _hook) and not sys.flags.dev_mode:
        _expected, sys.excepthook = expected, _hook


def _hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if error is _expected:
        print(f"{kind.__name__}: {error}", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)
