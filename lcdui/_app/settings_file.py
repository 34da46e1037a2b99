"""The settings file, format 1: `{"format": 1, "values": {key: value}}`. Everything here blocks."""

import json
import os
import stat
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

FORMAT = 1
_LARGEST = 16 << 20

Document = dict[str, Any]


class Damaged(Exception):
    """The file is not a settings file, or no longer one."""


class TooNew(Exception):
    """A later release wrote it, so it must be left alone."""


def read(path: Path) -> Document:
    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST + 1)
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
    if type(version) is int and version > FORMAT:
        raise TooNew(f"it has format {version}; upgrade lcdui")
    if version != FORMAT or not isinstance(document.get("values"), dict):
        raise Damaged('it lacks "format": 1 or "values"')
    return dict(document)


def set_aside(path: Path) -> Path:
    names = (f"{path.name}.damaged{f'-{number}' if number > 1 else ''}" for number in count(1))
    return path.rename(
        next(aside for name in names if not (aside := path.with_name(name)).exists())
    )


def write(path: Path, document: Document) -> None:
    """Replace the file so that a kill or a power cut leaves either the old one or the new."""
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    try:
        # Private at first, since a setting may be a PIN.
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            with suppress(OSError):
                old = path.stat()
                os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode))
                os.fchown(file.fileno(), old.st_uid, old.st_gid)  # After a run under sudo.
            file.write(text.encode(errors="backslashreplace"))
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
