"""Echo what knobs and keys send, and work out how an encoder counts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import anyio

from lcdui import Back, Event, HardwareError, Hold, Key, Press, SpecError, Turn
from lcdui.apps._doctor.person import Person
from lcdui.hardware import (
    Button,
    DisplaySpec,
    Encoder,
    Evdev,
    InputSpec,
    Survey,
    check_pins,
    parse_input,
)

_CLICKS = 5
_TRIES = 3
_GRAB_TIME = 20


async def ask_for_input(person: Person, others: Sequence[DisplaySpec]) -> InputSpec | None:
    while text := await person.name_input():
        numbers = text.replace(",", " ").split()
        if len(numbers) <= 3 and all(map(str.isdecimal, numbers)):
            text = ",".join(["encoder", *map("{}={}".format, ("a", "b", "button"), numbers)])
        try:
            spec = parse_input(text)
            check_pins([*others, spec])
        except SpecError as error:
            person.say(str(error))
        else:
            return spec
    return None


async def check_input(survey: Survey, person: Person, spec: InputSpec) -> InputSpec | None:
    """The spec that fits the device, if it opens."""
    try:
        if isinstance(spec, Encoder) and person.present:
            spec = await _calibrate(survey, person, spec)
        await _echo(survey, person, spec)
    except HardwareError as error:
        person.problem(error)
        return None
    return spec


async def _calibrate(survey: Survey, person: Person, spec: Encoder) -> Encoder:
    for _ in range(_TRIES):
        events: list[Event] = []
        async with survey.open_input(replace(spec, transitions=1, reverse=False), events.append):
            await person.turn(spec, _CLICKS)
        if not person.present:
            return spec
        travel = sum(event.steps for event in events if isinstance(event, Turn))
        for transitions in (4, 2, 1):
            # One click too many or too few still leaves no doubt.
            if abs(abs(travel) - _CLICKS * transitions) <= transitions:
                order = ", in the opposite order, so it needs `reverse`" if travel < 0 else ""
                person.ok(f"transitions={transitions} fits: {abs(travel)} were counted{order}")
                return replace(spec, transitions=transitions, reverse=travel < 0)
        person.say(f"That was {abs(travel)} transitions, where {_CLICKS} clicks make 20, 10 or 5.")
    raise HardwareError(
        f"the knob does not count evenly; check that A is on GPIO {spec.a}, B on GPIO {spec.b} "
        "and their common pin on ground, and that a module's + has 3.3 V, never 5 V"
    )


async def _echo(survey: Survey, person: Person, spec: InputSpec) -> None:
    events: list[Event] = []

    def echo(event: Event) -> None:
        events.append(event)
        person.say(_in_words(event), "event")

    has_button = isinstance(spec, Encoder) and spec.button is not None
    invitation = "Turn it both ways." if isinstance(spec, Encoder) else "Try each key."
    if has_button:
        invitation = "Turn it both ways, press it, and hold it down."
    elif isinstance(spec, Button):
        invitation = "Press it, and hold it down."
    now, seconds, tried = spec, math.inf, True
    if isinstance(spec, Evdev):
        # It may be the terminal's own keyboard, whose Enter cannot end the test once grabbed.
        now, seconds = replace(spec, wait=False), _GRAB_TIME
        invitation = f"Try each key or knob within {_GRAB_TIME} seconds."
    async with survey.open_input(now, echo):
        with anyio.move_on_after(seconds):
            tried = await person.play(spec, invitation)
    if not tried:
        person.ok(f"{spec} gave no error, but was not tried by hand")
    elif not events:
        person.problem(f"{spec} sent nothing; check each wire, and that the numbers are GPIO's own")
    elif has_button and not any(isinstance(event, Press | Hold) for event in events):
        person.problem("the button sent nothing; check that it joins its pin to ground")
    else:
        person.ok(f"{spec} works")


def _in_words(event: Event) -> str:
    match event:
        case Turn(steps=steps, vertical=True):
            return "down" if steps > 0 else "up"
        case Turn(steps=steps):
            return f"turn {steps:+} ({'clockwise' if steps > 0 else 'anticlockwise'})"
        case Key(name=name):
            return f"key {name!r}"
        case Back():
            return "back"
    return "long press" if isinstance(event, Hold) else "press"
