"""The kinds of value an option can have. Each reader takes text, or the value itself."""

import math
import re
from ast import literal_eval
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal, NamedTuple

from lcdui._errors import suggest

HOLD_TIME = 0.6  # The usual length of a long press, in seconds.
GPIO_PINS = range(28)
GPIO_ADVICE = "give a GPIO number from 0 to 27, not a place on the header"
HEADER_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")  # A Pi 5, a Pi 4, the rest.
_LINE_OFFSETS = range(0x10000)
_YES, _NO = ("1", "on", "true", "yes"), ("0", "off", "false", "no")


class Value(NamedTuple):
    read: Callable[[Any], Any]  # Raises ValueError with what to write instead.
    write: Callable[[Any], str] = str


def _text(value: object) -> str:
    return str(value).strip().lower()


def _parts(value: object) -> list[Any]:
    return list(value) if isinstance(value, tuple | list) else re.split(r"[:\s]+", _text(value))


def _whole(value: object, valid: range, advice: str) -> int:
    text = _text(value)
    if re.fullmatch(r"0x[0-9a-f]{1,8}|[0-9]{1,9}", text):
        number = int(text, 16 if text.startswith("0x") else 10)
        if number in valid:
            return number
    raise ValueError(advice)


def whole(low: int, high: int) -> Value:
    advice = f"give a whole number from {low} to {high}"
    return Value(lambda value: _whole(value, range(low, high + 1), advice))


def one_of(*choices: object) -> Value:
    by_name = {_text(choice).removesuffix(".0"): choice for choice in choices}

    def read(value: object) -> object:
        name = _text(value).removesuffix(".0")
        if name not in by_name:
            raise ValueError(suggest(name, by_name))
        return by_name[name]

    return Value(read)


def _flag(value: object) -> bool:
    if _text(value) not in _YES + _NO:
        raise ValueError("write on or off")
    return _text(value) in _YES


def _seconds(value: object) -> float:
    try:
        seconds = 0.0 if _text(value) in _NO else float(_text(value))
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise ValueError("give a time in seconds, such as 0.5")
    return seconds


def _hold_time(value: object) -> float:
    with suppress(ValueError):
        if 0.2 <= (seconds := float(_text(value))) <= 10:
            return seconds
    raise ValueError("give the length of a long press in seconds, from 0.2 to 10")


def _hold_time_or_off(value: object) -> float:
    return 0.0 if value == 0 or str(value).strip().lower() in _NO else _hold_time(value)


def _size(value: object) -> tuple[int, int]:
    text = "x".join(map(str, value)) if isinstance(value, tuple | list) else _text(value)
    if size := re.fullmatch(r"([0-9]{1,4})\s*[x×*]\s*([0-9]{1,4})", text):
        return int(size[1]), int(size[2])
    if sold_as := re.fullmatch(r"([0-9]{2})0([124])", text):
        raise ValueError(f"did you mean size={int(sold_as[1])}x{sold_as[2]}?")
    raise ValueError("write columns by rows, such as size=20x4")


def _address(value: object) -> int:
    if re.fullmatch(r"[0-7][a-f]", _text(value)):  # As i2cdetect prints it.
        raise ValueError(f"did you mean address=0x{_text(value)}?")
    number = _whole(value, range(0x100), "give a 7-bit address, such as 0x27")
    if number > 0x77:
        raise ValueError(f"addresses have 7 bits; did you mean address={number >> 1:#04x}?")
    if number < 0x08:
        raise ValueError("I2C reserves it; give an address from 0x08 to 0x77")
    return number


def _gpio(value: object) -> int:
    number = re.sub(r"^(gpio|bcm)", "", _text(value))
    return _whole(number, _LINE_OFFSETS, GPIO_ADVICE)


