"""Search for a `match` in a process of its own.

A pattern that backtracks can take minutes. `re` keeps the GIL meanwhile, so even in a thread it
would freeze the panel. One helper serves every search, and ends when this process does.
"""

import atexit
import json
import re
import sys
import threading
from contextlib import suppress
from subprocess import PIPE, Popen

from lcdui.apps.kiosk._problems import quoted
from lcdui.toolkit import Caller

_LONGEST_SEARCH = 1.0  # Seconds of processor time.
_HELPER = f"""
import json, re, signal, sys
signal.signal(signal.SIGVTALRM, signal.default_int_handler)
for line in sys.stdin:
    pattern, flags, text = json.loads(line)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, {_LONGEST_SEARCH})
        found = re.search(pattern, text, flags)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        print(json.dumps(found.regs if found else []), flush=True)
    except KeyboardInterrupt:
        print("null", flush=True)
"""

_helpers: list[Popen[str]] = []
_turn = threading.Lock()  # Each search waits for its answer in a thread.


async def search(pattern: re.Pattern[str], text: str) -> list[list[int]]:
    """The spans of the whole match and of each group, or none. ValueError if it takes too long."""
    try:
        spans = await Caller()(_ask, json.dumps([pattern.pattern, pattern.flags, text]))
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot search for {quoted(pattern.pattern)}: {error}") from None
    if spans is None:
        raise ValueError(f"{quoted(pattern.pattern)} takes too long; use a simpler match")
    return list(spans)


def _ask(request: str) -> list[list[int]] | None:
    with _turn:
        if not _helpers or _helpers[0].poll() is not None:
            _end_helper()
            command = [sys.executable, "-I", "-S", "-W", "ignore", "-c", _HELPER]
            _helpers.append(
                Popen(command, stdin=PIPE, stdout=PIPE, text=True, start_new_session=True)
            )
        helper = _helpers[0]
        assert helper.stdin and helper.stdout
        print(request, file=helper.stdin, flush=True)
        return json.loads(helper.stdout.readline())  # type: ignore[no-any-return]


@atexit.register
def _end_helper() -> None:
    while _helpers:
        with suppress(OSError), _helpers.pop() as helper:
            helper.kill()
