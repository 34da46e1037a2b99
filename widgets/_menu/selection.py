"""Where a program wants a menu's cursor, and how an entry is known again after a load."""

from collections.abc import Sequence

from lcdui import Widget


class Wish:
    """Any thread may make it, and the loop grants it when the menu's list next shows."""

    def __init__(self, item: Widget) -> None:
        self.item = item
        self.is_open = True


def name_of(row: Widget) -> str:
    return repr(row.label) if hasattr(row, "label") else f"this {type(row).__name__}"


def require_selectable(row: Widget) -> None:
    if not getattr(row, "_takes_cursor", True):
        raise ValueError(f"the cursor passes over {name_of(row)}; select an item below it")
    if getattr(row, "hidden", False) is True:
        raise ValueError(f"{name_of(row)} is hidden; show it before you select it")


def place_of(row: Widget, rows: Sequence[Widget]) -> int | None:
    return next((place for place, each in enumerate(rows) if each is row), None)


def counterpart(row: Widget, old: Sequence[Widget], new: Sequence[Widget]) -> Widget | None:
    """What stands for an old row among the new. Rows that share a name are taken in order."""
    if place_of(row, new) is not None:
        return row
    if (place := place_of(row, old)) is None or (name := _identity(row)) is None:
        return None
    namesakes = [each for each in new if _identity(each) == name]
    earlier = sum(_identity(each) == name for each in old[:place])
    return namesakes[min(earlier, len(namesakes) - 1)] if namesakes else None


def _identity(row: Widget) -> tuple[str, str] | None:
    if getattr(row, "_takes_cursor", True):
        for attribute in ("key", "label", "text"):
            if isinstance(name := getattr(row, attribute, None), str):
                return attribute, name
    return None
