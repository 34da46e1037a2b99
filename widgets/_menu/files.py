"""A file from one folder. Neither `..` nor a link leads out of it."""

import heapq
import os
import re
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from lcdui import LcduiError, Widget
from lcdui.widgets._menu.editor import CANCEL
from lcdui.widgets._menu.item import Item
from lcdui.widgets._menu.menu import Menu
from lcdui.widgets._menu.prompt import Entry
from lcdui.widgets._menu.setting import SettingOptions
from lcdui.widgets._menu.verbatim import VerbatimButton, VerbatimMenu

_MOST_LISTED = 10_000
Accept = Callable[[Path | None], None]


def _in_order(name: str) -> list[str | int]:
    """Figures count as numbers, so song2 comes before song10."""
    parts = re.split("([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


class FilePicker(Entry[Path | None]):
    """A file in `folder` or below it whose name matches `pattern`, in any letter case.

    The value is an absolute `Path`, or None. It is given and stored relative to the folder, and
    need not exist, since a drive may be plugged in later.
    """

    def __init__(
        self,
        label: str,
        folder: str | os.PathLike[str],
        value: str | os.PathLike[str] | None = None,
        *,
        pattern: str = "*",
        by_letter: bool = False,
        **options: Unpack[SettingOptions],
    ) -> None:
        if not isinstance(pattern, str) or not pattern or "/" in pattern:
            raise ValueError(f"the pattern of {label!r} is a name such as '*.mp3', not {pattern!r}")
        self._folder = Path(os.path.abspath(os.path.expanduser(folder)))
        self._pattern, self._by_letter = pattern, by_letter
        super().__init__(label, value, **options)  # type: ignore[arg-type]

    def change(self, value: Path | None) -> None:
        """`on_change` also hears of the same file again, as it may play or print it."""
        before, is_known = self.value, not self._stand_in
        super().change(value)
        if is_known and before is not None and self.value == before:
            self._tell(before)

    def _is_inside(self, path: str | Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self._folder))

    def _matches(self, name: str) -> bool:
        return fnmatchcase(name.lower(), self._pattern.lower())

    def _handle(self, handles: Any) -> Any:
        return handles.FileHandle(self, "file", pattern=self._pattern)

    def _checked(self, value: Any) -> Path | None:
        if value is None:
            return None
        if not isinstance(value, str | os.PathLike):
            raise ValueError(f"{value!r} is not a path")
        path = Path(os.path.normpath(self._folder / value))
        if self._folder not in path.parents or not self._is_inside(path):
            raise ValueError(f"{os.fspath(value)!r} is not inside {self._folder}")
        if not self._matches(path.name):
            raise ValueError(f"{path.name!r} does not match {self._pattern!r}")
        return path

    def _text(self, value: Path | None) -> str:
        return value.name if value else "-"

    def _to_json(self, value: Path | None) -> str | None:
        return None if value is None else value.relative_to(self._folder).as_posix()

    def _editor(self, accept: Accept, cancel: Callable[[], None]) -> Widget:
        load = partial(self._list, self._folder, accept)
        return Menu(title=self.label, back=CANCEL, load=load, by_letter=self._by_letter)

    def _list(self, folder: Path, accept: Accept) -> list[Item]:
        """Folders, and then files, by name. It runs in a thread."""
        if not self._is_inside(folder):  # It has become a link since it was listed.
            raise LcduiError("Not available")
        found = heapq.nsmallest(_MOST_LISTED + 1, self._scan(folder))
        current = {value, *value.parents} if (value := self.value) else set()
        rows: list[Item] = []
        for is_file, _, name in found[:_MOST_LISTED]:
            path = folder / name
            if is_file:
                rows.append(VerbatimButton(name, partial(self._pick, path, accept)))
            else:
                load = partial(self._list, path, accept)
                rows.append(VerbatimMenu(title=name, load=load, by_letter=self._by_letter))
            rows[-1]._is_current = path in current
        if len(found) > _MOST_LISTED:
            words = self.translated("Only the first {count} are listed")
            rows.append(Item(words.format(count=_MOST_LISTED), disabled=True))
        return rows

    def _scan(self, folder: Path) -> Iterator[tuple[bool, list[str | int], str]]:
        with os.scandir(folder) as entries:
            for entry in entries:
                name = entry.name
                try:
                    is_wanted = entry.is_dir() or (entry.is_file() and self._matches(name))
                    strays = entry.is_symlink() and not self._is_inside(entry.path)
                    if is_wanted and not strays and not name.startswith("."):
                        yield entry.is_file(), _in_order(name), name
                except OSError:  # A link that loops, or leads where it may not be followed.
                    continue

    def _pick(self, path: Path, accept: Accept) -> None:
        if self._is_inside(path) and os.path.isfile(path):
            accept(path)
        else:
            self.app.toast("Not available")
