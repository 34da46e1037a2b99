"""The keys under which earlier releases of a program stored its settings."""

from collections.abc import Container, Mapping
from typing import Any


class FormerKeys(dict[str, tuple[str, ...]]):
    """For each present key, those that it has had, with the latest first."""

    def copies(self, values: Mapping[str, Any], lost: Container[str] = ()) -> dict[str, Any]:
        """What the keys that have no value inherit."""
        return {k: v for key in list(self) for k, v in self.copy_for(key, values, lost).items()}

    def copy_for(
        self, key: str, values: Mapping[str, Any], lost: Container[str] = ()
    ) -> dict[str, Any]:
        """A value that was lost is not made up for by an older one, which may be an old PIN."""
        latest = next((name for name in (key, *self[key]) if name in values or name in lost), key)
        return {key: values[latest]} if latest != key and latest in values else {}
