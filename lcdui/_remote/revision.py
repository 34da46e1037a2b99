"""A list is edited as a whole, so its editor must be able to say which list it started from."""

import json
import os
from typing import Any

from lcdui._remote.handle import Handle

_KEY = os.urandom(16)  # Without it, a secret could be found by trying guesses against its digest.


def revision_of(handle: Handle, described: dict[str, Any]) -> str | None:
    """It changes with the value. That of a list with no secret is the same in the next run."""
    if handle.type != "list":
        return None
    from hashlib import blake2s  # It brings OpenSSL's digests, which only a web page needs.

    value = json.dumps(described.get("value"), sort_keys=True).encode()
    return blake2s(value, digest_size=8, key=_KEY * handle.is_secret).hexdigest()
