"""Open the device that an input spec names, and keep its events coming."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext

import anyio

from lcdui._concurrency import background_tasks
from lcdui._driver.driver import Driver
from lcdui._input.contacts import Contacts
from lcdui._input.decoders import ButtonsDecoder, Decoder, KnobDecoder, Post
from lcdui._input.evdev import open_evdev
from lcdui._input.keypad import open_keypad
from lcdui._specs.inputs import Buttons, Encoder, Evdev, InputSpec, Keypad
from lcdui._wiring.board import Board
from lcdui._wiring.expanders import MCP23017Link

_PLATE_POLL = 0.025
_PLATE_MEANINGS = {"left": "back", "right": "select"}


def open_input(spec: InputSpec, board: Board, post: Post) -> AbstractAsyncContextManager[None]:
    match spec:
        case Encoder(transitions=transitions, reverse=reverse):
            return _open_contacts(
                spec, board, lambda closed: KnobDecoder(post, closed, transitions, reverse)
            )
        case Buttons(active_high=active_high):
            return _open_contacts(spec, board, lambda _: ButtonsDecoder(post), active_high)
        case Keypad():
            return open_keypad(spec, board, post)
        case Evdev():
            return nullcontext() if board.is_emulated else open_evdev(spec, post)
    raise TypeError(f"{type(spec).__name__} is not a device; use one of its subclasses")


@asynccontextmanager
async def _open_contacts(
    spec: InputSpec,
    board: Board,
    decoder_for: Callable[[dict[str, bool]], Decoder],
    active_high: bool = False,
) -> AsyncIterator[None]:
    contacts = Contacts(dict(spec._pins()), active_high=active_high)
    try:
        closed = await board.call(lambda: contacts.open(board, spec))
        async with background_tasks() as tasks:
            tasks.start_soon(contacts.feed, decoder_for(closed))
            yield
    finally:
        with anyio.CancelScope(shield=True):
            await board.call(contacts.close)


async def poll_plate(driver: Driver, link: MCP23017Link, post: Post) -> None:
    """The buttons of the RGB plate, which has no interrupt line to the Pi."""
    decoder = ButtonsDecoder(post)
    while True:
        await anyio.sleep(_PLATE_POLL)
        held = {_PLATE_MEANINGS.get(name, name) for name in await driver.poll(link.pressed) or ()}
        for name in ("up", "down", "select", "back"):
            decoder.edge(name, name in held, anyio.current_time())
