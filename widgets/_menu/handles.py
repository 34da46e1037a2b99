"""The built-in items, as a remote holds them. It is imported only when a remote is on."""

import math
from collections.abc import Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any

from lcdui import Widget
from lcdui.toolkit import Handle, phrase
from lcdui.widgets._clipping import LONGEST_LINE
from lcdui.widgets._menu.route import Route


class ItemHandle(Handle):
    _is_kept_off = False

    def __init__(self, item: Any, type: str) -> None:
        self._item, self.type = item, type
        self.key = None if type in ("menu", "heading") else item.key

    @property
    def is_off(self) -> bool:
        return self._is_kept_off or self._item.remote is False

    @is_off.setter
    def is_off(self, is_off: bool) -> None:
        self._is_kept_off = is_off

    @property
    def varies(self) -> bool:  # type: ignore[override]
        item = self._item
        return callable(item.hidden) or callable(item.disabled) or self._has_more_that_varies()

    def _has_more_that_varies(self) -> bool:
        return self.gate is not None

    def describe(self) -> dict[str, Any]:
        return dict(self._item._described())

    def barred_as(self) -> str | None:
        return self._item._barred_as()  # type: ignore[no-any-return]

    async def follow(self) -> None:
        await self._item.while_shown()


class MenuHandle(ItemHandle):
    def __init__(self, menu: Any) -> None:
        super().__init__(menu, "menu")
        self.gate = menu._lock
        self.guards = menu._lock and menu._lock._pin

    def members(self) -> Sequence[Widget]:
        return self._item._offered()  # type: ignore[no-any-return]


class ActionHandle(ItemHandle):
    def latest_work(self) -> Future[None] | None:
        return self._item._work_of_latest_run  # type: ignore[no-any-return]

    def describe(self) -> dict[str, Any]:
        action = self._item
        question = action.translated(action._question())[:LONGEST_LINE] or None
        state = {"running": action.running, "confirm": question}
        return super().describe() | state | {"needs_yes": bool(question) and not action.remote}

    def _has_more_that_varies(self) -> bool:
        return True  # Its task is not yet done as it asks for its last frame.

    def prepare_run(self, *, confirmed: bool) -> Any:
        is_replaced = "run" in vars(self)  # A program may wrap a handle's method.
        return (super().prepare_run if is_replaced else self._judge)(confirmed=confirmed)

    def _judge(self, *, confirmed: bool) -> Any:
        action = self._item
        if action.confirm and not (confirmed or action.remote):
            question = repr(action.translated(action._question()))
            raise ValueError(
                phrase(
                    "it asks {question}; answer on the web page, or with --yes", question=question
                )
            )
        if action._is_at_work():
            raise ValueError(phrase("it is still running"))
        return action._deed_for(Route(action))

    def run(self, *, confirmed: bool) -> None:
        judge = partial(self._judge, confirmed=confirmed)
        self._item._pass_gate(judge, Route(self._item), tells=False)

    def set(self, value: object) -> None:
        raise ValueError(phrase("it is an action; run it"))


class ReadingHandle(ItemHandle):
    is_live = True  # Its function may come and go.

    def describe(self) -> dict[str, Any]:
        reading = self._item
        raw, text = reading._live_content()[1], reading.summary()[:LONGEST_LINE]
        is_number = type(raw) is int or (type(raw) is float and math.isfinite(raw))
        value = raw if is_number else None if raw is None else str(raw)[:LONGEST_LINE]
        return super().describe() | {"value": value, "text": text}

    def set(self, value: object) -> None:
        raise ValueError(phrase("it is a reading, which cannot be set"))

    async def read(self) -> None:
        if (feed := self._item._live_feed) is not None:
            await feed.read(join=True)


class SettingHandle(ItemHandle):
    def __init__(self, setting: Any) -> None:
        super().__init__(setting, setting._kind.type)
        self.is_secret, self.guards = setting._kind.is_secret, setting
        self.is_live = hasattr(setting._cell, "source")
        self.browse = getattr(setting._kind, "browse", None)

    def _has_more_that_varies(self) -> bool:
        return any(callable(limit.given) for limit in self._item._kind._limits())

    def latest_work(self) -> Future[None] | None:
        return self._item._cell.last_call  # type: ignore[no-any-return]

    def prepare_set(self, value: object) -> Any:
        return super().prepare_set(value) if "set" in vars(self) else self._judge(value)

    def _judge(self, value: object) -> Any:
        setting = self._item
        return partial(setting._admit, setting._judged(partial(setting._parsed, value)))

    def set(self, value: object) -> None:
        self._item._pass_gate(partial(self._judge, value), Route(self._item), tells=False)

    async def read(self) -> None:
        await self._item._cell.source.read(join=True)
