"""Start the remotes that were asked for. Each is imported only then."""

from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager

from lcdui._remote.model import ABOUT, Remote


@asynccontextmanager
async def serving(
    remote: Remote, on_stored: list[Callable[[str], None]], control: str | None, mqtt: str | None
) -> AsyncIterator[None]:
    """`control` is the socket's name, or "" for the app's own, and `mqtt` a broker's URL.

    The functions in `on_stored` are told each key of the settings that changes.
    """
    async with AsyncExitStack() as stack:
        stack.callback(remote.index.close)
        stack.enter_context(remote.navigator.changes.add(lambda: remote.touch(ABOUT)))
        on_stored.append(remote.touch)
        stack.callback(on_stored.remove, remote.touch)
        remote.nodes()
        if control is not None:
            from lcdui._remote.shell import serve_control

            await stack.enter_async_context(serve_control(remote, control or remote.name))
        if mqtt is not None:
            from lcdui._remote.mqtt import serve_mqtt

            await stack.enter_async_context(serve_mqtt(remote, mqtt))
        yield
