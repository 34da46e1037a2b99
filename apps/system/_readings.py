"""This computer's vital signs, from /proc and /sys. A reading that cannot be had is None."""

import shutil
import sys
from collections.abc import Callable
from functools import wraps
from ipaddress import IPv4Address, IPv6Address
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_PROCESSOR_SENSORS = ("cpu", "soc", "x86_pkg")
_GLOBAL_SCOPE = "00"


class Usage(NamedTuple):
    used: int
    total: int


class Address(NamedTuple):
    ip: str
    interface: str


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
        self._root = root
        self._ticks = Usage(0, 0)

    def _table(self, path: str) -> list[list[str]]:
        text = (self._root / path).read_text(encoding="utf-8", errors="replace")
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
        """In °C: the processor's, or else that of the first sensor which answers."""
        zones = sorted(self._root.glob("sys/class/thermal/thermal_zone*"))
        zones.sort(key=lambda zone: not self._is_processor(zone))
        return next((value for value in map(self._celsius, zones) if value is not None), None)

    @_or_none
    def _is_processor(self, zone: Path) -> bool:
        return (zone / "type").read_text(encoding="ascii").startswith(_PROCESSOR_SENSORS)

    @_or_none
    def _celsius(self, zone: Path) -> float:
        return int((zone / "temp").read_bytes()) / 1000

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
        """Those that another computer could use, with the default route's first."""
        old, new = self._ipv4(), self._ipv6()
        return None if old is None and new is None else [*(old or ()), *(new or ())]

    @_or_none
    def _ipv4(self) -> list[Address]:
        trie = self._table("proc/net/fib_trie")
        own = {IPv4Address(a[-1]) for a, b in pairwise(trie) if b == ["/32", "host", "LOCAL"]}
        rows = sorted(self._table("proc/net/route")[1:], key=lambda row: int(row[6]))  # By metric.
        routes = [(row[0], _ipv4_number(row[1]), _ipv4_number(row[7])) for row in rows]
        default = next((name for name, _, mask in routes if not mask), None)
        found = []
        for ip in sorted(own, key=lambda ip: (ip.is_link_local, ip)):
            names = (name for name, network, mask in routes if mask and int(ip) & mask == network)
            if not ip.is_loopback:
                found.append(Address(str(ip), next(names, "")))
        return sorted(found, key=lambda address: address.interface != default)

    @_or_none
    def _ipv6(self) -> list[Address]:
        rows = [row for row in self._table("proc/net/if_inet6") if row[3] == _GLOBAL_SCOPE]
        return [Address(str(IPv6Address(int(row[0], 16))), row[5]) for row in rows]
