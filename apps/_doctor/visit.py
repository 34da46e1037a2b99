"""The steps of a visit, in order: the computer, the panel, the inputs and the verdict."""

import shlex
from collections.abc import Sequence

from lcdui import HardwareError
from lcdui.apps._doctor import hints
from lcdui.apps._doctor.inputs import ask_for_input, check_input
from lcdui.apps._doctor.panel import PanelCheck
from lcdui.apps._doctor.person import Person
from lcdui.apps._doctor.ports import list_ports
from lcdui.hardware import CharLCD, DisplaySpec, InputSpec, Survey
from lcdui.plugins import DisplayKind


async def visit(
    survey: Survey,
    person: Person,
    display: DisplaySpec | None = None,
    inputs: Sequence[InputSpec] = (),
    bus: int = 1,
) -> bool:
    """Returns whether all is well."""
    person.heading("This computer")
    on_i2c = display is None or (
        hasattr(display, "address") and not isinstance(display, DisplayKind)
    )
    chips = [spec.chip for spec in (display, *inputs) if spec and hasattr(spec, "chip")]
    for chip in dict.fromkeys(chips or [None]):
        _check_pins(survey, person, chip, needed=bool(chips))
    _list_input_devices(survey, person)
    found = [] if display else list_ports(survey, person)
    if kernels := survey.kernel_panel():
        person.say(f"the kernel's LCD driver has a panel at {kernels.port}: {kernels}", "found")
        found.insert(0, [kernels])
    if on_i2c:
        found += _scan(survey, person, getattr(display, "bus", bus), display, needed=not found)

    person.heading("The panel")
    panel = PanelCheck(survey, person)
    if display:
        display = await panel.confirm(display)
    elif found:
        display = await panel.find(found)
    else:
        person.hint(hints.NOT_ON_I2C)

    person.heading("Knobs and keys")
    if not inputs and (named := await ask_for_input(person, [display] if display else [])):
        inputs = [named]
    if not inputs:
        person.say("None was tried. To try one, add --input encoder,a=17,b=27,button=22.")
    working = [spec for each in inputs if (spec := await check_input(survey, person, each))]

    _conclude(person, display, working)
    return not person.problems


def _check_pins(survey: Survey, person: Person, chip: int | str | None, needed: bool) -> None:
    try:
        device = survey.gpio_chip(chip)
        factory = None if device else survey.pin_factory_name()
    except HardwareError as error:
        if needed:
            person.problem(error)
        else:
            person.hint(f"A panel on I2C needs no GPIO pins, but a knob will: {error}.")
        return
    person.ok(
        f"The pins are on {device}" if device else f"gpiozero reaches the pins through {factory}"
    )
    if factory == "NativeFactory":
        person.hint("That is gpiozero's last resort; lcdui's `pi` extra brings lgpio.")


def _list_input_devices(survey: Survey, person: Person) -> None:
    devices = survey.input_devices()
    for path, name in devices.items():
        person.say(f"input device {name!r} at {path}", "found")
    if devices:
        person.hint("To use one, give a part of its name: --input evdev,device=NAME.")
    else:
        person.say("no evdev input devices; a knob on GPIO pins needs none", "ok")


def _scan(
    survey: Survey, person: Person, bus: int, named: DisplaySpec | None, needed: bool
) -> list[list[DisplaySpec]]:
    """What each device may be. If a panel is named, opening it will report what is wrong."""
    try:
        found = survey.scan_i2c(bus)
    except HardwareError as error:
        if needed and not named:
            person.problem(error)
        return []
    person.ok(f"I2C bus {bus} is enabled, and this user may use it")
    for address, guesses in list(found.items()):
        if guesses and isinstance(guesses[0], CharLCD):
            person.say(f"{address:#04x} belongs to the kernel's LCD driver: use charlcd", "found")
            found[address] = []  # It has been listed already.
            continue
        kinds = ", ".join(guess.kind for guess in guesses)
        what = f"may be a panel ({kinds}), or {hints.something_else(address)}"
        person.say(f"{address:#04x} {what if guesses else 'belongs to a kernel driver'}", "found")
    usable = [guesses for guesses in found.values() if guesses]
    if named or not (needed or usable):
        return usable
    if usable:
        person.hint("An address does not identify a device. Writing to a relay board switches it.")
    elif found:
        person.problem(
            "kernel drivers have all that answers; if one is the panel, unload its driver"
        )
    else:
        person.problem(hints.NOTHING_ANSWERS)
        person.hint(hints.CHIP_SELECT)
    return usable


def _conclude(person: Person, display: DisplaySpec | None, inputs: Sequence[InputSpec]) -> None:
    flags = ["--display", str(display)] if display else []
    flags += [word for spec in inputs for word in ("--input", str(spec))]
    if person.problems:
        count = "1 problem" if person.problems == 1 else f"{person.problems} problems"
        person.heading(f"Found {count}, marked above. Run `lcdui doctor` again after each fix.")
    elif person.present:
        person.heading("All is well.")
    else:
        person.heading("No fault was found, but only a person at a terminal can check the glass.")
    if flags:
        print("The flags so far:" if person.problems else "Try it with these flags:")
        print(f"\n  lcdui demo {shlex.join(flags)}")
