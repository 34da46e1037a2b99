"""Rebooting and shutting down, which a simulated panel only pretends to do."""

import logging
import subprocess
from typing import NamedTuple

import anyio

from lcdui import App
from lcdui.widgets import Column, Spinner, Widget

log = logging.getLogger("lcdui")

_TIMEOUT = 30.0
_GOING_DOWN = 120.0  # A computer that is still up after this long gets its panel back.


class PowerAction(NamedTuple):
    label: str
    doing: str
    verb: str


REBOOT = PowerAction("Reboot", "Rebooting", "reboot")
SHUT_DOWN = PowerAction("Shut down", "Shutting down", "poweroff")


async def carry_out(app: App, action: PowerAction) -> None:
    translated = app.root.translated
    label, doing = translated(action.label), translated(action.doing)
    if app.display.simulated:
        app.toast(translated("{label} is only simulated").format(label=label), 3)
        return
    # Beforehand, since the signal to stop can come before the command returns.
    farewell, app.farewell = app.farewell, doing
    try:
        async with app.showing(Column(Widget(), Spinner(doing, align="center"), Widget())):
            reason = await _failure_of(["systemctl", "--no-ask-password", action.verb])
            if reason is None:
                await anyio.sleep(_GOING_DOWN)
                return
    finally:
        app.farewell = farewell
    log.error("%s failed: %r", action.label, reason)
    app.alert(translated("{label} failed: {reason}").format(label=label, reason=reason))


async def _failure_of(command: list[str]) -> str | None:
    try:
        with anyio.fail_after(_TIMEOUT):
            result = await anyio.run_process(command, stdin=subprocess.DEVNULL, check=False)
    except TimeoutError:
        return f"no answer in {_TIMEOUT:.0f} s"
    except OSError as error:
        return f"{command[0]}: {error.strerror}"
    if result.returncode == 0:
        return None
    lines = result.stderr.decode(errors="replace").strip().splitlines()
    # systemctl ends its complaint with the cause, as in "Call to Reboot failed: Access denied".
    return lines[0].rpartition(": ")[2] if lines else f"exit status {result.returncode}"
