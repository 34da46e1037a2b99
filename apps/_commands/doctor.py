import os
from argparse import ArgumentParser, Namespace

import anyio

from lcdui import SpecError
from lcdui.apps._commands.flags import add_input_flag
from lcdui.apps._doctor.person import Person
from lcdui.apps._doctor.visit import visit
from lcdui.hardware import PCF8574, Survey, check_pins, parse_display, parse_input


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--display",
        metavar="SPEC",
        help="check this panel, writing to it unasked (default: LCDUI_DISPLAY, else look for one)",
    )
    add_input_flag(parser)
    parser.add_argument(
        "--bus", default="1", metavar="N", help="the I2C bus to search (default: 1)"
    )
    parser.add_argument(
        "--simulate", action="store_true", help="watch the same steps on emulated hardware"
    )


def run(arguments: Namespace) -> int:
    named = arguments.display
    if named is None:
        named = os.environ.get("LCDUI_DISPLAY", "").strip() or None
    display = None if named is None else parse_display(named)
    texts = arguments.input or filter(str.strip, os.environ.get("LCDUI_INPUT", "").split(";"))
    inputs = [parse_input(text) for text in texts]
    check_pins([display, *inputs] if display else inputs)
    usual = PCF8574(size=(20, 4), bus=arguments.bus)
    if getattr(display, "bus", usual.bus) != usual.bus != 1:
        raise SpecError(f"--bus is only for a search; add bus={usual.bus} to the display's spec")

    if arguments.simulate:
        from lcdui.apps._doctor.stand_in import StandIn
        from lcdui.testing import Emulator

        print("Simulating: the hardware is emulated, and a stand-in answers the questions.")
        emulator = Emulator(display or usual)
        survey, person = Survey(emulator), StandIn(emulator, inputs)
        return int(not anyio.run(visit, survey, person, display, inputs, usual.bus))
    return int(not anyio.run(visit, Survey(), Person(), display, inputs, usual.bus))
