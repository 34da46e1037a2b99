"""Values that outlive the program. Trouble with the disk is reported, and never fatal."""

import logging
import math
import os
import re
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterator, MutableMapping
from contextlib import asynccontextmanager
from copy import deepcopy
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import anyio

from lcdui._app.call_queue import CallQueue
from lcdui._app.tasks import TaskOwner
from lcdui._app.widget import Widget
from lcdui._calls import Callback
from lcdui._checks import require_callable
from lcdui._concurrency import Wakeup, background_tasks, run_in_thread
from lcdui._errors import describe

log = logging.getLogger("lcdui")

_GATHER_TIME = 0.4  # Changes this close together share a write, to spare the SD card.
_SHORTEST_GAP = 1.0
_RETRY_TIME = 30.0
_WATCHER_BACKLOG = 1000
_ABSENT = object()
_COMMON_SCRIPT_NAMES = ("app", "main", "__main__", "menu", "run")


def default_name(name: str | None, script: Path | None) -> str:
    if name is None:
        script = script or Path(getattr(sys.modules["__main__"], "__file__", "app")).resolve()
        is_common = script.stem in _COMMON_SCRIPT_NAMES
        name = f"{script.parent.name}-{script.stem.strip('_')}" if is_common else script.stem
    return re.sub(r"[^\w.-]+", "-", name).strip(".-")


def default_path(name: str) -> Path:
    from platformdirs import user_state_path

    return user_state_path("lcdui") / f"{name}.json"


class _Declared(NamedTuple):
    label: str
    default: Any
    check: Callable[[Any], object]


