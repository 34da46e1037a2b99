"""Let one process at a time read, change and replace a file."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_PATIENCE = 5.0  # The holder only writes one file, unless it has been stopped.
_POLL = 0.005


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """It blocks. The lock is on a second file, since the first is replaced at each save."""
    lock, deadline = path.with_name(f".{path.name}.lock"), time.monotonic() + _PATIENCE
    with ExitStack() as stack:
        while not _take(lock, stack):
            stack.close()
            if time.monotonic() > deadline:
                raise OSError("another program is saving it")
            time.sleep(_POLL)
        yield


def _take(lock: Path, stack: ExitStack) -> bool:
    try:
        lock.parent.mkdir(parents=True, exist_ok=True)
        # Only for reading, so that one which a run under sudo has left behind still serves.
        descriptor = os.open(lock, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o644)
        stack.callback(os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # The disk has no locks; or it cannot be written, and the write will say why.
        return True
    with suppress(FileNotFoundError):
        if os.path.samestat(os.fstat(descriptor), lock.stat()):  # Its last holder removes it.
            stack.callback(_remove, lock)
            return True
    return False


def _remove(lock: Path) -> None:
    with suppress(OSError):
        lock.unlink()
