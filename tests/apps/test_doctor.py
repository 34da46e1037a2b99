import errno
import os
import pty
import shlex
import subprocess
import sys
from dataclasses import replace

import anyio
import pytest

from lcdui import HardwareError
from lcdui._input import evdev
from lcdui._specs.boards import PCF8574_LAYOUTS
from lcdui._wiring.board import Board
from lcdui.apps._doctor.inputs import check_input
from lcdui.apps._doctor.panel import LAYOUTS
from lcdui.apps._doctor.person import Person
from lcdui.apps._doctor.stand_in import StandIn
from lcdui.apps._doctor.visit import visit
from lcdui.apps.cli import main
from lcdui.hardware import Survey, parse_display, parse_input
from lcdui.testing import Emulator, virtual_clock

KNOB = "encoder,a=17,b=27,button=22"
DISTINCT_LAYOUTS = ("common", "lcm1602", "mjkdz", "lcdxio")
HEBREW = "pcf8574,module=BC2002A-BNHCH"
WIRES = "rs=25,e=24,d4=23,d5=17,d6=18,d7=22"


@pytest.fixture
def doctor(capsys):
    def run(emulator, person=None, display=None, inputs=(), survey=None):
        async def go():
            with virtual_clock():
                named = display and parse_display(display)
                specs = list(map(parse_input, inputs))
                who = person or StandIn(emulator)
                return await visit(survey or Survey(emulator), who, named, specs)

        is_well = anyio.run(go)
        return is_well, " ".join(capsys.readouterr().out.split())

    return run


@pytest.fixture
def typing(monkeypatch):
    """Someone at a terminal, who types these lines and then Ctrl-D."""
    keyboard, terminal = pty.openpty()

    def person(*lines):
        os.write(keyboard, "".join(f"{line}\n" for line in lines).encode() + b"\x04")
        return Person()

    with open(terminal) as stdin, open(keyboard):
        monkeypatch.setattr(sys, "stdin", stdin)
        yield person


def advice(text):
    words = shlex.split(text.rpartition("lcdui demo ")[2])
    return parse_display(words[1]), [parse_input(word) for word in words[3::2]]


@pytest.mark.parametrize(
    "spec",
    [
        *(f"pcf8574,address=0x27,size={size}" for size in ("8x1", "8x2", "16x1", "16x1,linear")),
        *(f"pcf8574,address=0x27,size={size}" for size in ("16x4", "20x4", "24x2", "40x2", "40x4")),
        *(f"pcf8574,address=0x3f,rom={rom}" for rom in ("a02", "european", "cyrillic", "basic")),
        *(f"pcf8574,address=0x21,size=20x2,layout={layout}" for layout in DISTINCT_LAYOUTS),
        "pcf8574,address=0x27,layout=lcdxio,backlight_low=off",
        "mcp23008,address=0x20,size=20x4",
        "mcp23017,address=0x20",
        "rw1063,address=0x3c,size=20x2",
        "aip31068,address=0x3e",
    ],
)
def test_it_works_out_an_unknown_panel(doctor, spec):
    is_well, text = doctor(Emulator(spec))
    assert is_well and advice(text) == (parse_display(spec), [parse_input(KNOB)])


def test_every_backpack_layout_is_offered():
    assert {PCF8574_LAYOUTS[name] for name, _ in LAYOUTS} == set(PCF8574_LAYOUTS.values())


@pytest.mark.parametrize("layout", DISTINCT_LAYOUTS)
@pytest.mark.parametrize("named", [None, "pcf8574,layout=auto"])
def test_a_board_that_can_be_read_needs_one_greeting(doctor, layout, named):
    is_well, text = doctor(Emulator(f"pcf8574,layout={layout}"), display=named)
    assert is_well and advice(text)[0].layout == layout and text.count("Does it say") == 1


@pytest.mark.parametrize("named", [None, "pcf8574,layout=auto"])
def test_a_board_with_rw_grounded_is_found_by_trying(doctor, named):
    is_well, text = doctor(Emulator("pcf8574,layout=mjkdz,rw=none"), display=named)
    assert is_well and advice(text)[0].layout == "mjkdz" and "cannot be read" in text


