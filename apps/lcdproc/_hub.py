"""All that the clients share. No I/O."""

from collections.abc import Callable

from lcdui.apps.lcdproc._model import ROOT_ID, Client
from lcdui.apps.lcdproc._navigator import Navigator
from lcdui.apps.lcdproc._rotation import Rotation


def _as_sent(key: str) -> str:
    """A client's words are kept as bytes, one to a character."""
    return key.encode().decode("latin-1")


class Hub:
    def __init__(
        self,
        size: Callable[[], tuple[int, int]],
        charset: str | None,
        duration: int,
        menu_key: str | None = None,
    ) -> None:
        self.size, self.charset, self.duration = size, charset, duration
        self.menu_key = menu_key and _as_sent(menu_key)
        self.clients: list[Client] = []
        self.rotation = Rotation()
        self.menu = Navigator()
        self.outputs: int | None = None  # A bit for each. They outlast the client that set them.

    def drop(self, client: Client) -> None:
        for screen in list(client.screens.values()):
            self.rotation.remove(screen)
        if root := client.items.get(ROOT_ID):
            self.menu.remove(root)
        self.clients.remove(client)

    def claim(self, key: str) -> tuple[Client, str] | None:
        """The client that has asked for a key, if any, and the event to send it."""
        if (key := _as_sent(key)) == self.menu_key:
            return None
        for client in self.clients:
            if client.keys.get(key):
                return client, f"key {key}"
        if screen := self.rotation.current:
            if key in screen.keys:
                return screen.client, f"key {key} {screen.id}"
            if key in screen.client.keys:
                return screen.client, f"key {key}"
        return None