class Settings(MutableMapping[str, Any]):
    """An app's stored values, as a dictionary of anything that JSON can hold.

    Any thread may use it, as each change is one operation on a dict, and no value is changed in
    place. What is unsaved is whatever differs from `_saved`.
    """

    def __init__(
        self,
        app: TaskOwner,
        locate: Callable[[], Path],
        toast: Callable[[str], None],
        changed: Callable[[], None],
    ) -> None:
        self._app, self._locate, self._toast, self._changed = app, locate, toast, changed
        self._file_lock = threading.RLock()  # Any thread may be the first to read, or may save.
        self._path: Path | None = None
        self._values: dict[str, Any] = {}
        self._saved: dict[str, Any] = {}
        self._declared: dict[str, _Declared] = {}
        self._watchers: dict[CallQueue, tuple[str, Callback]] = {}
        self._save_soon: Callable[[], None] = lambda: None
        self._listeners: list[Callable[[str], None]] = []  # Told each key that changes.
        self._failing = False
        self._room = 0  # Bytes that can surely still be stored. It is counted afresh at 0.
        self._lost: set[str] = set()  # Keys whose values were beyond reading in a damaged file.
        self._has_been_read = False
        self._companions: dict[Path, Settings] = {}

    @property
    def path(self) -> Path:
        self._read()
        return self._path or self._locate()

    def watch(self, key: str, callback: Callback) -> Callable[[], None]:
        """Call back with each new value, whoever set it. Returns a function that stops that.

        Once the key is deleted, its value is its item's default, or None.
        """
        _require_key(key)
        require_callable(callback, "a watcher")
        self._watchers[queue := CallQueue(_WATCHER_BACKLOG)] = key, callback

        def stop() -> None:
            self._watchers.pop(queue, None)
            queue.clear()

        return stop

    def declare(self, key: str, label: str, default: Any, check: Callable[[Any], object]) -> None:
        """An item says what its key holds until something is stored, and what may be stored.

        So that items with one key agree, the first speaks for all, until it is made again.
        """
        if self._declared.setdefault(key, new := _Declared(label, default, check)).label == label:
            self._declared[key] = new

    def is_lost(self, key: str) -> bool:
        """Whether the file had a value for this key, but was too damaged for it to be read."""
        return key not in self._load() and key in self._lost

    def value_or(self, key: str, otherwise: Any) -> Any:
        """The stored value, or else the declared default, or else `otherwise`."""
        value = self._read().get(key, self._default(key))
        return otherwise if value is _ABSENT else deepcopy(value)

    def companion(self, suffix: str) -> "Settings":
        """A widget's own records, in a file beside this one. Only `flush` saves them."""
        if str(path := self.path) != os.devnull:
            path = path.with_name(f"{path.name}.{suffix}")
        fresh = Settings(self._app, lambda: path, self._toast, self._changed)
        return self._companions.setdefault(path / suffix, fresh)

    async def flush(self) -> None:
        """Return once every change is on disk, or the failure has been reported."""
        if self._changes(dict(self._values)):
            with anyio.CancelScope(shield=True):
                await run_in_thread(self._save)

    def _default(self, key: str) -> Any:
        return self._declared[key].default if key in self._declared else _ABSENT

    def __getitem__(self, key: str) -> Any:
        return deepcopy(self._read()[key])  # A change in place would be neither checked nor saved.

    def __contains__(self, key: object) -> bool:
        return key in self._read()

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._read()))

    def __len__(self) -> int:
        return len(self._read())

    def __setitem__(self, key: str, value: Any) -> None:
        _require_key(key)
        value, size = _file().storable(key, value)
        if declared := self._declared.get(key):
            try:
                declared.check(value)
            except ValueError as error:
                raise ValueError(f"{key!r} is the key of {declared.label!r}: {error}") from None
        before = self._load().get(key, self._default(key))
        if key not in self._values or repr(value) != repr(before):
            self._take_room(key, size)
            self._lost.discard(key)
            self._values[key] = value
            self._announce(key, before, value)

    def __delitem__(self, key: str) -> None:
        self._lost.discard(key)
        self._announce(key, self._load().pop(key), self.value_or(key, None))

    def _take_room(self, key: str, size: int) -> None:
        room = self._room
        if room < size:
            room = _file().room_beside(_apply({key: _ABSENT}, dict(self._values)))
        if room < size:
            advice = "keep large data in a file of its own"
            raise ValueError(f"{key!r} would make the settings file over 16 MB; {advice}")
        self._room = room - size

    def _announce(self, key: str, before: Any, value: Any) -> None:
        self._save_soon()
        if repr(value) != repr(before):  # Unlike ==, it tells 1 from True.
            if key in self._declared:  # An item shows it.
                self._changed()
            for listener in list(self._listeners):
                listener(key)
            for queue, (watched, callback) in list(self._watchers.items()):
                if watched == key:
                    queue.put(self._app, callback, deepcopy(value))

    def _read(self) -> dict[str, Any]:
        self._has_been_read = True
        return self._load()

    def _load(self) -> dict[str, Any]:
        """Read the file on first use, so that an app without settings never touches the disk."""
        if self._path is None:
            with self._file_lock:
                if self._path is None:
                    self._open(self._real_path())
        return self._values

    def _real_path(self) -> Path:
        return Path(os.path.realpath(self._locate()))  # A link stays a link.

    def _open(self, path: Path) -> None:
        """Values that are not yet saved come along."""
        unsaved, self._saved = self._changes(dict(self._values)), {}
        self._room, self._lost = 0, set()
        try:
            self._saved = _file().load(path, self._note_damage)["values"]
        except OSError as error:
            if isinstance(error, _file().NotMended):
                self._saved, self._lost = error.values, set(error.lost)
            using = "what could be read" if self._saved else "defaults"
            log.error("cannot read %s: %s; using %s", path, describe(error), using)
            self._toast("Cannot read the settings")
        self._values, self._path = _apply(unsaved, dict(self._saved)), path

    def _note_damage(self, lost: list[str]) -> None:
        self._lost.update(lost)
        self._toast("Settings file was damaged")

    @asynccontextmanager
    async def _saving(self) -> AsyncIterator[None]:
        """Save changes during a run, and at its end. After it, each is saved as it is made."""
        if self._path and self._path != self._real_path():  # This run has another file.
            with self._file_lock:
                self._open(self._real_path())
        wakeup = Wakeup()
        self._save_soon = wakeup.set
        try:
            async with background_tasks() as tasks:
                tasks.start_soon(self._keep_saved, wakeup)
                yield
        finally:
            self._save_soon = self._save
            await self.flush()

    async def _keep_saved(self, wakeup: Wakeup) -> None:
        saved_at = -math.inf
        while True:
            if self._failing or not self._changes(dict(self._values)):
                await wakeup.wait(wakeup.now() + _RETRY_TIME if self._failing else math.inf)
            await anyio.sleep_until(max(wakeup.now() + _GATHER_TIME, saved_at + _SHORTEST_GAP))
            saved_at = wakeup.now()
            await run_in_thread(self._save)

    def _changes(self, values: dict[str, Any]) -> dict[str, Any]:
        saved = self._saved
        changed = {key: new for key, new in values.items() if saved.get(key, _ABSENT) is not new}
        return changed | dict.fromkeys(saved.keys() - values.keys(), _ABSENT)

    def _save(self) -> None:
        with self._file_lock:
            path, values = self._path, dict(self._values)
            if path is None or not (changes := self._changes(values)):
                return
            try:
                _file().update(path, self._note_damage, values, partial(_apply, changes))
            except OSError as error:
                if not self._failing:
                    log.error("cannot save %s: %s; trying again later", path, describe(error))
                    words = Widget().translated("Not saved: {reason}")  # As the running app has it.
                    self._toast(words.format(reason=describe(error)))
                self._failing = True
            else:
                if self._failing:
                    log.warning("saved %s", path)
                self._saved, self._failing = values, False


def _file() -> ModuleType:
    from lcdui._app import settings_file  # An app that stores nothing starts sooner without json.

    return settings_file


def _require_key(key: object) -> None:
    if not isinstance(key, str):
        raise TypeError(f"a setting's key is text, not {key!r}")


def _apply(changes: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    for key, value in changes.items():
        if value is _ABSENT:
            values.pop(key, None)
        else:
            values[key] = value
    return values
