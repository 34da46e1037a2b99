"""What the remotes' tests share."""

from contextlib import asynccontextmanager

import anyio

from lcdui import App
from lcdui._remote.model import Visitor
from lcdui._remote.watcher import watching
from lcdui.testing import Pilot


@asynccontextmanager
async def remote_for(root, *, state=None, keep=(), **options):
    """A pilot, and the model of its app."""
    app = App(root, control=True, name="test", **options)
    for item in keep:
        app.keep(item)
    async with Pilot(app, "pcf8574,size=16x2", state=state, remotes=True) as pilot:
        yield pilot, app._runtime.remote


@asynccontextmanager
async def followed(remote, visitor=None):
    """A watcher that is kept up to date, and the list of its updates."""
    updates = []

    async def follow():
        while True:
            updates.append(await watcher.next())

    async with (
        watching(remote, visitor or Visitor()) as watcher,
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(follow)
        yield watcher, updates
        tasks.cancel_scope.cancel()


async def keys_of(remote, visitor=None):
    entries = await remote.entries(visitor or Visitor())
    return [entry["id"] for entry in entries if entry["type"] not in ("menu", "heading")]
