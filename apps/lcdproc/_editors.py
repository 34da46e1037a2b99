"""How each kind of menu item shows its value, and asks for another."""

from ipaddress import IPv4Address, IPv6Address
from string import ascii_lowercase, ascii_uppercase, digits

from lcdui import App, Canvas
from lcdui.apps.lcdproc._model import MenuItem
from lcdui.widgets import Choice, IPEntry, Number, ProgressBar, Prompt, TextEntry

_BOXES = "☐☑▣"
_V6_ALPHABET, _V6_LENGTH = digits + "abcdef:.", 45


def summary_of(item: MenuItem) -> str:
    match item.kind:
        case "menu":
            return "→"
        case "checkbox":
            return _BOXES[item.number]
        case "ring":
            return item.states[item.number % len(item.states)]
        case "slider" | "numeric":
            return str(item.within_range(item.number))
        case "alpha" if item.password_char and item.string:
            return item.password_char[0] * 4  # Whatever the length.
    return item.string


def paint_slider(canvas: Canvas, item: MenuItem) -> None:
    value = item.within_range(item.number)
    figure = f"[{value}]"
    top = canvas.area(row=max(0, canvas.height - 2) // 2)
    top.text(figure, align="right")
    beside = top.area(width=top.width - len(figure) - 1)
    track = beside
    if canvas.height > 1:
        beside.text(item.text, ellipsis=True)
        track = top.area(row=1)
    start, end = (track.cells(text)[: track.width // 3] for text in (item.mintext, item.maxtext))
    track.text(start)
    track.text(end, align="right")
    bar = ProgressBar((value - item.minvalue) / max(1, item.maxvalue - item.minvalue), frame=True)
    track.area(len(start), 0, track.width - len(start) - len(end), 1).draw(bar, passive=True)


async def ask_value(app: App, item: MenuItem) -> int | str | None:
    """None if the person backs out. A client's settings may contradict each other."""
    if item.kind == "alpha":
        return await app.ask(Prompt(_text_entry(item)))
    if item.kind == "ip" and item.v6:
        return await _ask_v6(app, item)
    if item.kind == "ip":
        return await app.ask(Prompt(_ip_entry(item)))
    if item.kind == "numeric":
        low, high = item.minvalue, max(item.minvalue, item.maxvalue)
        number = await app.ask(Prompt(Number(item.text, low, high, item.within_range(item.number))))
        return None if number is None else int(number)
    states = [_State(text, place) for place, text in enumerate(item.states)]
    state = await app.ask(Prompt(Choice(item.text, states, states[item.number % len(states)])))
    return None if state is None else state.place


class _State:
    """One of a ring's strings, which need not differ."""

    def __init__(self, text: str, place: int) -> None:
        self.text, self.place = text, place

    def __str__(self) -> str:
        return self.text


def _text_entry(item: MenuItem) -> TextEntry:
    longest = max(1, item.maxlength)
    shortest = min(item.minlength, longest)
    masked = bool(item.password_char)
    alphabet = (
        ascii_uppercase * item.allow_caps
        + ascii_lowercase * item.allow_noncaps
        + digits * item.allow_numbers
        + item.allowed_extra
        + item.string * (not masked)  # What the client put there may stay.
    )
    alphabet = "".join(filter(str.isprintable, alphabet)) or " "
    value = item.string[:longest]
    if len(value) < shortest or not set(value) <= set(alphabet):
        value = ""
    return TextEntry(
        item.text, value, min_length=shortest, max_length=longest, alphabet=alphabet, masked=masked
    )


def _ip_entry(item: MenuItem) -> IPEntry:
    try:
        octets = (str(int(octet)) for octet in item.string.split("."))  # Some come padded.
        return IPEntry(item.text, str(IPv4Address(".".join(octets))))
    except ValueError:
        return IPEntry(item.text)


async def _ask_v6(app: App, item: MenuItem) -> str | None:
    text: str | None = "".join(c for c in item.string.lower() if c in _V6_ALPHABET)[:_V6_LENGTH]
    while text is not None:
        entry = TextEntry(item.text, text, max_length=_V6_LENGTH, alphabet=_V6_ALPHABET)
        if (text := await app.ask(Prompt(entry))) is not None:
            try:
                return str(IPv6Address(text))
            except ValueError:
                app.toast("Not an address")
    return None
