"""Work a running app from another program, as `lcdui ctl` does. It imports little."""

import json
import socket
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from lcdui._errors import LcduiError, describe
from lcdui._remote import place

__all__ = ["send"]

_PATIENCE = 10.0


def send(command: str, *, app: str | None = None, **fields: object) -> Iterator[Any]:
    """Yield the app's answer, or for "watch" each one. A refusal raises LcduiError.

    `app` is needed only if several run. Nothing is sent until the first answer is asked for.
    """
    request = json.dumps({"command": command, **fields}).encode() + b"\n"
    try:
        with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as answers:
            connection.settimeout(_PATIENCE)
            place.at(_socket_of(app), connection.connect)
            with suppress(ConnectionError):  # If it has refused already, it has said why.
                connection.sendall(request)
            for line in answers:
                if not line.endswith(b"\n"):
                    break
                if "error" in (answer := json.loads(line)):
                    raise LcduiError(answer["error"])
                yield answer["result"]
                if command != "watch":
                    return
                connection.settimeout(None)
    except (TimeoutError, BlockingIOError):
        raise LcduiError("the app does not answer; see whether it is stuck") from None
    except OSError as error:
        raise LcduiError(f"the app cannot be reached: {describe(error)}") from None
    raise LcduiError("the app has stopped")


def _socket_of(name: str | None) -> str:
    apps = place.running_apps()
    if not apps:
        raise LcduiError("no app of this user is listening; start one with --control")
    if name is None and len(apps) == 1:
        return apps.popitem()[1]
    if name in apps:
        return apps[name]
    problem = "several apps are running" if name is None else f"no app is called {name!r}"
    raise LcduiError(f"{problem}; give --app and one of: {', '.join(apps)}")
