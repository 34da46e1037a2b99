"""The sections of LCDd.conf for panels that have a driver of their own."""

from string import ascii_uppercase

from lcdui.apps.lcdproc._conf_file import Section, flag, size, whole
from lcdui.apps.lcdproc._conf_keys import key_name
from lcdui.apps.lcdproc._conf_panel import Panel, brightness, contrast, port, speed

_CFA_SIZES = {533: (16, 2), 631: (20, 2), 633: (16, 2), 635: (20, 4)}
_CFA_KEYS = {key: key.title() for key in ("up", "down", "left", "right", "enter")}
_CFA631_KEYS = {
    "upper-left": "Up",
    "lower-left": "Down",
    "upper-right": "Enter",
    "lower-right": "Escape",
}
_ICP_KEYS = {"enter": "Enter", "enter-held": "Escape", "select": "Down", "select-held": "Up"}


def matrix_orbital(section: Section) -> Panel:
    options = ["matrix-orbital", port(section), *speed(section, 1200, 2400, 9600, 19200)]
    options.append("size={}x{}".format(*section.get("Size", size, (20, 4))))
    kind = section.try_get("Type", _matrix_orbital_type, "lcd")
    if kind in ("lcd", "lkd"):
        options.append(contrast(section, 480, 255))
    if section.get("hasAdjustableBacklight", flag, True):
        options += [*brightness(section), *(["vfd"] if kind == "vkd" else [])]
    section.needless("Contrast", "Brightness", "OffBrightness")
    section.fixed_off("keypad_test_mode", "lcdui has no such mode")
    names = {key.lower(): section.get(f"KeyMap_{key}", key_name, "") for key in ascii_uppercase}
    return Panel(options, {key: name for key, name in names.items() if name})


def crystalfontz(section: Section) -> Panel:
    model = section.get("Model", _model, 633)
    glass = "{}x{}".format(*_CFA_SIZES[model])
    section.fixed("Size", f"a CFA{model} is always {glass}", glass)
    section.needless("USB", "Reboot")
    options = [f"cfa{model}", port(section), *speed(section, 19200, 115200), *brightness(section)]
    options.append(contrast(section, 560, 50 if model in (533, 633) else 255))
    if section.get("OldFirmware", flag, False) and model == 633:
        options.append("old_firmware")
    keys = _CFA631_KEYS if model == 631 else _CFA_KEYS | {"exit": "Escape"}
    return Panel(options, keys, times_keys=True)


def icp(section: Section) -> Panel:
    section.fixed("Speed", "as in LCDd, it is always 1200", "1200")
    glass = "size={}x{}".format(*section.get("Size", size, (20, 2)))
    return Panel(["qnap", port(section), glass, "hold=0.3"], _ICP_KEYS)


def _matrix_orbital_type(text: str) -> str:
    if text[:3].lower() not in ("lcd", "lkd", "vfd", "vkd"):
        raise ValueError("give lcd, lkd, vfd or vkd")
    return text[:3].lower()


def _model(text: str) -> int:
    if whole(text) not in _CFA_SIZES:
        raise ValueError(f"give one of {', '.join(map(str, _CFA_SIZES))}")
    return whole(text)
