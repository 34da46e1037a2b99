"""Where things are on the broker. A key may hold any character, and no two keys share a place."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

ONLINE, OFFLINE = "online", "offline"


class Topics(NamedTuple):
    unit: str
    prefix: str

    def own(self, leaf: str) -> str:
        """The unit's `availability`, `toast`, `alert`, `light`, `lit` or `error`."""
        return f"lcdui/{self.unit}/{leaf}"

    def item(self, key: str, leaf: str) -> str:
        """An item's `state`, `set` or `availability`."""
        return self.own(f"{quote(key, safe='', errors='surrogatepass')}/{leaf}")

    def key_in(self, topic: str) -> str:
        level = topic.split("/")[2]
        try:
            return unquote(level, errors="surrogatepass")
        except UnicodeDecodeError:
            return level

    def config(self, platform: str, object_id: str) -> str:
        return f"{self.prefix}/{platform}/{self.unit}/{object_id}/config"

    @property
    def statuses(self) -> list[str]:
        """Home Assistant's own. It does not follow the prefix, unless its user has set it too."""
        return sorted({"homeassistant/status", f"{self.prefix}/status"})

    @property
    def commands(self) -> list[str]:
        return list(map(self.own, ("+/set", "toast", "alert", "light")))

    @property
    def retained(self) -> list[str]:
        """Filters for all that the unit leaves on the broker."""
        leaves = ("+/state", "+/availability", "availability")
        return [self.config("+", "+"), *map(self.own, leaves)]


def object_id(key: str) -> str:
    """In the letters that discovery allows. Any other byte is a dash and two hex digits."""
    raw = key.encode("utf-8", "surrogatepass")
    return re.sub(rb"\W", lambda match: b"-%02x" % ord(match[0]), raw).decode()
