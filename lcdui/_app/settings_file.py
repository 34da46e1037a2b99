"""The settings file, format 1: `{"format": 1, "values": {key: value}}`. Everything here blocks."""

import json
import logging
import os
import stat
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from itertools import count
from pathlib import Path
from typing import Any

from lcdui._app.file_lock import locked
from lcdui._app.salvage import salvage
from lcdui._errors import describe

log = logging.getLogger("lcdui")

FORMAT = 1
_LARGEST = 16 << 20
_ENVELOPE = 100  # Bytes, for all but the values.

Document = dict[str, Any]
OnDamage = Callable[[list[str]], None]  # It gets the keys whose values could not be read.


class Damaged(Exception):
    """The file is not a settings file, or no longer one."""


class NotMended(OSError):
    """The damaged file is still there. `values` are those that could be read from it."""

    def __init__(self, reason: str, values: dict[str, Any], lost: list[str]) -> None:
        super().__init__(reason)
        self.values, self.lost = values, lost


def storable(key: str, value: object) -> tuple[Any, int]:
    """The value as it would be read back, and the bytes that it takes with its key."""
    try:
        text = _encoded({key: value}, allow_nan=False)
        return deepcopy(json.loads(text)[key]), len(text)  # Each later use copies it too.
    except RecursionError:
        raise ValueError(f"{key!r} cannot be stored, as it is nested too deeply") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{key!r} cannot be stored ({error}); use JSON's types") from None


def room_beside(values: dict[str, Any]) -> int:
    """How many more bytes a file with these values may take, and still be read."""
    return _LARGEST - _ENVELOPE - len(_encoded(values))


def load(path: Path, on_damage: OnDamage) -> Document:
    """A damaged file is mended. One that must be left alone is an OSError."""
    if str(path) == os.devnull:
        return {"values": {}}
    try:
        return read(path)
    except Damaged:
        with locked(path):
            return _read_or_mend(path, on_damage)[0]


def update(
    path: Path, on_damage: OnDamage, known: Document, apply: Callable[[Document], object]
) -> None:
    """Have `apply` change the file's values, and keep whatever others have put in it.

    If the file is damaged or gone, the `known` values fill its gaps.
    """
    if str(path) == os.devnull:
        return
    with locked(path):
        document, is_whole = _read_or_mend(path, on_damage)
        apply(values := ({} if is_whole else known) | document["values"])
        if repr(values) != repr(document["values"]):
            write(path, document | {"values": values})


def _read_or_mend(path: Path, on_damage: OnDamage) -> tuple[Document, bool]:
    try:
        return read(path), path.exists()
    except Damaged as damage:
        return _mend(path, damage, on_damage), False


def read(path: Path) -> Document:
    try:
        raw = _bytes_of(path)
    except FileNotFoundError:
        return {"format": FORMAT, "values": {}}
    if len(raw) > _LARGEST:
        raise Damaged("it is over 16 MB")
    try:
        document = json.loads(raw)  # From bytes, it recognises a BOM, UTF-16 and UTF-32.
    except UnicodeDecodeError:
        raise Damaged("it is not in UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise Damaged(f"it is not JSON: {error}" if raw.strip() else "it is empty") from None
    version = document.get("format") if isinstance(document, dict) else None
    _refuse_later(version)
    if version != FORMAT or not isinstance(document.get("values"), dict):
        raise Damaged('it lacks "format": 1 or "values"')
    return dict(document)


def _bytes_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_LARGEST + 1)


def _refuse_later(version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise OSError(f"it has format {version}; upgrade lcdui")


def _mend(path: Path, damage: Damaged, on_damage: OnDamage) -> Document:
    """The original is copied first, so that a power cut at any point loses nothing."""
    raw = _bytes_of(path)
    lost: list[str] = []
    found, doubts = salvage(raw, lost.append) if len(raw) <= _LARGEST else ({}, [])
    _refuse_later(found.get("format"))
    values = found["values"] if isinstance(found.get("values"), dict) else {}
    document = found | {"format": FORMAT, "values": values}
    try:
        aside = _place_for(raw, path)
        if len(raw) > _LARGEST:
            path.rename(aside)
        else:
            _write_whole(aside, raw, like=path)
            write(path, document)
    except OSError as error:
        reason = f"{damage}, and cannot be mended: {describe(error)}"
        raise NotMended(reason, values, lost) from error
    log.error(
        "%s is damaged (%s); it is kept as %s; values read: %d%s",
        *(path, damage, aside.name, len(values)),
        "".join(f"; left out {doubt}" for doubt in doubts[:20]),
    )
    on_damage(lost)
    return document


def _place_for(raw: bytes, path: Path) -> Path:
    """A free name, or that of the same copy, left by a repair that was cut short."""
    names = (f"{path.name}.damaged{f'-{number}' if number > 1 else ''}" for number in count(1))
    for aside in map(path.with_name, names):
        with suppress(PermissionError, IsADirectoryError):
            if not aside.exists() or (len(raw) <= _LARGEST and _bytes_of(aside) == raw):
                break
    return aside


def write(path: Path, document: Document) -> None:
    """Never more than `read` takes. Where indentation would make it so, there is none."""
    for indent in 2, None:
        if len(content := _encoded(document, indent=indent) + b"\n") <= _LARGEST:
            _write_whole(path, content, like=path)
            return
    raise OSError("it would be over 16 MB")


def _encoded(value: object, **options: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, **options).encode(errors="backslashreplace")


def _write_whole(path: Path, content: bytes, like: Path) -> None:
    """Replace the file so that a kill or a power cut leaves either the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    try:
        # Private at first, since a setting may be a PIN.
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            with suppress(OSError):
                old = like.stat()
                os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode))
                os.fchown(file.fileno(), old.st_uid, old.st_gid)  # After a run under sudo.
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        raise
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)  # Or the rename itself may be lost.
    finally:
        os.close(folder)
