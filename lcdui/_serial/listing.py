"""The USB devices that may lead to a panel. Only sysfs is read, and no port is opened."""

import os
from pathlib import Path
from typing import NamedTuple

from lcdui._serial import finding

USB_DEVICES = Path("/sys/bus/usb/devices")
LCD2USB_ID = "0403:c630"

# By vendor and product, or by vendor alone.
_PANELS = {
    "0403:fc0b": "cfa633",
    "0403:fc0c": "cfa631",
    "0403:fc0d": "cfa635",
    "0403:fc0e": "cfa533",
    **{f"0403:fa0{number}": "matrix-orbital" for number in range(7)},
    "1b3d": "matrix-orbital",
    "239a:0001": "matrix-orbital,adafruit",
}
_BEHIND_A_BRIDGE = ("los-panel", "serlcd", "matrix-orbital")
_CARRIERS = {
    **dict.fromkeys(("2341", "2a03"), ("los-panel",)),  # Arduino.
    # FTDI, WCH, Silicon Labs and Prolific.
    **dict.fromkeys(
        ("0403:6001", "0403:6015", "1a86:7523", "10c4:ea60", "067b:2303"), _BEHIND_A_BRIDGE
    ),
}


class SerialPort(NamedTuple):
    path: str  # Its link in /dev/serial/by-id if it has one, which outlasts a new number.
    usb_id: str
    product: str
    kinds: tuple[str, ...]  # How its spec may begin, likeliest first.
    is_panel: bool  # Or else its id is that of a bridge or a board, with anything behind it.


def list_ports() -> list[SerialPort]:
    links = {os.path.realpath(link): str(link) for link in finding.links()}
    ports = []
    for tty in sorted(finding.TTYS.glob("tty*")):
        if (usb := finding.usb_device(tty.name)) is None:
            continue
        usb_id = _id_of(usb)
        vendor = usb_id.partition(":")[0]
        panel = _PANELS.get(usb_id) or _PANELS.get(vendor)
        if kinds := (panel,) if panel else _CARRIERS.get(usb_id) or _CARRIERS.get(vendor):
            node = str(finding.DEVICES / tty.name)
            link = links.get(os.path.realpath(node), "")
            path = link if link and not set(link) & set(",;") else node
            product = finding.read(usb / "product")
            ports.append(SerialPort(path, usb_id, product, kinds, panel is not None))
    return ports + _lcd2usb_boards()


def _lcd2usb_boards() -> list[SerialPort]:
    """Their `path` is a socket. A lone board has none, so that it may be moved to another."""
    boards = [usb for usb in sorted(USB_DEVICES.glob("*")) if _id_of(usb) == LCD2USB_ID]
    sockets = [usb.name if len(boards) > 1 else "" for usb in boards]
    return [SerialPort(socket, LCD2USB_ID, "LCD2USB", ("lcd2usb",), True) for socket in sockets]


def _id_of(usb: Path) -> str:
    return f"{finding.read(usb / 'idVendor')}:{finding.read(usb / 'idProduct')}".lower()
