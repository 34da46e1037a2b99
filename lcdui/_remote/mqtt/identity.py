"""A name for this app on this board. Nothing on the card goes into it: cards get cloned."""

import hashlib
import logging
import os
import re
import socket
from collections.abc import Iterator
from pathlib import Path

log = logging.getLogger("lcdui")


def unit_id(app_name: str, root: Path = Path("/")) -> str:
    """Such as kettle-3fa9c2d1. Changing how it is made would orphan every user's entities."""
    mark = next((mark for mark in _marks(root) if mark.strip("0:")), None)
    if mark is None:
        mark = socket.gethostname()
        log.warning(
            "this machine has no serial number or fixed network address, so MQTT knows it by its "
            "host name; add ?id=NAME to the broker's URL if that may change or be shared"
        )
    digest = hashlib.sha256(os.fsencode(f"{mark}\n{app_name}")).hexdigest()[:8]
    return "-".join([*re.findall(r"[a-z0-9]+", app_name.lower()[:24]), digest])


def _marks(root: Path) -> Iterator[str]:
    """What tells this board from another, the most lasting first."""
    yield _read(root / "sys/firmware/devicetree/base/serial-number")
    yield from re.findall(r"^Serial\s*: (\w+)", _read(root / "proc/cpuinfo"), re.MULTILINE)
    # A radio's own address stays, while its interface takes random ones to scan.
    places = [
        (radio, _read(radio / "macaddress")) for radio in root.glob("sys/class/ieee80211/*")
    ] + [
        (port, _read(port / "address"))
        for port in root.glob("sys/class/net/*")
        if _read(port / "addr_assign_type") == "0"  # Burnt in.
    ]
    ranked = (
        ("/usb" in str((place / "device").resolve()), address)  # A dongle comes and goes.
        for place, address in places
        if (place / "device").exists()
    )
    yield from (address for _, address in sorted(ranked))


def _read(path: Path) -> str:
    try:
        return path.read_text("ascii", "replace").strip("\0\n ")
    except OSError:
        return ""
