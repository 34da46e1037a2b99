"""The sections of LCDd.conf for serial panels. Each function gives a spec."""

import re
from collections.abc import Mapping
from string import ascii_uppercase

from lcdui.apps.lcdproc._conf_file import Section, flag, size, whole

_USUAL_DEVICE = "/dev/lcd"
_CFA_MODELS = ("533", "631", "633", "635")
_MATRIX = {f"KeyMatrix_{column}_{row}": f"{column}_{row}" for column in "1234" for row in "1234"}
_EZIO_KEYS = {
    f"KeyMatrix_4_{row}": key for row, key in enumerate(("enter", "up", "down", "escape"), 1)
}


def matrix_orbital(section: Section) -> str:
    section.needless("Type", "hasAdjustableBacklight")
    section.fixed("Contrast", "the panel keeps the contrast that it has saved")
    section.fixed_off("keypad_test_mode", "lcdui has no such mode")
    _leave_the_light(section)
    keys = _keys(section, {f"KeyMap_{letter}": letter for letter in ascii_uppercase})
    return ",".join(["matrix-orbital", *_line(section), *_size(section, (20, 4)), *keys])


def crystalfontz(section: Section) -> str:
    model = section.get("Model", _model, "633")
    section.needless("USB", "Reboot")
    section.fixed_off("OldFirmware", "lcdui needs firmware that has command 31")
    _leave_the_light(section)
    contrast = _contrast(section, 50 if model in ("533", "633") else 255)
    return ",".join([f"cfa{model}", *_line(section), *_size(section, None), *contrast])


def icp(section: Section) -> str:
    return ",".join(["qnap", *_line(section), *_size(section, None)])


def ezio(section: Section) -> str:
    section.needless("Port", "Backlight")
    return ",".join(["ezio", *_line(section), *_keypad(section, _EZIO_KEYS)])


def los_panel(section: Section) -> str:
    section.needless("Port")
    light = [] if section.try_get("Backlight", flag, False) else ["backlight=off"]
    return ",".join(["los-panel", *_line(section), *light, *_keypad(section, _MATRIX)])


def _line(section: Section) -> list[str]:
    port, baud = section.get("Device", _device, _USUAL_DEVICE), section.get("Speed", whole, 0)
    return [f"port={port}", *([f"baud={baud}"] if baud else [])]


def _size(section: Section, usual: tuple[int, int] | None) -> list[str]:
    given = section.get("Size", size, usual)
    return ["size={}x{}".format(*given)] if given else []


def _contrast(section: Section, most: int) -> list[str]:
    given = section.try_get("Contrast", _per_mille, None)
    return [] if given is None else [f"contrast={given * most // 1000}"]


def _per_mille(text: str) -> int:
    if not 0 <= (number := whole(text)) <= 1000:
        raise ValueError("give a number from 0 to 1000")
    return number


def _leave_the_light(section: Section) -> None:
    section.fixed("Brightness", "the light is at its brightest when it is on", "1000")
    section.fixed("OffBrightness", "the light goes right out when it is off", "0")


def _keypad(section: Section, names: Mapping[str, str]) -> list[str]:
    keys = _keys(section, names)
    return keys if section.try_get("Keypad", flag, True) else ["keys=off"]


def _keys(section: Section, names: Mapping[str, str]) -> list[str]:
    """`names` has lcdui's name for the key of each setting. With no such line, the usual map."""
    jobs = {key: section.try_get(setting, _job, "") for setting, key in names.items()}
    pairs = [f"{key}:{job}" for key, job in jobs.items() if job]
    return [f"keys={':'.join(pairs)}"] if pairs else []


def _job(text: str) -> str:
    if not re.fullmatch(r"[\w-]+", text):
        raise ValueError("name the key with a word, such as Enter")
    return text


def _device(text: str) -> str:
    if not text or set(text) & set(",;"):
        raise ValueError("give a serial port, such as /dev/ttyUSB0")
    return text


def _model(text: str) -> str:
    if text not in _CFA_MODELS:
        raise ValueError(f"give one of {', '.join(_CFA_MODELS)}")
    return text
