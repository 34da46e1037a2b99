"""Inputs and a parallel panel on the kernel's GPIO simulator."""

import json
import re
import signal
from contextlib import contextmanager

import pytest

from lcdui.testing import Emulator
from tests.kernel import rules
from tests.kernel.model import play_lines
from tests.vm.guest import KNOB, PANEL, PROGRAMS
from tests.wiring.rig import LOW_PINS, PINS


@pytest.mark.parametrize("python", ["python", "python32"])
def test_the_kernel_makes_the_checks_that_the_quick_model_makes(guest, python):
    program = guest.start(f"{python} {PROGRAMS}/rules.py /dev/gpiochip0", "pi")
    program.prints("remove the chip")
    guest.run("board remove; board add")
    assert json.loads(program.wait()[1].splitlines()[-1]) == rules.ANSWERS


def test_no_detent_is_lost_while_the_program_is_held_up(guest):
    knob = guest.listen(KNOB)
    knob.signal(signal.SIGSTOP)
    guest.run("board turn 200 0; board turn -3 0")
    knob.signal(signal.SIGCONT)
    knob.reports(*[1] * 200, *[-1] * 3)


def test_edges_that_the_kernel_queues_out_of_order_turn_the_right_way(guest):
    knob = guest.listen("encoder,a=17,b=27")
    # Line 17's thread now runs after the hand has moved both lines, and so after line 27's.
    guest.run("chrt -f -p 5 $(pgrep '^irq/.*-lcdui' | head -1)")
    guest.run("for way in down up down up down up; do chrt -f 10 board pull $way 17 27; done")
    knob.reports(1, 1, 1)


@pytest.mark.parametrize(
    ("spec", "line", "ways", "event"),
    [
        (KNOB, 22, "down up", "Press"),
        ("button,pin=5", 5, "down up", "Press"),
        ("button,pin=5,active_high", 5, "up down", "Press"),
        ("buttons,up=5,down=6,select=12,back=13", 5, "down up", -1),
        ("buttons,up=5,down=6,select=12,back=13,chip=pinctrl-rp1", 13, "down up", "Back"),
    ],
)
def test_a_button_is_pressed(guest, spec, line, ways, event):
    button = guest.listen(spec)
    guest.run(f"for way in {ways}; do board pull $way {line}; sleep 0.05; done")
    button.reports(event)


def test_a_button_is_held(guest):
    knob = guest.listen(KNOB)
    guest.run("board pull down 22")
    knob.reports("Hold")


def test_a_keypad_is_scanned(guest):
    keypad = guest.listen("keypad,rows=5:6:12:13,columns=19:20:21")
    guest.start(f"exec python {PROGRAMS}/key.py 6 21")
    keypad.reports("6")


@contextmanager
def traced(guest, spec):
    """Gives a panel that then gets what its lines did, and the levels of all lines over time."""
    panel, history, tracing = Emulator(spec), [0], "/sys/kernel/tracing"
    guest.run(f"echo >{tracing}/trace; echo 1 >{tracing}/events/gpio/gpio_value/enable")
    yield panel, history
    trace = guest.run(f"cat {tracing}/trace; echo 0 >{tracing}/events/gpio/gpio_value/enable")
    first = first_line(guest)
    for when, number, level in re.findall(r"([\d.]+): gpio_value: (\d+) set (\d)", trace):
        line = int(number) - first
        history.append(history[-1] & ~(1 << line) | int(level) << line)
        play_lines(panel, float(when), history[-1], outputs=0)


def first_line(guest):
    return int(guest.run("cat /sys/class/gpio/gpiochip*/base"))


@pytest.mark.parametrize("pins", [PINS, f"{PINS},{LOW_PINS}"], ids=["4-bit", "8-bit"])
def test_a_parallel_panels_lines_spell_its_text(guest, pins):
    spec = f"gpio,{pins},backlight=19"
    with traced(guest, spec) as (panel, history):
        guest.run(f"lcdui show --display {spec} 'On real lines' 'of a real kernel'", "pi")
    assert (panel.rows, panel.violations) == (["On real lines   ", "of a real kernel"], [])
    assert history[-1] >> 19 & 1


@pytest.mark.parametrize("connection", ["gpio", "gpiod\ngpiochip=/dev/gpiochip0"])
def test_the_pins_of_an_lcdd_conf_are_found(guest, connection):
    first = first_line(guest) if connection == "gpio" else 0
    pins = {"RS": 25, "RW": 26, "EN": 24, "D4": 23, "D5": 17, "D6": 18, "D7": 22}
    lines = ["[server]", "Driver=hd44780", "GoodBye=Farewell", "[hd44780]", "Size=16x2"]
    lines += [f"ConnectionType={connection}", *(f"pin_{n}={first + p}" for n, p in pins.items())]
    guest.write("/tmp/LCDd.conf", "\n".join(lines))
    with traced(guest, "gpio,rs=25,e=24,d4=23,d5=17,d6=18,d7=22") as (panel, history):
        server = guest.start("lcdui serve /tmp/LCDd.conf", "pi")
        server.until(lambda: "LCDproc" in guest.run("echo hello | busybox nc 127.0.0.1 13666 || :"))
        assert "lcdui" in guest.run("gpioinfo | grep 'line  26:'"), server.output
        server.stop()
    assert (panel.rows[0], panel.violations) == ("Farewell        ", [])
    assert not any(levels >> 26 & 1 for levels in history)


def test_a_line_that_a_driver_has_is_named_in_the_log_and_on_the_glass(guest):
    guest.run("modprobe -a rotary_encoder knob")
    status, said = guest.start(f"lcdui demo --display {PANEL} --input {KNOB}", "pi").wait()
    assert status == 1
    assert "line 17 of /dev/gpiochip0 (pinctrl-rp1) is taken by 'rotary-encoder'" in said
    assert (guest.glass.text, guest.glass.lit) == ("Error: GPIO 17 is in use", True)


def test_a_user_outside_the_group_is_told_to_join_it(guest):
    status, said = guest.start(f"lcdui demo --display {PANEL} --input {KNOB}", "visitor").wait()
    assert status == 1
    assert "no permission to use /dev/gpiochip0; run `sudo usermod -aG gpio $USER`" in said
    assert (guest.glass.text, guest.glass.lit) == ("Error: no access to GPIO", True)


def test_the_bus_keeps_its_pins_however_the_chip_is_named(guest):
    command = f"lcdui demo --display {PANEL} --input encoder,a=2,b=3,chip=0"
    status, said = guest.start(command, "pi").wait()
    assert status != 0
    assert "I2C SDA" in said
    assert guest.glass.text == "Error: GPIO 2 is in use"