@pytest.mark.parametrize("named", [None, "pcf8574", "rw1063"])
@pytest.mark.parametrize("adapter", ["i2c", "cp2112"])
def test_sda_held_low_is_a_problem(doctor, named, adapter):
    (emulator := Emulator(adapter=adapter)).hold_sda_low()
    is_well, text = doctor(emulator, Person(), named)
    assert not is_well and "PROBLEM SDA is held low" in text and "may be a panel" not in text


def test_it_searches_through_a_bridge_that_can_only_look_by_reading(doctor):
    is_well, text = doctor(Emulator("pcf8574,address=0x3f", adapter="cp2112"))
    assert is_well and advice(text)[0].address == 0x3F
    is_well, text = doctor(Emulator("rw1063", adapter="cp2112"))
    assert not is_well and "name the panel" in text


@pytest.mark.parametrize(
    "spec",
    [
        f"gpio,size=16x4,{WIRES}",
        f"ws0010,{WIRES}",
        "rw1063-spi,rs=25",
        "st7032,size=8x2",
        "us2066,size=20x4",
        "MC22005A6W-FPTLWI-V2,rom=a00",
        "pcf8574,layout=lcdproc",
        "pcf8574,size=40x4",
        "pcf8574,size=16x1,font=5x11,wait",
        "pcf8574,bus=3,offsets=0x04:0x44",
    ],
)
def test_a_named_panel_that_is_right_is_kept_and_needs_no_leave(doctor, spec):
    is_well, text = doctor(Emulator(spec), display=spec)
    assert is_well and advice(text)[0] == parse_display(spec) and "May I" not in text


@pytest.mark.parametrize("rom", ["hebrew", "a00"])
def test_a_hebrew_part_number_is_told_from_a00(doctor, rom):
    is_well, text = doctor(Emulator(f"pcf8574,size=20x2,rom={rom}"), display=HEBREW)
    assert is_well and advice(text)[0].rom == rom


def test_a_named_panel_that_is_wrong_is_corrected(doctor):
    real = "pcf8574,size=20x4,rom=a02,layout=mjkdz"
    is_well, text = doctor(Emulator(real), display="pcf8574")
    assert is_well and advice(text)[0] == parse_display(real) and "reads as layout=mjkdz" in text


def test_a_named_panel_at_another_address_is_a_problem(doctor):
    is_well, text = doctor(Emulator("pcf8574,address=0x26"), display="pcf8574,wait")
    assert not is_well and "add address=0x26" in text and "Found 1 problem," in text


@pytest.mark.parametrize("answers", [(), ("", "", ""), ("n", "maybe", "no", "N")])
def test_nothing_is_written_without_a_yes(doctor, typing, answers):
    is_well, text = doctor(emulator := Emulator(), typing(*answers))
    assert emulator.traffic.bytes == emulator.traffic.transfers == 16  # Addresses alone.
    assert not is_well and "lcdui doctor --display pcf8574" in text


def test_a_yes_from_a_pipe_is_no_leave(doctor, monkeypatch, tmp_path):
    (tmp_path / "answers").write_text("y\n" * 20)
    with (tmp_path / "answers").open() as answers:
        monkeypatch.setattr(sys, "stdin", answers)
        is_well, _ = doctor(emulator := Emulator(), Person())
    assert not is_well and emulator.traffic.bytes == 16


def test_with_no_terminal_a_named_panel_keeps_the_size_pattern(doctor):
    emulator = Emulator("pcf8574,size=8x2")
    is_well, text = doctor(emulator, Person(), "pcf8574,size=8x2", [KNOB])
    assert is_well and emulator.rows == ["1<====>1", "2<====>2"]
    assert "only a person" in text and "not tried by hand" in text


def test_a_whole_visit_at_a_terminal(doctor, typing):
    person = typing("Y", "yes", "17", "20", "4", "y", "3", "2 3", "")
    is_well, text = doctor(emulator := Emulator(), person)
    assert is_well and str(advice(text)[0]) == "pcf8574,size=20x4,rom=european,address=0x27"
    assert "Please answer 8, 16" in text and "GPIO 2 is used twice" in text
    assert emulator.rows[0].strip() == "lcdui OK"


