"""Open the device that an input spec names, and keep its events coming."""

from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from dataclasses import replace
from functools import partial

from lcdui._concurrency import Wakeup, background_tasks
from lcdui._driver.backend import Backend
from lcdui._input.contacts import Contacts
from lcdui._input.decoders import SHORTEST_PRESS, ButtonsDecoder, KnobDecoder, Post
from lcdui._input.evdev import open_evdev
from lcdui._input.events import Key
from lcdui._input.gestures import USUAL, Gestures
from lcdui._input.healing import kept_open
from lcdui._input.keypad import Matrix
from lcdui._specs.inputs import Button, Buttons, Encoder, Evdev, InputKind, InputSpec, Keypad
from lcdui._specs.panel import DisplaySpec
from lcdui._wiring.board import Board


def open_input(
    spec: InputSpec, board: Board, post: Post, gestures: dict[str, Gestures] = USUAL
) -> AbstractAsyncContextManager[None]:
    match spec:
        case Encoder(transitions=transitions, reverse=reverse, hold=hold):
            knob = partial(KnobDecoder, post, transitions=transitions, reverse=reverse, hold=hold)
            return kept_open(Contacts(spec, board, knob, spec.active_high), spec, board)
        case Button() | Buttons():
            by_contact = {contact: gestures[role] for contact, role in spec._roles().items()}
            buttons = partial(
                ButtonsDecoder, post, by_contact, touches=spec._touches(), hold=spec.hold
            )
            contacts = Contacts(spec, board, lambda _: buttons(), spec.active_high)
            return kept_open(contacts, spec, board)
        case Keypad():
            return kept_open(Matrix(spec, board, post), spec, board)
        case Evdev():
            return nullcontext() if board.is_emulated else open_evdev(spec, post)
        case InputKind():
            from lcdui._input.kinds import open_kind

            return nullcontext() if board.is_emulated else open_kind(spec, post)
    raise TypeError(f"{type(spec).__name__} is not a device; use one of its subclasses")


@asynccontextmanager
async def open_panel_keys(
    spec: DisplaySpec, backend: Backend, post: Post, by_role: dict[str, Gestures]
) -> AsyncIterator[None]:
    gestures, hold = {}, spec._hold_time()
    for name, role in spec._key_map().items():
        short, *held = (USUAL | by_role).get(role, Gestures(Key(role)))
        gestures[name] = Gestures(replace(short, panel_key=name), *(held if hold else ()))
    decoder, wakeup = ButtonsDecoder(post, gestures, hold=hold), Wakeup()

    def on_key(name: str, down: bool | None) -> None:
        if down is None:
            post(gestures[name].short if name in gestures else Key(name), wakeup.now())
        else:
            decoder.edge(name, down, wakeup.now())
            decoder.advance(wakeup.now() + (SHORTEST_PRESS if down else 0))  # It is debounced.
            wakeup.set()

    async def keep_time() -> None:
        while True:
            await wakeup.wait(decoder.deadline)
            decoder.advance(wakeup.now())

    backend.on_key = on_key
    async with background_tasks() as tasks:
        tasks.start_soon(keep_time)
        yield
