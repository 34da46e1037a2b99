"""The control socket's file: made for this user alone, and made again if it is tidied away."""

import os
import re
import socket
from contextlib import suppress

from lcdui._errors import LcduiError, describe
from lcdui._remote import place

_LONGEST_NAME = 64  # Bytes.


class Listener:
    def __init__(self, name: str) -> None:
        name = re.sub(r"[^\w.-]+", "-", name).strip(".-") or "app"
        name = name.encode()[:_LONGEST_NAME].decode(errors="ignore")
        if name in place.running_apps():
            raise LcduiError(
                f"an app called {name!r} already has a control socket; "
                "stop it, or give this one another name with --control-name"
            )
        self.socket = socket.socket(socket.AF_UNIX)
        try:
            self._path = os.path.join(_private_folder(), name + place.SUFFIX)
            with suppress(FileNotFoundError):
                os.unlink(self._path)  # A killed app left it.
            place.at(self._path, self.socket.bind)
            os.chmod(self._path, 0o600)  # Nobody can connect until it listens.
            self._made = os.stat(self._path)
            self.socket.listen()
            self.socket.setblocking(False)
        except OSError as error:
            self.socket.close()
            raise LcduiError(
                f"cannot make the control socket: {describe(error)}; "
                "set LCDUI_SOCKETS to a folder that only this user can write"
            ) from None

    def is_in_place(self) -> bool:
        try:
            return os.path.samestat(os.stat(self._path), self._made)
        except OSError:
            return False

    def close(self) -> None:
        if self.is_in_place():
            with suppress(OSError):
                os.unlink(self._path)
        self.socket.close()


def _private_folder() -> str:
    folders = place.folders()
    for folder in folders:
        with suppress(OSError):
            os.mkdir(folder, 0o700)
        if place.is_private(folder):
            return folder
    raise OSError(f"{folders[0]} cannot be made, or is open to other users")
