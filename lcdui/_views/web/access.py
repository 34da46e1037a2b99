"""Who may see and work the panel.

On loopback the danger is another site open in the same browser: the Origin check stops its
sockets, and the Host check stops it from pointing a name of its own at this machine. On any other
address there is a token as well.
"""

import ipaddress
import logging
import os
import re
import secrets
import socket
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from lcdui._errors import describe
from lcdui._views.web.address import Address

log = logging.getLogger("lcdui")

_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::\d{1,5})?", re.ASCII)
_TOKEN = re.compile(r"[\w-]{22,}", re.ASCII)
_HOME_DOMAINS = ("", ".local", ".lan", ".home", ".home.arpa", ".internal")


@dataclass(frozen=True)
class Access:
    address: Address  # As a browser should be told it.
    names: frozenset[str]
    token: str | None  # None on loopback.

    @property
    def url(self) -> str:
        return f"http://{self.address}/" + (f"?token={self.token}" if self.token else "")

    def knows_host(self, host: str) -> bool:
        """Any port will do, since a tunnel may have changed it."""
        parts = _HOST.fullmatch(host.lower())
        if not parts:
            return False
        name = parts["v6"] or parts["name"]
        try:
            return ipaddress.ip_address(name).is_loopback or self.token is not None
        except ValueError:
            return name.removesuffix(".") in self.names

    def accepts_token(self, offered: str) -> bool:
        if self.token is None:
            return True
        return secrets.compare_digest(offered.encode(errors="replace"), self.token.encode())


def is_same_origin(origin: str | None, host: str) -> bool:
    """A browser always names the origin of a socket, so one without is not another site's."""
    return origin is None or origin.lower() in (f"http://{host.lower()}", f"https://{host.lower()}")


def access_for(asked: Address | None, bound: Address) -> Access:
    ip = ipaddress.ip_address(bound.host)
    host = asked.host if asked else bound.host
    if ip.is_loopback:
        return Access(Address(host, bound.port), frozenset({"localhost", host}), None)
    machine = socket.gethostname().lower()
    names = {machine.partition(".")[0] + domain for domain in _HOME_DOMAINS}
    if ip.is_unspecified:
        host = machine if "." in machine else f"{machine}.local"
    names |= {"localhost", host, machine}
    return Access(Address(host, bound.port), frozenset(names), _lasting_token())


def _lasting_token() -> str:
    """Kept in a file, so that bookmarks and open pages outlive a restart."""
    path = platformdirs.user_state_path("lcdui") / "web-token"
    with suppress(OSError, UnicodeError):
        if _TOKEN.fullmatch(token := path.read_text("ascii").strip()):
            return token
    token = secrets.token_urlsafe(16)
    try:
        _write_privately(path, token + "\n")
    except OSError as error:
        log.warning("cannot keep %s (%s); the link lasts for this run only", path, describe(error))
    return token


def _write_privately(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=".web-token")
    try:
        with open(descriptor, "w", encoding="ascii") as file:
            file.write(text)
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
