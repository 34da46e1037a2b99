"""The server's life: it starts, holds a bounded number of connections, and stops at once."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

import anyio
from aiohttp import web
from aiohttp.http import HttpProcessingError

from lcdui._concurrency import run_in_daemon
from lcdui._views.monitor import Monitor
from lcdui._views.web.access import access_for
from lcdui._views.web.address import Address, listen, parse_address
from lcdui._views.web.site import Site

MOST_CONNECTIONS = 128
_GOODBYE_TIMEOUT = 0.1


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A garbled or abandoned request is not worth a traceback in an appliance's log."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, HttpProcessingError | ConnectionError)


log = logging.getLogger("lcdui.web")
log.addFilter(_is_our_fault)


@asynccontextmanager
async def serve_web(monitor: Monitor, address: str) -> AsyncIterator[str]:
    """Show the panel at `address`, which is "", "PORT" or "HOST:PORT". Prints and gives its URL."""
    asked = parse_address(address)
    with await run_in_daemon(partial(listen, asked)) as socket:  # Looking up a name may be slow.
        access = access_for(asked, Address(*socket.getsockname()[:2]))
        site = Site(monitor, access)
        server = web.Server(site.handle, access_log=None, logger=log, handler_cancellation=True)
        accept = partial(_accept, server, site)
        listener = await asyncio.get_running_loop().create_server(accept, sock=socket)
        try:
            print(f"Browser panel: {access.url}", flush=True)
            yield access.url
        finally:
            listener.close()
            with anyio.CancelScope(shield=True):
                await _stop(server, site)


def _accept(server: web.Server, site: Site) -> web.RequestHandler:
    """The oldest idle connections make way, so they can neither pile up nor lock a browser out."""
    transports = [each.transport for each in server.connections if each.transport]
    idle = [transport for transport in transports if transport not in site.viewers]
    for transport in idle[: max(0, len(transports) + 1 - MOST_CONNECTIONS)]:
        transport.abort()
    return server()


async def _stop(server: web.Server, site: Site) -> None:
    with anyio.move_on_after(_GOODBYE_TIMEOUT):
        await site.say_goodbye()
    for connection in server.connections:
        if connection.transport:
            connection.transport.abort()
    await server.shutdown(_GOODBYE_TIMEOUT)
