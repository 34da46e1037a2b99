"""Follow a USB panel that comes back under a new number, and never mistake another for it."""

import errno
import os
from pathlib import Path

DEVICES = Path("/dev")
TTYS = Path("/sys/class/tty")

_identities: dict[str, tuple[str, ...]] = {}  # Of what each `port=` last led to.


def remember(port: str, path: str) -> None:
    if identity := _identity(path):
        _identities[port] = identity


def locate(port: str) -> str:
    """Where the panel that was at `port` is now."""
    wanted = _identities.get(port)
    # A link, such as those of /dev/serial, already follows its panel.
    if wanted is None or os.path.islink(port) or _identity(port) == wanted:
        return port
    for path in map(str, [*sorted(DEVICES.glob("tty[UA][SC][BM]*")), *links()]):
        if _identity(path) == wanted:
            return path
    raise OSError(errno.ENOENT, os.strerror(errno.ENOENT))


def links() -> list[Path]:
    return sorted(DEVICES.glob("serial/by-id/*"))


def _identity(path: str) -> tuple[str, ...]:
    node = os.path.realpath(path)
    if usb := usb_device(name := os.path.basename(node)):
        # Cheap bridges have no serial number, so only its socket tells a panel from a printer.
        which = read(usb / "serial") or usb.name
        interface = _in_sysfs(name).relative_to(usb).parts[0].rpartition(":")[2]
        return read(usb / "idVendor"), read(usb / "idProduct"), which, interface
    return tuple(link.name for link in links() if os.path.realpath(link) == node)


def usb_device(tty: str) -> Path | None:
    """The folder in sysfs of the USB device that has this port."""
    return next((usb for usb in _in_sysfs(tty).parents if read(usb / "idVendor")), None)


def _in_sysfs(tty: str) -> Path:
    return Path(os.path.realpath(TTYS / tty / "device"))


def read(path: Path) -> str:
    try:
        return path.read_text("ascii", "replace").strip()
    except OSError:
        return ""
