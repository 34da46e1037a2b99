"""The routes: the pages at / and /settings, a socket for each, and their files under /static/."""

import asyncio
from collections.abc import Callable
from functools import partial
from importlib import resources
from pathlib import PurePath

import anyio
from aiohttp import WSCloseCode, web

from lcdui._views.monitor import Monitor
from lcdui._views.web.access import Access, is_same_origin
from lcdui._views.web.messages import LONGEST_MESSAGE, Reporter
from lcdui._views.web.requests import Ledger
from lcdui._views.web.viewer import Viewer
from lcdui._views.web.visit import LONGEST_REQUEST, Visit

MOST_VIEWERS = 16  # Of both pages together.
_HEARTBEAT = 20.0  # A browser that misses one gives up its place.
_CLOSE_TIMEOUT = 1.0
_PAGES = {"index.html": "/", "settings.html": "/settings"}
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "Server": "lcdui",
    "X-Content-Type-Options": "nosniff",
}


class Site:
    def __init__(self, monitor: Monitor, access: Access) -> None:
        self.viewers: dict[asyncio.BaseTransport | None, Viewer | Visit] = {}
        self._monitor = monitor
        self._access = access
        self._reporter = Reporter(monitor)
        self._ledger = Ledger()
        self._files = _load_files()

    async def handle(self, request: web.BaseRequest) -> web.StreamResponse:
        host, path = request.headers.get("Host", ""), request.path
        if not self._access.knows_host(host):
            return _refuse(403, "This panel does not answer to that name. Use its IP address.")
        if not is_same_origin(request.headers.get("Origin"), host):
            return _refuse(403, "Only this panel's own page may use it.")
        if request.method not in ("GET", "HEAD"):
            refusal = _refuse(405, "Only GET and HEAD are served.")
            refusal.headers["Allow"] = "GET, HEAD"
            return refusal
        is_public = path.startswith("/static/")  # The same in every copy of lcdui.
        if not (is_public or self._access.accepts_token(request.query.get("token", ""))):
            return _refuse(403, "This panel needs its token. Open the link that lcdui printed.")
        if path == "/socket":
            viewer = partial(Viewer, monitor=self._monitor, reporter=self._reporter)
            return await self._open_socket(request, viewer, LONGEST_MESSAGE)
        remote = self._monitor.controls and self._monitor.controls.remote
        if path in ("/settings", "/settings/socket") and not remote:
            return _refuse(404, "This display has no app, and so no settings. The panel is at /.")
        if remote and path == "/settings/socket":
            visit = partial(Visit, remote=remote, ledger=self._ledger)
            return await self._open_socket(request, visit, LONGEST_REQUEST)
        if path not in self._files:
            return _refuse(404, "There is no such page. The panel is at /.")
        return _respond(200, *self._files[path])

    async def say_goodbye(self) -> None:
        async with anyio.create_task_group() as tasks:
            for viewer in self.viewers.values():
                tasks.start_soon(viewer.say_goodbye)

    async def _open_socket(
        self,
        request: web.BaseRequest,
        make_viewer: Callable[[web.WebSocketResponse], Viewer | Visit],
        longest_message: int,
    ) -> web.StreamResponse:
        socket = web.WebSocketResponse(
            timeout=_CLOSE_TIMEOUT,
            heartbeat=_HEARTBEAT,
            compress=False,
            max_msg_size=longest_message,
        )
        if not socket.can_prepare(request):
            return _refuse(400, "This is the page's WebSocket. The panel is at /.")
        transport = request.transport
        await socket.prepare(request)
        if len(self.viewers) >= MOST_VIEWERS:
            await socket.close(code=WSCloseCode.TRY_AGAIN_LATER)
            return socket
        viewer = self.viewers[transport] = make_viewer(socket)
        try:
            await viewer.serve()
        finally:
            del self.viewers[transport]
        return socket


def _load_files() -> dict[str, tuple[bytes, str]]:
    """By route. They are small, and a request then never touches the disk."""
    return {
        _PAGES.get(file.name, f"/static/{file.name}"): (file.read_bytes(), kind)
        for file in (resources.files(__package__) / "static").iterdir()
        if (kind := _TYPES.get(PurePath(file.name).suffix))
    }


def _refuse(status: int, reason: str) -> web.Response:
    return _respond(status, f"{reason}\n".encode(), "text/plain")


def _respond(status: int, body: bytes, kind: str) -> web.Response:
    response = web.Response(
        status=status, body=body, content_type=kind, charset="utf-8", headers=_HEADERS
    )
    response.force_close()  # A connection kept alive would keep a timer alive too.
    return response
