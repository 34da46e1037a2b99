"""Find a GPIO chip. Their numbers change from one kernel to the next, and their labels do not."""

import fcntl
import grp
import os
import stat
import struct
from contextlib import suppress
from typing import NamedTuple

from lcdui._specs.values import HEADER_LABELS
from lcdui._wiring.lines import PinError

_GET_CHIP_INFO = 0x8044B401
_CHIP_INFO = struct.Struct("=32s32sI")  # Name, label, lines.


class GPIOChip(NamedTuple):
    path: str
    name: str  # The kernel's own, such as gpiochip0. The path may be a link.
    label: str
    lines: int

    @property
    def number(self) -> int:
        return int(self.name.removeprefix("gpiochip"))

    def __str__(self) -> str:
        return f"{self.path} ({self.label})"


def find_chip(wanted: int | str | None) -> GPIOChip:
    """By its number, path or label. With none of them, a Raspberry Pi's header."""
    if isinstance(wanted, int):
        wanted = f"/dev/gpiochip{wanted}"
    if wanted and "/" in wanted and os.path.exists(wanted):
        return _ask(wanted)
    chips, refusal = [], None
    names = [name for name in os.listdir("/dev") if name.startswith("gpiochip")]
    for name in sorted(names, key=lambda name: (len(name), name)):
        try:
            chip = _ask(f"/dev/{name}")
        except PinError as error:
            refusal = refusal or error
            continue
        if chip.label in ((wanted,) if wanted else HEADER_LABELS):
            return chip
        chips.append(chip)
    if refusal and not (wanted and "/" in wanted):
        raise refusal  # It may be the one.
    if not names:
        raise PinError(
            "this computer has no GPIO chip (/dev/gpiochip*); to run without one, add --simulate"
        )
    cause = f"there is no GPIO chip {wanted}" if wanted else "this is not a Raspberry Pi"
    choices = ", ".join(f"{chip.number} ({chip.label})" for chip in chips) or ", ".join(names)
    raise PinError(f"{cause}; give chip= the number or label of one of these: {choices}")


def _ask(path: str) -> GPIOChip:
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        try:
            info = fcntl.ioctl(descriptor, _GET_CHIP_INFO, bytes(_CHIP_INFO.size))
        finally:
            os.close(descriptor)
    except PermissionError as error:
        raise PinError(explain_permission(path, "gpio")) from error
    except OSError as error:
        raise PinError(
            f"{path} is not a working GPIO chip ({error.strerror}); give chip= a /dev/gpiochip*"
        ) from error
    name, label, lines = _CHIP_INFO.unpack(info)
    return GPIOChip(path, c_string(name), c_string(label), lines)


def c_string(field: bytes) -> str:
    return "".join(filter(str.isprintable, field.partition(b"\0")[0].decode(errors="replace")))


def explain_permission(path: str, usual_group: str) -> str:
    advice = f"give it to a group such as {usual_group} with a udev rule, and join that group"
    with suppress(OSError, KeyError):
        details = os.stat(path)
        if details.st_gid and details.st_mode & stat.S_IWGRP:
            group = grp.getgrgid(details.st_gid).gr_name
            advice = f"run `sudo usermod -aG {group} $USER`, then log in again"
    return f"no permission to use {path}; {advice}"
