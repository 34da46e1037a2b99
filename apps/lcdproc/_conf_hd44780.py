"""The [hd44780] section of LCDd.conf. A further connection is one entry in `_CONNECTIONS`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from lcdui.apps.lcdproc import _conf_wiring as wiring
from lcdui.apps.lcdproc._conf_file import Section, UnreadableError, flag, per_mille, size, whole
from lcdui.apps.lcdproc._conf_keys import key_name
from lcdui.apps.lcdproc._conf_panel import Panel, brightness, contrast, port, speed
from lcdui.apps.lcdproc._conf_wiring import Light

_CHARMAPS = {
    "hd44780_default": ("a00", None),
    "hd44780_euro": ("a02", None),
    "sed1278f_0b": ("european", None),
    "hd44780_koi8_r": ("cyrillic", "koi8-r"),
    "hd44780_cp1251": ("cyrillic", "cp1251"),
    "hd44780_8859_5": ("cyrillic", "iso8859-5"),
}
_USUAL_BRIGHTNESS = 800, 300
_OLED_THRESHOLD = 500  # Under this brightness, LCDd switches a WS0010's supply off.
_MOST_CELLS = 80  # Of one controller.

Keys = Mapping[str, tuple[str, str]]  # Each key's setting in the file, and its name by default.


def _direct(*keys: str) -> Keys:
    return {key: (f"KeyDirect_{n + 1}", "ABCDE"[n]) for n, key in enumerate(keys)}


_MATRIX: Keys = {
    f"{column}_{row}": (f"KeyMatrix_{column}_{row}", name)
    for row, names in enumerate(("123AE", "456BF", "789CG", "*0#DH"), 1)
    for column, name in enumerate(names, 1)
}
_EZIO: Keys = {
    key: _MATRIX[f"4_{row}"] for row, key in enumerate(("enter", "up", "down", "escape"), 1)
}


class _Connection(NamedTuple):
    options: Callable[[Section, Light], list[str]]
    keys: Keys | None = None
    times_keys: bool = True
    has_light: bool = True
    can_be_oled: bool = False


def _serial(kind: str, has_light: bool, section: Section, light: Light) -> list[str]:
    left_alone = ["backlight=off"] if has_light and Light.SWITCH not in light else []
    return [kind, port(section), *speed(section), *left_alone]


def _on_a_port(kind: str, keys: Keys | None = None, *, has_light: bool = False) -> _Connection:
    return _Connection(partial(_serial, kind, has_light), keys, kind == "ezio", has_light)


def _lcd2usb(section: Section, light: Light) -> list[str]:
    levels = brightness(section, _USUAL_BRIGHTNESS) if Light.SWITCH in light else ["backlight=off"]
    return ["lcd2usb", contrast(section, 800, 255), *levels]


_CONNECTIONS = {
    "i2c": _Connection(wiring.i2c, can_be_oled=True),
    "piplate": _Connection(
        wiring.piplate, _direct("select", "up", "down", "left", "right"), can_be_oled=True
    ),
    "raspberrypi": _Connection(wiring.raspberrypi, can_be_oled=True),
    "gpio": _Connection(wiring.sysfs, can_be_oled=True),
    "ugpio": _Connection(wiring.sysfs, can_be_oled=True),
    "gpiod": _Connection(wiring.gpiod, can_be_oled=True),
    "lcd2usb": _Connection(_lcd2usb, _direct("1", "2", "both")),
    "ezio": _on_a_port("ezio", _EZIO),
    "los-panel": _on_a_port("los-panel", _MATRIX, has_light=True),
    **{kind: _on_a_port(kind) for kind in ("lcdserializer", "picanlcd", "vdr-lcd")},
    **{kind: _on_a_port(kind, has_light=True) for kind in ("pertelian", "vdr-wakeup")},
}


def hd44780(section: Section) -> Panel:
    if not section.all("ConnectionType"):
        raise ValueError("with no ConnectionType it is on a parallel port, which is not supported")
    connection = _CONNECTIONS[section.get("ConnectionType", _connection, "")]
    is_oled = section.try_get("Model", partial(_is_oled, connection), False)
    light = _light(section, connection, is_oled)
    rom, charset = section.try_get("CharMap", _charmap, _CHARMAPS["hd44780_default"])
    columns, rows = section.get("Size", size, (20, 4))
    section.get("vspan", partial(_check_spans, columns * rows), None)
    options = [*connection.options(section, light), f"size={columns}x{rows}"]
    options += ["controller=ws0010"] if is_oled else []
    options += [f"rom={rom}"] if rom != "a00" else []
    if (seconds := section.get("RefreshDisplay", whole, 0)) > 0:
        options.append(f"refresh={seconds}")
    is_fixed = Light.SWITCH not in light
    if is_oled:
        section.try_get("Brightness", _check_oled_is_on, None)
        off = section.get("OffBrightness", per_mille, _USUAL_BRIGHTNESS[1])
        is_fixed = Light.OWN not in light or off >= _OLED_THRESHOLD
    # LCDd's sample file has these for every connection, and each ignores those of the others.
    section.needless("Port", "Device", "Speed", "Contrast", "Brightness", "OffBrightness")
    section.needless("DelayMult", "DelayBus")
    section.fixed_on("Lastline", "glyphs always have 8 rows")
    section.fixed_off("KeepAliveDisplay", "use RefreshDisplay")
    section.fixed_off("OutputPort", "lcdui drives no output port")
    section.fixed_off("ExtendedMode", "name the panel's controller in --display")
    names = _key_names(section, connection.keys)
    return Panel(options, names, connection.times_keys, is_fixed, charset)


def _light(section: Section, connection: _Connection, is_oled: bool) -> Light:
    """After 0.5.9 there are words for it, and several lines add up."""
    light = Light(0)
    for line in section.all("Backlight"):
        word, line.problem = line.value.lower(), None
        if word in ("internal", "internalcmds"):
            light |= Light.OWN
            if word != "internal" or not is_oled:
                line.problem = "the only light commands that lcdui has are a winstar_oled's"
            continue
        try:
            is_switched = word == "external" or (word != "none" and flag(word))
        except UnreadableError:
            line.problem = "write yes or no; as in LCDd, the default applies"
            continue
        if is_switched and connection.has_light:
            light |= Light.SWITCH
        elif is_switched:
            line.problem = "this connection has no light to switch"
    return light


def _key_names(section: Section, keys: Keys | None) -> dict[str, str] | None:
    has_keypad = section.get("Keypad", flag, False)
    for line in section.lines:
        if line.key.startswith(("keymatrix_", "keydirect_")):
            line.problem = "lcdui knows no such key on this connection" if has_keypad else None
    if keys is None:
        if has_keypad:
            section.fixed_off("Keypad", "lcdui reads no keys on this connection; give --input")
        return None
    chosen = keys.items() if has_keypad else ()
    return {key: section.get(setting, key_name, usual) for key, (setting, usual) in chosen}


def _connection(text: str) -> str:
    if text.lower() not in _CONNECTIONS:
        raise ValueError(f"this connection is not supported, only {', '.join(_CONNECTIONS)}")
    return text.lower()


def _is_oled(connection: _Connection, text: str) -> bool:
    is_oled = text.lower() in ("winstar_oled", "weh00xxyya")
    if not (connection.can_be_oled if is_oled else text.lower() in ("standard", "default")):
        raise ValueError("on this connection, lcdui drives that as a standard HD44780")
    return is_oled


def _check_oled_is_on(text: str) -> None:
    if per_mille(text) < _OLED_THRESHOLD:
        raise ValueError("it would switch the OLED's supply off for good")


def _check_spans(cells: int, text: str) -> None:
    spans = ("2,2",) if cells > _MOST_CELLS else ("1", "2", "4")
    if text and text.replace(" ", "") not in spans:
        raise ValueError("lcdui drives one panel, or the two halves of a 40x4")


def _charmap(text: str) -> tuple[str, str | None]:
    if text.lower() not in _CHARMAPS:
        raise ValueError("lcdui has no table for this ROM; give one as rom= in --display")
    return _CHARMAPS[text.lower()]
