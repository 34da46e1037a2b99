"""This computer's vital signs, from /proc and /sys. A reading that cannot be had is None."""

import shutil
import sys
from collections.abc import Callable
from functools import wraps
from ipaddress import IPv4Address, IPv6Address
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from lcdui.apps.system._links import Links
from lcdui.apps.system._sensors import processor_celsius

P = ParamSpec("P")
T = TypeVar("T")

_GLOBAL_SCOPE = "00"


class Usage(NamedTuple):
    used: int
    total: int


class Address(NamedTuple):
    ip: str
    interface: str


class _Route(NamedTuple):
    interface: str
    network: int
    mask: int


def _or_none(read: Callable[P, T]) -> Callable[P, T | None]:
    """For a source that is missing, or not in the form that Linux gives it."""

    @wraps(read)
    def guarded(*args: P.args, **options: P.kwargs) -> T | None:
        try:
            return read(*args, **options)
        except (OSError, ValueError, LookupError):
            return None

    return guarded


def _ipv4_number(text: str) -> int:
    """The routing table prints addresses in the processor's byte order."""
    return int.from_bytes(int(text, 16).to_bytes(4, sys.byteorder), "big")


class Computer:
    def __init__(self, root: Path = Path("/")) -> None:
        self._root, self._links = root, Links(root)
        self._ticks = Usage(0, 0)

    def _table(self, path: str) -> list[list[str]]:
        # A status page reads these each second, and `Path.read_text` would double the cost.
        with open(f"{self._root}/{path}", "rb", buffering=0) as file:
            text = file.read().decode(errors="replace")
        return [line.split() for line in text.splitlines() if line.strip()]

    @_or_none
    def cpu(self) -> float | None:
        """The share of time spent busy since the last call, or at first since boot."""
        user, nice, system, idle, waiting, *rest = map(int, self._table("proc/stat")[0][1:9])
        busy = user + nice + system + sum(rest)
        before, self._ticks = self._ticks, Usage(busy, busy + idle + waiting)
        elapsed = self._ticks.total - before.total
        return max(0.0, min(1.0, (busy - before.used) / elapsed)) if elapsed > 0 else None

    @_or_none
    def load(self) -> list[float]:
        one, five, fifteen = map(float, self._table("proc/loadavg")[0][:3])
        return [one, five, fifteen]

    def temperature(self) -> float | None:
        """In °C: the processor's, or else that of the first thermal zone which answers."""
        return processor_celsius(self._root)

    @_or_none
    def memory(self) -> Usage | None:
        sizes = {row[0]: int(row[1]) * 1024 for row in self._table("proc/meminfo")}
        total = sizes["MemTotal:"]
        return Usage(total - sizes["MemAvailable:"], total) if total else None

    @_or_none
    def disk(self) -> Usage | None:
        """As `df` counts it: the blocks kept for root are not free."""
        _, used, free = shutil.disk_usage(self._root)
        return Usage(used, used + free) if used + free else None

    @_or_none
    def uptime(self) -> int:
        return int(self._table("proc/uptime")[0][0].partition(".")[0])

    def addresses(self) -> list[Address] | None:
        """Those of links that are up, with the likeliest for another computer to use first."""
        routes, links = self._routes(), self._links
        old, new = None if routes is None else self._ipv4(routes), self._ipv6()
        if old is None and new is None:
            return None
        default = next((route.interface for route in routes or () if not route.mask), None)

        def is_inward(address: Address) -> bool:
            return address.interface != default and links.is_for_guests(address.interface)

        def rank(address: Address) -> tuple[bool, ...]:
            ip, name = address
            return is_inward(address), ":" in ip, name != default, not links.has_hardware(name)

        found = [each for each in (*(old or ()), *(new or ())) if not links.is_down(each.interface)]
        return [] if all(map(is_inward, found)) else sorted(found, key=rank)

    @_or_none
    def _routes(self) -> list[_Route]:
        """The narrowest first, then those on links that are up, and then by metric."""
        rows = sorted(self._table("proc/net/route")[1:], key=lambda row: int(row[6]))
        routes = [_Route(row[0], _ipv4_number(row[1]), _ipv4_number(row[7])) for row in rows]
        down = set(filter(self._links.is_down, {route.interface for route in routes}))
        return sorted(routes, key=lambda route: (-route.mask, route.interface in down))

    @_or_none
    def _ipv4(self, routes: list[_Route]) -> list[Address]:
        trie = self._table("proc/net/fib_trie")
        own = {IPv4Address(a[-1]) for a, b in pairwise(trie) if b == ["/32", "host", "LOCAL"]}
        found = []
        for ip in sorted(own, key=lambda ip: (ip.is_link_local, ip)):
            names = (name for name, network, mask in routes if mask and int(ip) & mask == network)
            if not ip.is_loopback:
                found.append(Address(str(ip), next(names, "")))
        return found

    @_or_none
    def _ipv6(self) -> list[Address]:
        rows = [row for row in self._table("proc/net/if_inet6") if row[3] == _GLOBAL_SCOPE]
        return [Address(str(IPv6Address(int(row[0], 16))), row[5]) for row in rows]
