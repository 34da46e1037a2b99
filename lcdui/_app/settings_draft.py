"""A whole new set of settings, while it is being judged."""

from collections.abc import Callable, Iterable
from typing import Any


class Draft:
    """The judging thread reads these values in place of the stored ones.

    So a limit that depends on another setting is that of the new set. A value is checked before
    it is first read, or its item would tell the person that it had been reset.
    """

    def __init__(
        self,
        values: dict[str, Any],
        unchecked: Iterable[str],
        check: Callable[[str, Any], None],
    ) -> None:
        self.values, self._check = values, check
        self._unchecked = dict.fromkeys(unchecked)
        self._refusals: list[str] = []

    def check(self, key: str) -> None:
        """A refusal is kept for later, as a limit's function may be what is reading the key."""
        if key in self._unchecked:
            del self._unchecked[key]
            try:
                self._check(key, self.values[key])
            except ValueError as refusal:
                self._refusals.append(str(refusal))
                del self.values[key]

    def check_all(self) -> None:
        for key in list(self._unchecked):
            self.check(key)
        if self._refusals:
            raise ValueError(f"{'; '.join(self._refusals)}; no setting was changed")