def test_a_panel_that_stays_dark_gets_hints_and_fails(doctor, typing):
    is_well, text = doctor(Emulator(), typing("n", "n", "y", *"nnnn"), "pcf8574")
    assert not is_well and "showed no text" in text and "level shifter" in text


@pytest.mark.parametrize("real", ["", ",transitions=2", ",transitions=1", ",transitions=2,reverse"])
@pytest.mark.parametrize("named", ["", ",transitions=1,reverse"])
def test_it_says_how_the_knob_counts(doctor, real, named):
    emulator, knob = Emulator(), parse_input(KNOB + real)
    is_well, text = doctor(emulator, StandIn(emulator, [knob]), inputs=[KNOB + named])
    assert is_well and advice(text)[1] == [knob]
    assert "(clockwise) event turn -1 (anticlockwise) event press event long press" in text


def test_a_knob_with_a_loose_wire_is_a_problem(doctor):
    emulator = Emulator()
    person = StandIn(emulator, [replace(parse_input(KNOB), b=5)])
    is_well, text = doctor(emulator, person, inputs=[KNOB, "buttons,up=6,back=13"])
    assert not is_well and "B on GPIO 27" in text
    assert "event up event back" in text and advice(text)[1][0].kind == "buttons"


@pytest.mark.asyncio
async def test_a_grabbed_keyboard_cannot_trap_its_owner(typing, capsys):
    with virtual_clock():  # Nothing is typed, not even Enter.
        await check_input(Survey(Emulator()), Person(), parse_input("evdev,name=keyboard"))
    assert "sent nothing" in capsys.readouterr().out


def test_nothing_on_the_bus_is_a_problem(doctor):
    (emulator := Emulator()).unplug()
    is_well, text = doctor(emulator)
    assert not is_well and "SDA (header pin 3)" in text and "--display gpio," in text


@pytest.mark.parametrize(
    ("opening", "probing", "cure"),
    [
        (errno.ENOENT, None, "raspi-config"),
        (errno.EACCES, None, "usermod -aG i2c"),
        (None, errno.ETIMEDOUT, "is stuck"),
        (None, errno.EBUSY, "belongs to a kernel driver"),
    ],
)
def test_a_computer_that_is_not_ready(monkeypatch, capsys, tmp_path, opening, probing, cure):
    def fail(number):
        raise OSError(number, os.strerror(number))

    def no_pins(_):
        raise HardwareError("no working pin factory")

    bus = Emulator().smbus()
    bus.write_quick = lambda _: fail(probing)
    monkeypatch.setattr(Board, "open_i2c", lambda *_: fail(opening) if opening else bus)
    monkeypatch.setattr(Board, "pin_factory", no_pins)
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "lgpio")
    monkeypatch.setattr(evdev, "SYSFS", tmp_path)
    (tmp_path / "event3/device").mkdir(parents=True)
    (tmp_path / "event3/device/name").write_text("Pad\x1b[2J\n")
    assert main(["doctor"]) == 1
    text = " ".join(capsys.readouterr().out.split())
    assert cure in text and "but a knob will: no working pin factory" in text
    assert "'Pad\\x1b[2J' at /dev/input/event3" in text and "Found 1 problem," in text


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", f"--display pcf8574,size=20x4,address=0x27 --input {KNOB}"),
        (
            f"--display gpio,size=8x2,{WIRES} --input keypad,rows=5,columns=6,keys=*",
            f"--display gpio,size=8x2,{WIRES} --input 'keypad,rows=5,columns=6,keys=*'",
        ),
    ],
)
def test_simulate_needs_no_standard_input_and_no_unicode(flags, expected):
    command = [sys.executable, "-m", "lcdui", "doctor", "--simulate", *flags.split()]
    result = subprocess.run(
        ["sh", "-c", 'exec "$@" <&-', "sh", *command],
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert "|Hello 1 " in result.stdout and result.stdout.endswith(f"lcdui demo {expected}\n")
