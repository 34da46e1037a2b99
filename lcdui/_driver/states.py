"""What the driver knows of its panel, and what can change that."""

from enum import Enum, IntEnum, auto


class State(Enum):
    AWAY = auto()  # It does not answer, or has not been asked yet.
    OUT_OF_STEP = auto()  # It answers, but what it holds cannot be trusted.
    BEHIND = auto()  # Some of the latest frame is still to be sent.
    CURRENT = auto()  # The glass shows the latest frame.
    CLOSED = auto()


class Change(Enum):
    CONNECTED = auto()
    RESYNCED = auto()
    PAINTED = auto()  # There is more to send: a new frame, or a part of the old one again.
    SENT = auto()
    LOST_STEP = auto()
    FAILED = auto()
    CLOSED = auto()


_FROM_ANY = {Change.FAILED: State.AWAY, Change.CLOSED: State.CLOSED}
_WHILE_ANSWERING = {**_FROM_ANY, Change.LOST_STEP: State.OUT_OF_STEP}

# A change that a state does not list leaves it as it is.
TRANSITIONS: dict[State, dict[Change, State]] = {
    State.AWAY: {**_FROM_ANY, Change.CONNECTED: State.BEHIND},
    State.OUT_OF_STEP: {**_FROM_ANY, Change.RESYNCED: State.BEHIND},
    State.BEHIND: {**_WHILE_ANSWERING, Change.SENT: State.CURRENT},
    State.CURRENT: {**_WHILE_ANSWERING, Change.PAINTED: State.BEHIND},
    State.CLOSED: {},
}


class Demand(IntEnum):
    """How badly a new frame is wanted."""

    NONE = 0
    SOON = 1  # When the frame rate allows.
    URGENT = 2  # It answers input, so it cuts in.
