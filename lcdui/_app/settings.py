"""Values that outlive the program. Trouble with the disk is reported, and never fatal."""

import json
import logging
import math
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, MutableMapping
from copy import deepcopy
from pathlib import Path
from typing import Any

import anyio

from lcdui._app import settings_file
from lcdui._app.settings_file import Damaged, Document, TooNew
from lcdui._concurrency import Wakeup, run_in_thread
from lcdui._errors import describe

log = logging.getLogger("lcdui")

_GATHER_TIME = 0.4  # Changes this close together share a write, to spare the SD card.
_RETRY_TIME = 30.0
_DELETED = object()
_COMMON_SCRIPT_NAMES = ("app", "main", "__main__", "menu", "run")


def default_path(name: str | None, script: Path | None) -> Path:
    from platformdirs import user_state_path

    if name is None:
        script = script or Path(getattr(sys.modules["__main__"], "__file__", "app")).resolve()
        is_common = script.stem in _COMMON_SCRIPT_NAMES
        name = f"{script.parent.name}-{script.stem.strip('_')}" if is_common else script.stem
    return user_state_path("lcdui") / (re.sub(r"[^\w.-]+", "-", name).strip(".-") + ".json")


class Settings(MutableMapping[str, Any]):
    """An app's stored values, as a dictionary of anything that JSON can hold."""

    def __init__(self, locate: Callable[[], Path], tell: Callable[[str], None]) -> None:
        self._locate = locate
        self._tell = tell  # Puts a few words on the panel.
        self._lock = threading.RLock()
        self._path: Path | None = None
        self._values: dict[str, Any] = {}
        self._unsaved: dict[str, Any] = {}
        self._saving = threading.Lock()  # Held across the disk, so never taken inside `_lock`.
        self._failing = self._stopped = False
        self._wakeup: Wakeup | None = None

    @property
    def path(self) -> Path:
        self._load()
        return self._path or self._locate()

    def __getitem__(self, key: str) -> Any:
        return deepcopy(self._load()[key])  # A change in place would be neither checked nor saved.

    def __contains__(self, key: object) -> bool:
        return key in self._load()

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._load()))

    def __len__(self) -> int:
        return len(self._load())

    def __setitem__(self, key: str, value: Any) -> None:
        if not isinstance(key, str):
            raise TypeError(f"a setting's key is text, not {key!r}")
        try:
            value = json.loads(json.dumps(value, allow_nan=False))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{key!r} cannot be stored ({error}); use JSON's types") from None
        with self._lock:
            stored = self._load().get(key, _DELETED)
            if stored != value or type(stored) is not type(value) or isinstance(value, list | dict):
                self._values[key] = value
                self._unsaved[key] = value
        self._save_soon()

    def __delitem__(self, key: str) -> None:
        with self._lock:
            del self._load()[key]
            self._unsaved[key] = _DELETED
        self._save_soon()

    def _save_soon(self) -> None:
        if self._stopped:
            self._save()  # No task is left to do it.
        elif self._unsaved and (wakeup := self._wakeup):
            wakeup.set()

    def _load(self) -> dict[str, Any]:
        """Read the file on first use, so that an app without settings never touches the disk."""
        with self._lock:
            if self._path is None:
                self._path = Path(os.path.realpath(self._locate()))  # A link stays a link.
                try:
                    self._values = self._read(self._path)["values"]
                except (OSError, TooNew) as error:
                    log.error("cannot read %s: %s; using defaults", self._path, describe(error))
                    self._tell("Cannot read the settings")
            return self._values

    def _relocate(self) -> None:
        """Follow a change of file between runs. Values that are not yet saved come along."""
        self._stopped = False
        with self._lock:
            if self._path is not None and self._path != Path(os.path.realpath(self._locate())):
                self._path, self._values = None, {}
                _apply(self._unsaved, self._load())

    def _read(self, path: Path) -> Document:
        if str(path) == os.devnull:
            return {"values": {}}
        try:
            return settings_file.read(path)
        except Damaged as damage:
            try:
                aside = settings_file.set_aside(path)
            except OSError as error:
                raise OSError(f"{damage}, and cannot be set aside: {describe(error)}") from error
            log.error("%s is damaged (%s); it is kept as %s", path, damage, aside.name)
            self._tell("Settings file was damaged")
            return settings_file.read(path)

    async def _keep_saved(self) -> None:
        self._wakeup = wakeup = Wakeup()
        try:
            while True:
                if self._failing or not self._unsaved:
                    await wakeup.wait(wakeup.now() + _RETRY_TIME if self._failing else math.inf)
                await anyio.sleep(_GATHER_TIME)
                await run_in_thread(self._save)
        finally:
            self._wakeup = None

    async def _save_last(self) -> None:
        self._stopped = True
        if self._unsaved:
            with anyio.CancelScope(shield=True):
                await run_in_thread(self._save)

    def _save(self) -> None:
        with self._saving:
            self._write_changes()

    def _write_changes(self) -> None:
        with self._lock:
            path, known = self._path, dict(self._values)
            changes, self._unsaved = self._unsaved, {}
        if not changes or path is None or str(path) == os.devnull:
            return
        try:
            # Read afresh, so that what someone else has put in the file is kept.
            document = self._read(path)
            before = json.dumps(document)
            document["values"] = _apply(changes, known | document["values"])
            if json.dumps(document) != before:
                settings_file.write(path, document)
        except (OSError, TooNew) as error:
            with self._lock:
                self._unsaved = changes | self._unsaved
            if not self._failing:
                log.error("cannot save %s: %s; trying again later", path, describe(error))
                self._tell(f"Not saved: {describe(error)}")
            self._failing = True
        else:
            if self._failing:
                log.warning("saved %s", path)
            self._failing = False


def _apply(changes: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    for key, value in changes.items():
        if value is _DELETED:
            values.pop(key, None)
        else:
            values[key] = value
    return values
