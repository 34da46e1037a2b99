"""A tap that was held up on its way, by the network or by a stuck app, is not wanted any more.

Each message to a page has the app's time as `now`, and the page sends the latest back as `heard`.
"""

import anyio

HEARTBEAT = 1.0  # The longest that a page goes without hearing the time.
SHELF_LIFE = 4.0  # Less than the 6 s after which a page says that it is not connected.


def stamp() -> dict[str, float]:
    return {"now": round(anyio.current_time(), 3)}


def is_stale(message: object) -> bool:
    match message:
        case {"heard": int(heard) | float(heard)}:
            return heard < anyio.current_time() - SHELF_LIFE
    return False
