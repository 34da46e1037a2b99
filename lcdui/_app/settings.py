"""Values that outlive the program: what may be stored, and who hears of a change."""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from contextlib import AbstractContextManager, nullcontext
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

from lcdui._app.saved_values import ABSENT, SavedValues, file_module
from lcdui._app.settings_draft import Draft
from lcdui._app.settings_watchers import Around, Watcher, Watchers
from lcdui._app.tasks import Shift, TaskOwner
from lcdui._calls import Callback
from lcdui._checks import require_callable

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
    refit: Callable[[], object] | None
    around: Around


class _Judging(threading.local):
    draft: Draft | None = None


class Settings(SavedValues, MutableMapping[str, Any]):
    """An app's stored values, as a dictionary of anything that JSON can hold.

    Any thread may use it, as each change is one operation on a dict or puts another dict in its
    place, and no value is changed in place.
    """

    def __init__(
        self,
        app: TaskOwner,
        locate: Callable[[], Path],
        toast: Callable[[str], None],
        changed: Callable[[], None],
    ) -> None:
        super().__init__(locate, toast)
        self._app, self._changed = app, changed
        # Watchers hear of changes in the order in which they were made. No program's code runs
        # under it, and `_file_lock` is never taken under it.
        self._change_lock = threading.RLock()
        self._judging = _Judging()
        self._declared: dict[str, _Declared] = {}
        self._watchers = Watchers()
        self._listeners: list[Callable[[str], None]] = []  # Told each key that changes.
        self._companions: dict[Path, Settings] = {}

    def watch(self, key: str, callback: Callback, *, now: bool = False) -> Callable[[], None]:
        """Call back with each new value, whoever set it. Returns a function that stops that.

        Once the key is deleted, its value is its item's default, or None. With `now`, the first
        call has the present value, as soon as the app runs and the key has a value or an item.
        """
        _require_key(key)
        require_callable(callback, "a watcher")

        def around(value: Any) -> AbstractContextManager[object]:
            return self._declared[key].around(value) if key in self._declared else nullcontext()

        watcher = Watcher(self._app, key, callback, around)

        def begin() -> None:
            watcher.begin()
            self._watchers.add(watcher)
            self._catch_up(key)

        async def begin_with_the_run() -> None:  # By then the file and the defaults are known.
            begin()

        def stop() -> None:
            if beginning:
                beginning.cancel()
            self._watchers.remove(watcher)

        beginning = None
        if not now:
            self._watchers.add(watcher)
        elif self._app._scheduler.shift is Shift.IDLE:
            beginning = self._app.start_task(begin_with_the_run)
        else:
            begin()
        return stop

    def copy(self) -> dict[str, Any]:
        """All the stored values as they are at one moment, for a backup."""
        return deepcopy(dict(self._read()))

    def reset(self) -> None:
        """Forget every stored value at once, so that each item has its default."""
        self.replace({})

    def replace(self, values: Mapping[str, Any]) -> None:
        """Store these values and no others, at once. If one is refused, nothing changes."""
        if not isinstance(values, Mapping):
            advice = "give a dictionary, such as app.settings.copy()"
            raise TypeError(f"the settings cannot be a {type(values).__name__}; {advice}")
        new = self._judged(values)
        with self._change_lock:
            old, self._values = self._values, new
            self._room, self._lost, self._inherited = 0, set(), {}
            changed = [key for key in old | new if self._tell_watchers(key, old, new)]
        self._announce(changed)

    def declare(
        self,
        key: str,
        label: str,
        default: Any,
        check: Callable[[Any], object],
        *,
        refit: Callable[[], object] | None = None,
        around: Around = nullcontext,
    ) -> None:
        """An item says what its key holds until something is stored, and what may be stored.

        So that items with one key agree, the first speaks for all, until it is made again.
        `refit` may `amend` the value before watchers get it from `replace`, or as the present one.
        A watcher is called within `around(value)`, which can keep a secret out of its errors.
        """
        new = _Declared(label, default, check, refit, around)
        if self._declared.setdefault(key, new).label == label:
            self._declared[key] = new
        self._catch_up(key)

    def inherit(self, key: str, *former: str) -> None:
        """While `key` has no value, it gets a copy of the first that a former key has.

        The original stays for an earlier release of the program, until `key` is deleted.
        """
        self._load()
        with self._change_lock:
            self._former_keys[key] = former
            copies = self._former_keys.copy_for(key, self._values, self._lost)
            self._values.update(copies)
            self._inherited |= copies
        if draft := self._judging.draft:
            draft.values |= self._former_keys.copy_for(key, draft.values)
        elif copies:
            self._room = 0
            self._announce([key])
            self._catch_up(key)

    def amend(self, key: str, old: Any, new: Any) -> None:
        """Store `new` in place of `old`, unless another thread has just stored something else."""
        self._store(key, new, over=old)

    def is_lost(self, key: str) -> bool:
        """Whether the file had a value for this key, but was too damaged for it to be read."""
        if key in self._load() or self._judging.draft:
            return False
        return not self._lost.isdisjoint((key, *self._former_keys.get(key, ())))

    def value_or(self, key: str, otherwise: Any) -> Any:
        """The stored value, or else the declared default, or else `otherwise`."""
        if draft := self._judging.draft:
            draft.check(key)
        value = self._read().get(key, self._default(key))
        return otherwise if value is ABSENT else deepcopy(value)

    def companion(self, suffix: str) -> "Settings":
        """A widget's own records, in a file beside this one. Only `flush` saves them."""
        if str(path := self.path) != os.devnull:
            path = path.with_name(f"{path.name}.{suffix}")
        fresh = Settings(self._app, lambda: path, self._toast, self._changed)
        return self._companions.setdefault(path / suffix, fresh)

    def _default(self, key: str) -> Any:
        return self._declared[key].default if key in self._declared else ABSENT

    def __getitem__(self, key: str) -> Any:
        return deepcopy(self._read()[key])  # A change in place would be neither checked nor saved.

    def __contains__(self, key: object) -> bool:
        return key in self._read()

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._read()))

    def __len__(self) -> int:
        return len(self._read())

    def __setitem__(self, key: str, value: Any) -> None:
        self._store(key, value)

    def __delitem__(self, key: str) -> None:
        """Its former keys go too, or the next start would bring their value back."""
        self._load()
        with self._change_lock:
            former = [each for each in self._former_keys.get(key, ()) if each not in self._declared]
            self._lost.difference_update((key, *former))
            values = self._values
            if key not in values:
                raise KeyError(key)
            old = {each: values.pop(each) for each in (*former, key) if each in values}
            changed = [each for each in old if self._tell_watchers(each, old, values)]
        self._announce(changed)

    def _store(self, key: str, value: Any, over: Any = ABSENT) -> None:
        _require_key(key)
        value, size = file_module().storable(key, value)
        self._check(key, value)
        self._load()
        with self._change_lock:
            values = self._load()
            before = values.get(key, self._default(key))
            if over is not ABSENT and before is not ABSENT and before != over:
                return
            if self._judging.draft:
                values[key] = value
                return
            if key in values and repr(value) == repr(before):
                return
            self._take_room(key, size)
            self._lost.discard(key)
            self._inherited.pop(key, None)
            values[key] = value
            is_news = self._tell_watchers(key, {key: before}, values)
        self._announce([key] * is_news)

    def _check(self, key: str, value: Any) -> None:
        if declared := self._declared.get(key):
            try:
                declared.check(value)
            except ValueError as error:
                raise ValueError(f"{key!r} is the key of {declared.label!r}: {error}") from None

    def _fits(self, key: str, value: Any) -> bool:
        try:
            self._check(key, value)
        except ValueError:
            return False
        return True

    def _judged(self, wanted: Mapping[str, Any]) -> dict[str, Any]:
        """The values as they are to be stored. A misfit that is stored already may stay."""
        present, values = dict(self._load()), {}
        for key, value in wanted.items():
            _require_key(key)
            values[key] = file_module().storable(key, value)[0]
        values |= self._former_keys.copies(values)
        if file_module().room_beside(values) < 0:
            raise ValueError("the settings would be over 16 MB; keep large data in another file")
        unchecked = [
            key
            for key, value in values.items()
            if repr(value) != repr(present.get(key, ABSENT)) or self._fits(key, value)
        ]
        draft = self._judging.draft = Draft(values, unchecked, self._check)
        try:
            draft.check_all()
            for declared in list(self._declared.values()):
                if declared.refit:
                    declared.refit()
        finally:
            self._judging.draft = None
        return values

    def _tell_watchers(self, key: str, old: dict[str, Any], new: dict[str, Any]) -> bool:
        """Returns whether the value has changed."""
        default = self._default(key)
        value = new.get(key, None if default is ABSENT else default)
        if repr(value) == repr(old.get(key, default)):  # Unlike ==, it tells 1 from True.
            return False
        for watcher in self._watchers.of(key):
            watcher.tell(value)
        return True

    def _catch_up(self, key: str) -> None:
        """Give the value that an item would show to each watcher that is owed it."""
        while watchers := [each for each in self._watchers.of(key) if each.wants_present]:
            if (declared := self._declared.get(key)) and declared.refit:
                declared.refit()
            stored = self._load().get(key, ABSENT)
            is_usable = stored is not ABSENT and self._fits(key, stored)
            if (value := stored if is_usable else self._default(key)) is ABSENT:
                return
            with self._change_lock:
                if self._load().get(key, ABSENT) is stored:  # Or it changed during the check.
                    for watcher in watchers:
                        watcher.catch_up(value)
                    return

    def _announce(self, changed: list[str]) -> None:
        self._save_soon()
        if any(key in self._declared for key in changed):  # An item shows it.
            self._changed()
        for key in changed:
            for listener in list(self._listeners):
                listener(key)

    def _load(self) -> dict[str, Any]:
        return draft.values if (draft := self._judging.draft) else super()._load()


def _require_key(key: object) -> None:
    if not isinstance(key, str):
        raise TypeError(f"a setting's key is text, not {key!r}")
