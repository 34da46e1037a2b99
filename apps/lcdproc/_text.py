"""A client's bytes as text. Unless a charset is named, each word is UTF-8 or else Latin-1."""

import codecs
import re

from lcdui.apps.lcdproc import _limits

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
# lcdui carries its glyphs in private-use characters, and those belong to the app.
_PRIVATE_USE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_ASCII = bytes(range(128))
# Latin-1 that is valid UTF-8 by chance: the ends of »Spaß« and «CAFÉ», or Ø½.
_BY_CHANCE = re.compile(
    rb"(?<=[A-Za-z])[\xc4-\xff][\xa0\xab\xad\xae\xb2\xb3\xb4\xbb]+|[\xd7\xd8][\xbc-\xbe]"
)
# Half a letter that no Latin-1 text would end with, as in CafÃ, before any padding.
_CUT_SHORT = re.compile(
    rb"(?:[a-z][\xc2-\xc5]|[a-z] [\xc2\xc3\xd0]|[0-9]\xc2|[\xe2\xe3\xf0][\x80-\x9f]+)[ .]*\Z"
)


def require_charset(name: str) -> str:
    """Python's name for a charset. Commands are ASCII, so it must leave that as it is."""
    try:
        if (_ASCII + b"\xff").decode(name, "ignore").startswith(_ASCII.decode()):
            return codecs.lookup(name).name
    except (LookupError, ValueError):
        pass
    raise ValueError(f"{name!r} is not a charset for clients; give one such as koi8-r or cp1251")


def encoding_of(word: str) -> str:
    """Clients that count bytes cut letters in half, and what they send is still UTF-8."""
    data = word.encode("latin-1")
    broken = len(re.findall("[\udc80-\udcff]+", data.decode(errors="surrogateescape")))
    if not broken:
        return "utf-8"
    whole = sum(not char.isascii() for char in _BY_CHANCE.sub(b" ", data).decode(errors="ignore"))
    # Each end may be cut, however few letters lie between.
    is_cut = broken <= whole + 1 if whole else broken == 1 and _CUT_SHORT.search(data)
    return "utf-8" if is_cut else "latin-1"


def text_of(word: str, charset: str | None = None) -> str:
    """A word as text for the glass, without any bytes that make no character."""
    text = word.encode("latin-1").decode(charset or encoding_of(word), "ignore")
    return _PRIVATE_USE.sub("?", _CONTROL.sub(" ", text[: _limits.TEXT_CHARACTERS]))
