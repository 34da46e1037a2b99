"""One run under `--reload`: the file itself, or a panel that shows why it failed."""

import asyncio
import json
import logging
import os
import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from typing import Any

from lcdui import App, LcduiError, Screen
from lcdui.apps._commands.flags import launching
from lcdui.apps._commands.run import run_file
from lcdui.apps._printable import printable_lines
from lcdui.apps._run.reload import stamp
from lcdui.apps._run.script import ScriptError, where
from lcdui.toolkit import without_secrets
from lcdui.widgets import Label

_INTERRUPTED = 130
_LONGEST_ERROR = 1000
_BEAT = 0.3
_MOST_STOP_NEWS = 200  # A minute of them.
_ABOVE_OTHER_ALERTS = 1_000_000
# An error's panel is not the app. To a broker it would be a second device, or one with no entities.
_NO_ITEMS = {"mqtt": None, "control": False, "control_name": None}


class _Reporter:
    """Tells the supervisor what to watch, and shows where a callback failed."""

    def __init__(self, pipe: int, file: str) -> None:
        self._pipe = pipe
        self._folder = Path(file).resolve().parent
        self._app: App | None = None
        self._shown: Screen | None = None
        os.set_inheritable(pipe, False)

    def tell(self, **news: object) -> None:
        with suppress(OSError):
            os.write(self._pipe, json.dumps(news).encode() + b"\n")

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        """Sees each import before it can fail, even that of a module which is yet to be written."""
        spec = PathFinder.find_spec(name, path)
        missing = Path(next(iter(path or [str(self._folder)])), f"{name.rpartition('.')[2]}.py")
        file = Path(spec.origin) if spec and spec.origin else missing
        if file.is_relative_to(self._folder) and "site-packages" not in file.parts:
            self.tell(stamps={str(file): stamp(str(file))})

    def note_start(self, app: App) -> None:
        self._app = app
        self.tell(panel={"display": str(app.display.spec), "simulate": app.display.simulated})
        self._tell_if_stopping(app, times_left=_MOST_STOP_NEWS)

    def _tell_if_stopping(self, app: App, times_left: int) -> None:
        """It is a timer on the loop, so an app that blocks the loop gets no extra time."""
        if app.stopping:
            self.tell(stopping=True)
        if times_left := times_left - app.stopping:
            asyncio.get_running_loop().call_later(_BEAT, self._tell_if_stopping, app, times_left)

    def filter(self, record: logging.LogRecord) -> bool:
        error = record.exc_info[1] if record.exc_info else None
        if error and self._app and where(error) and (self._shown is None or self._shown.closed):
            self._shown = self._app.alert(_in_brief(error), priority=_ABOVE_OTHER_ALERTS)
        return True


def _in_brief(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    message = error.msg if isinstance(error, SyntaxError) else without_secrets(error)
    what = ": ".join(filter(None, [type(error).__name__, message]))
    return "\n".join(filter(None, [where(error), what]))[:_LONGEST_ERROR]


def _run(flags: Namespace, reporter: _Reporter) -> int:
    sys.meta_path.insert(0, reporter)
    logging.getLogger("lcdui").addFilter(reporter)
    try:
        run_file(flags, reporter.note_start)
    except ScriptError as failure:
        reporter.tell(error=_in_brief(failure.error))
        failure.print()
        return 1
    except LcduiError as error:
        brief = str(error).replace(f"{flags.file}: ", f"{Path(flags.file).name}\n", 1)
        reporter.tell(error=brief[:_LONGEST_ERROR])
        raise
    except SystemExit as exit:
        if isinstance(exit.code, str):
            reporter.tell(error=f"{where(exit) or Path(flags.file).name}\n{exit.code}")
        raise
    return 0


def _follow(parent: int) -> None:
    """Were the supervisor killed, nothing would ever end this process."""
    while os.getppid() == parent:
        time.sleep(1)
    os.kill(os.getpid(), signal.SIGTERM)


def main(job: dict[str, Any]) -> int:
    flags = Namespace(**job["flags"])
    threading.Thread(target=_follow, args=[job["parent"]], daemon=True).start()
    try:
        if job["error"] is None:
            return _run(flags, _Reporter(job["pipe"], flags.file))
        with launching(Namespace(**job["flags"] | job["panel"] | _NO_ITEMS)):
            app = App(Label(), sleep_after=None)
            app.alert(job["error"], cancellable=False)
            app.run()
    except LcduiError as error:
        if str(error) != job["error"]:
            print("lcdui:", printable_lines(str(error)), file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    try:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        sys.exit(main(json.loads(sys.argv[1])))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
