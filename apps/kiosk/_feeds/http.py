"""One HTTP request, with a limit on its whole time and on the size of its answer."""

import socket
import ssl
from collections.abc import Mapping
from contextlib import closing, suppress
from functools import lru_cache
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, quote, urljoin, urlsplit

import anyio

from lcdui.apps.kiosk._addresses import Header
from lcdui.apps.kiosk._feeds.document import LARGEST, TOO_LARGE
from lcdui.apps.kiosk._files import beside
from lcdui.apps.kiosk._output import plain_text
from lcdui.apps.kiosk._process import timed_out
from lcdui.toolkit import Caller, describe

_MOST_REDIRECTS = 5
_REDIRECTS = (301, 302, 303, 307, 308)
_LONGEST_SECRET = 8192
_PORTS = {"http": 80, "https": 443}
_AS_WRITTEN = "%/:?#[]@!$&'()*+,;="


class Client:
    """For one table's `headers` and `ca`. It uses no proxy, which would be told the headers."""

    def __init__(self, keys: Mapping[str, Any], folder: Path) -> None:
        self._keys, self._folder = keys, folder
        self._call = Caller()  # A name server that hangs must not cost a thread at each try.

    async def ask(self, url: str, timeout: float, body: tuple[str, bytes] | None = None) -> str:
        """GET, or POST a body of some type. A failure is a ValueError, which never has the URL."""
        failure = timed_out(timeout)
        with closing(_Request(self._keys, self._folder, timeout, body)) as request:
            try:
                with anyio.move_on_after(timeout), suppress(TimeoutError):
                    return str(await self._call(request.make, url))
            except ValueError as error:
                failure = str(error)
        if body and request.has_succeeded:  # The deed is done, whatever became of the answer.
            return ""
        raise ValueError(failure)


class _Request:
    """It is made in a thread. Closing it, from the loop, ends that thread's wait."""

    def __init__(
        self, keys: Mapping[str, Any], folder: Path, timeout: float, body: tuple[str, bytes] | None
    ) -> None:
        self._headers: dict[str, Header] = keys.get("headers", {})
        self._ca = beside(folder, keys["ca"]) if "ca" in keys else None
        self._folder, self._timeout, self._body = folder, timeout, body
        self._socket: socket.socket | None = None
        self._is_closed = self.has_succeeded = False

    def close(self) -> None:
        self._is_closed = True
        if sock := self._socket:
            with suppress(OSError):
                socket.socket.shutdown(sock, socket.SHUT_RDWR)  # Below any TLS, which is in use.

    def make(self, url: str) -> str:
        try:
            return self._follow(urlsplit(url))
        except TimeoutError:
            raise
        except ssl.SSLCertVerificationError as error:
            reason = error.verify_message.rstrip(".")
            raise ValueError(f"its certificate is not trusted ({reason}); see ca") from None
        except ssl.SSLError:
            raise ValueError("it did not answer in TLS; try http://") from None
        except OSError as error:
            raise ValueError(describe(error)) from None
        except HTTPException:  # Its text is the server's.
            raise ValueError("the answer is not whole, or not HTTP") from None

    def _follow(self, first: SplitResult) -> str:
        place, is_trusted = first, True
        for _ in range(_MOST_REDIRECTS + 1):
            with closing(self._connected(place)) as connection:
                answer = self._answer(connection, place, is_trusted)
                with answer:
                    self.has_succeeded = 200 <= answer.status < 300
                    target = answer.getheader("location")
                    if self._body or not (target and answer.status in _REDIRECTS):
                        return _text_of(answer)
            place = _redirected(place, target)
            is_trusted = is_trusted and _is_same_server(first, place)
        raise ValueError("it redirects in a circle")

    def _connected(self, place: SplitResult) -> HTTPConnection:
        host, port = place.hostname or "", place.port or _PORTS[place.scheme]
        if place.scheme == "http":
            return HTTPConnection(host, port, timeout=self._timeout)
        return HTTPSConnection(host, port, timeout=self._timeout, context=_tls(self._ca))

    def _answer(
        self, connection: HTTPConnection, place: SplitResult, is_trusted: bool
    ) -> HTTPResponse:
        kind, body = self._body or (None, None)
        usual = {"user-agent": "lcdui", "connection": "close", "content-type": kind}
        own = {name: self._written(name) for name in self._headers} if is_trusted else {}
        given = set(map(str.lower, own))
        headers = {k.title(): text for k, text in usual.items() if text and k not in given} | own
        connection.connect()
        self._socket = connection.sock
        if self._is_closed:  # It has been told that this failed, so it must not happen late.
            raise TimeoutError
        path = quote((place.path or "/") + f"?{place.query}" * bool(place.query), _AS_WRITTEN)
        connection.request("POST" if self._body else "GET", path, body, headers)
        return connection.getresponse()

    def _written(self, name: str) -> str:
        """The file is read each time, so that a token can be renewed."""
        text, file = self._headers[name]
        if file is None:
            return text
        try:
            with beside(self._folder, file).open("rb") as opened:
                secret = plain_text(opened.read(_LONGEST_SECRET)).strip()
        except OSError as error:  # It is not named, in case the secret itself was put there.
            raise ValueError(f"cannot read the file for {name}: {error.strerror}") from None
        if not (secret and secret.isascii() and secret.isprintable()):
            raise ValueError(f"the file for {name} must hold one line of ASCII text")
        return text + secret


def _text_of(answer: HTTPResponse) -> str:
    if not 200 <= answer.status < 300:
        phrases = {each.value: each.phrase for each in HTTPStatus}
        raise ValueError(f"{answer.status} {phrases.get(answer.status, '')}".strip())
    if (answer.length or 0) > LARGEST or len(raw := answer.read(LARGEST + 1)) > LARGEST:
        raise ValueError(TOO_LARGE)
    if answer.length:
        raise HTTPException
    if (coding := answer.getheader("content-encoding", "identity").lower()) != "identity":
        raise ValueError(f"the answer is packed with {coding[:20]}, though that was not asked for")
    return plain_text(raw)


def _redirected(place: SplitResult, target: str) -> SplitResult:
    with suppress(ValueError):
        new = urlsplit(urljoin(place.geturl(), target))
        if new.scheme in ("https", place.scheme) and new.hostname and new.port != 0:
            return new
    raise ValueError("it redirects to a place that is not safe to follow")


def _is_same_server(first: SplitResult, then: SplitResult) -> bool:
    """A move from HTTP to HTTPS, each on its usual port, counts as the same."""
    ends = [(each.scheme, each.port or _PORTS[each.scheme]) for each in (first, then)]
    return first.hostname == then.hostname and (ends[0] == ends[1] or ends == [*_PORTS.items()])


@lru_cache(maxsize=16)
def _tls(ca: Path | None) -> ssl.SSLContext:
    """It is kept, as the system's certificates take a Pi Zero seconds to load."""
    try:
        context = ssl.create_default_context(cafile=ca)
    except OSError as error:
        reason = "it holds no certificate" if isinstance(error, ssl.SSLError) else describe(error)
        raise ValueError(f"cannot use the file in ca: {reason}") from None
    if ca:
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # Python 3.13 refuses most home-made CAs.
    return context