def _gpio_chip(value: object) -> int | str:
    text = str(value).strip()
    if numbered := re.fullmatch(r"(?:(?:/dev/)?gpiochip)?([0-9]{1,9})", text):
        return int(numbered[1])
    if isinstance(value, int) or not text or not text.isprintable() or set(text) & set(",;"):
        raise ValueError("give a GPIO chip's number, path or label, as `gpiodetect` lists them")
    return text


def read_input_name(value: object) -> str:
    text = str(value).strip()
    if not isinstance(value, str) or not text.isprintable() or set(text) & set(",;"):
        raise ValueError("give a word to bind, such as name=volume")
    if text in ("", "*"):
        raise ValueError(f"{'* stands for all input; ' * bool(text)}give a word, such as volume")
    return text


def _port_bit(value: object) -> int | str:
    if _text(value) == "none":
        return "none"
    return _whole(value, range(8), "give a bit of the expander's port, from 0 to 7")


def _offsets(value: object) -> tuple[int, ...]:
    advice = "give each row's address, as in offsets=0x00:0x40:0x14:0x54"
    return tuple(_whole(part, range(0x80), advice) for part in _parts(value))


TEXT = Value(lambda value: str(value).strip())
GPIO = Value(_gpio)
GPIO_LIST = Value(lambda v: tuple(map(_gpio, _parts(v))), lambda v: ":".join(map(str, v)))
SECONDS = Value(_seconds, lambda seconds: repr(seconds).removesuffix(".0"))
FLAG = Value(_flag, lambda on: "on" if on else "off")

Flag = Annotated[bool, FLAG]
OptionalFlag = Annotated[bool | None, FLAG]
Seconds = Annotated[float, SECONDS]
HoldTime = Annotated[float, Value(_hold_time, SECONDS.write)]
# With hold=off, which is 0, a panel has no long press, so each of its keys acts as it goes down.
HoldTimeOrOff = Annotated[
    float, Value(_hold_time_or_off, lambda seconds: SECONDS.write(seconds) if seconds else "off")
]
Size = Annotated[tuple[int, int] | None, Value(_size, lambda size: "{}x{}".format(*size))]
Offsets = Annotated[
    tuple[int, ...] | None, Value(_offsets, lambda v: ":".join(map("{:#04x}".format, v)))
]
Address = Annotated[int | None, Value(_address, "{:#04x}".format)]
Pin = Annotated[int, GPIO]
OptionalPin = Annotated[int | None, GPIO]
GPIOChip = Annotated[int | str | None, Value(_gpio_chip)]
InputName = Annotated[str | None, Value(read_input_name)]
Pins = Annotated[tuple[int, ...], GPIO_LIST]
PortBit = Annotated[int | Literal["none"] | None, Value(_port_bit)]


def _number(value: object) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(_text(value))):
            return number
    raise ValueError("give a number, such as 0.5")


def _integer(value: object) -> int:
    text = _text(value)
    size = _whole(text.removeprefix("-"), range(1 << 32), "give a whole number, such as 3 or 0x3c")
    return -size if text.startswith("-") else size


def _spec_text(value: object) -> str:
    if not (text := str(value).strip()).isprintable() or set(text) & set(",;"):
        raise ValueError("a spec cannot hold a comma, a semicolon or a control character")
    return text


_PLAIN = {"int": Value(_integer), "float": Value(_number), "str": Value(_spec_text), "bool": FLAG}


def plain_value(name: str, annotation: object) -> Value:
    """For the options of another package's kind, which have ordinary types, perhaps as text."""
    text = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    text = re.sub(r"\b\w+\.(?=Optional\[|Literal\[)", "", text)
    text = re.sub(r"^Optional\[(.*)\]$|\s*\|\s*None$|^None\s*\|\s*", r"\1", text)
    if listed := re.fullmatch(r"Literal\[(.+)\]", text):
        return one_of(*literal_eval(f"[{listed[1]}]"))
    if text not in _PLAIN:
        raise TypeError(f"the option {name} must be an int, float, str, bool or Literal")
    return _PLAIN[text]
