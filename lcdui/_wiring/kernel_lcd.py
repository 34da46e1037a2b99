"""What sysfs says of the kernel's own LCD driver, which gives /dev/lcd. No device is opened."""

from contextlib import suppress
from pathlib import Path

SYSFS = Path("/sys")
_DRIVERS = {"hd44780", "lcd2s"}


def folder() -> Path:
    """It exists while the driver has a panel."""
    return SYSFS / "class/misc/lcd"


def size() -> tuple[int, int] | None:
    """From the device tree, which has it even before the driver is loaded."""
    sizes = set()
    for bus in "platform", "i2c":
        for width in SYSFS.glob(f"bus/{bus}/devices/*/of_node/display-width-chars"):
            with suppress(OSError):
                sizes.add((_number(width), _number(width.with_name("display-height-chars"))))
    return sizes.pop() if len(sizes) == 1 else None


def has_address(bus: int, address: int) -> bool:
    """Whether it is known to. A backpack is bound to a GPIO driver, and supplies the LCD's."""
    device = SYSFS / f"bus/i2c/devices/{bus}-{address:04x}"
    drivers = device / "driver", *device.glob("consumer:*/consumer/driver")
    return any(driver.resolve().name in _DRIVERS for driver in drivers)


def explain_busy(bus: int, address: int) -> str:
    where = f"I2C address {address:#04x} on bus {bus}"
    if has_address(bus, address):
        return (
            f"the kernel's LCD driver has {where}; "
            "use the display charlcd, or remove that driver's dtoverlay"
        )
    return (
        f"a kernel driver has {where}; remove its dtoverlay, or set address=; "
        "if that is the panel behind /dev/lcd, use the display charlcd"
    )


def _number(path: Path) -> int:
    return int.from_bytes(path.read_bytes(), "big")
