"""Reads .po and .mo files. The standard library reads only .mo, and cannot list its entries."""

import codecs
import re
import struct
from collections.abc import Iterator
from pathlib import Path

_BYTE_ORDERS = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}
_CHARSET = re.compile(rb"Content-Type:[^\n]*?charset=(?!CHARSET)([-\w]+)", re.I)
_LINE = re.compile(r'(msgctxt|msgid|msgid_plural|msgstr|msgstr\[\d+\])?\s*"((?:[^"\\]|\\.)*)"')
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|x([0-9a-fA-F]{1,2})|(.))")
_CONTROLS = dict(zip(b"abfnrtv", b"\a\b\f\n\r\t\v", strict=True))


def read_catalogue(path: Path) -> dict[str, str]:
    """Its plain entries: not the fuzzy ones, nor those with a context or a plural."""
    try:
        data = path.read_bytes()
        return dict(_mo_entries(data) if path.suffix == ".mo" else _po_entries(data))
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError:
        raise ValueError(f"{path} is not in the charset that its header names") from None
    except struct.error:
        raise ValueError(f"{path} is cut short; make it again with msgfmt") from None
    except (ValueError, LookupError) as error:
        raise ValueError(f"cannot read {path}: {error}") from None


def _charset(header: bytes) -> str:
    return match[1].decode() if (match := _CHARSET.search(header)) else "utf-8"


def _mo_entries(data: bytes) -> Iterator[tuple[str, str]]:
    if (order := _BYTE_ORDERS.get(data[:4])) is None:
        raise ValueError("it is not a .mo file; make it with msgfmt")

    def string(table: int, index: int) -> bytes:
        length, start = struct.unpack_from(f"{order}2I", data, table + 8 * index)
        return bytes(struct.unpack_from(f"{length}s", data, start)[0])

    count, texts, translations = struct.unpack_from(f"{order}3I", data, 8)
    entries = {string(texts, index): string(translations, index) for index in range(count)}
    charset = _charset(entries.get(b"", b""))
    for text, translation in entries.items():
        if b"\x04" not in text and b"\0" not in text:  # These mark a context, and a plural.
            yield text.decode(charset), translation.decode(charset)


def _po_entries(data: bytes) -> Iterator[tuple[str, str]]:
    charset = _charset(data)
    entries: list[dict[str, bytes]] = []
    keyword, is_fuzzy = "", False
    for number, raw in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        line = raw.decode(charset).strip()
        if line.startswith("#,"):
            is_fuzzy |= "fuzzy" in line
        elif line.startswith("#~"):  # An obsolete entry, and the flags above were its own.
            is_fuzzy = False
        elif line and not line.startswith("#"):
            if not (match := _LINE.fullmatch(line)) or not (match[1] or keyword):
                raise ValueError(f"line {number} is not gettext; `msgfmt --check` says why")
            if not entries or (match[1] in ("msgctxt", "msgid") and keyword != "msgctxt"):
                entries.append({"fuzzy": b""} if is_fuzzy else {})
            keyword, is_fuzzy = match[1] or keyword, False
            part = _ESCAPE.sub(_unescaped, match[2].encode(charset))
            entries[-1][keyword] = entries[-1].get(keyword, b"") + part
    for entry in entries:
        if entry.keys() == {"msgid", "msgstr"}:
            yield entry["msgid"].decode(charset), entry["msgstr"].decode(charset)


def _unescaped(match: re.Match[bytes]) -> bytes:
    octal, hexadecimal, other = match.groups()
    if other:
        return bytes([_CONTROLS.get(other[0], other[0])])
    return bytes([int(octal, 8) if octal else int(hexadecimal, 16)])
