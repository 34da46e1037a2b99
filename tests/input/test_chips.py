"""`chip=` in a spec."""

import pytest

from lcdui import SpecError
from lcdui.hardware import check_pins, parse_display, parse_input


def check(*inputs):
    check_pins([parse_display("pcf8574"), *map(parse_input, inputs)])


def test_only_a_chip_has_lines_beyond_the_header():
    assert str(parse_input("encoder,a=28,b=300,chip=gpiochip1")) == "encoder,a=28,b=300,chip=1"
    with pytest.raises(SpecError, match="a=28 is not valid: give a GPIO number from 0 to 27"):
        parse_input("encoder,a=28,b=27")


def test_pins_clash_only_on_one_chip():
    check("encoder,a=17,b=27", "encoder,a=17,b=2,chip=1", "buttons,up=17,chip=ftdi-cbus")
    with pytest.raises(SpecError, match="line 17 of chip 1 is used twice"):
        check("encoder,a=17,b=2,chip=1", "buttons,up=17,chip=/dev/gpiochip1")
    with pytest.raises(SpecError, match="GPIO 17 is used twice"):
        check("encoder,a=17,b=27", "buttons,up=17,chip=pinctrl-rp1")


@pytest.mark.parametrize("chip", ["", "a\x1b[2J"])
def test_a_chip_needs_a_printable_name(chip):
    with pytest.raises(SpecError, match="give a GPIO chip's number, path or label"):
        parse_input(f"buttons,up=5,chip={chip}")
