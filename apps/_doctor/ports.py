"""Serial ports that may lead to a panel. Even opening one can reset what is behind it."""

from lcdui import SpecError
from lcdui.apps._doctor.person import Person
from lcdui.hardware import DisplaySpec, Survey, parse_display


def list_ports(survey: Survey, person: Person) -> list[list[DisplaySpec]]:
    """Returns a guess for each port whose id is a panel's. The others are only mentioned."""
    guesses, ports = [], survey.serial_ports()
    for port in ports:
        name = f"{port.product} " * bool(port.product) + f"(USB {port.usb_id})"
        first, *others = port.kinds
        spec = f"{first},port={port.path}" if port.path else first
        if not port.is_panel:
            person.say(f"{name} is a serial port that may have anything behind it", "found")
            also = f" The kind may also be {' or '.join(others)}." if others else ""
            person.hint(f"If that is a panel, try `lcdui doctor --display {spec}`.{also}")
            continue
        person.say(f"{name} looks like a panel: {spec}", "found")
        try:
            guesses.append([parse_display(spec)])
        except SpecError as error:
            person.problem(error)
    return guesses
