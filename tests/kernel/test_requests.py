"""The model refuses what a kernel does, and lcdui asks for lines exactly as libgpiod does."""

import json
import time
from pathlib import Path

import pytest

from tests.kernel import rules
from tests.kernel.talk import BACKPACK, Talk
from tests.wiring.rig import PINS, POLLED


def test_the_model_makes_every_check_that_the_kernel_makes(computer):
    board = computer("pi5")
    with board.running(rules.__file__, f"/dev/gpiochip{board.chip}") as program:
        assert program.stdout.readline() == "remove the chip\n", program.stderr.read()
        board.remove_chip()
        assert json.loads(program.stdout.readline()) == rules.ANSWERS


LIBGPIOD = """
import gpiod
from gpiod.line import Bias, Direction, Edge, Value

def output(): return gpiod.LineSettings(Direction.OUTPUT, output_value=Value.INACTIVE)
def pulled(bias=Bias.PULL_UP, edges=Edge.NONE):
    return gpiod.LineSettings(Direction.INPUT, edges, bias)
def take(lines, settings, **options):
    return gpiod.Chip("/dev/gpiochip15").request_lines({lines: settings}, "lcdui", **options)
def watch(*lines, bias=Bias.PULL_UP):
    request = take(lines, pulled(bias, Edge.BOTH), event_buffer_size=1024)
    request.get_values()
    for line in lines: request.get_value(line)
def write_all(request, lines):
    for levels in range(1 << len(lines)):
        request.set_values({line: Value(levels >> bit & 1) for bit, line in enumerate(lines)})
"""
# The panel, the input, and a program that does with libgpiod what those need.
SAME_LINES = {
    "encoder": (BACKPACK, "encoder,a=17,b=27,button=22", "watch(17, 27, 22)"),
    "active high": (BACKPACK, "button,pin=5,active_high", "watch(5, bias=Bias.PULL_DOWN)"),
    "keypad": (
        BACKPACK,
        "keypad,rows=5:6:12,columns=20:21,keys=12:34:56",
        """
watch(20, 21)
rows = take((5, 6, 12), pulled())
for low in (), (5,), (6,), (12,), (5, 6, 12):
    rows.reconfigure_lines({row: output() if row in low else pulled() for row in (5, 6, 12)})
""",
    ),
    "parallel panel": (
        f"gpio,{PINS},{POLLED},backlight=19",
        "buttons,up=20,down=21",
        """
watch(20, 21)
write_all(take((19,), output()), [19])
data, controls = (23, 17, 18, 22), (25, 27, 24)
panel = take(data + controls, output())
write_all(panel, data + controls)
panel.reconfigure_lines({data: pulled(), controls: output()})
write_all(panel, controls)
panel.get_values(data)
panel.reconfigure_lines({data + controls: output()})
""",
    ),
}


def recorded(path, *calls):
    lines = Path(path).read_text().splitlines()
    return {line for line in lines if int(line.split()[0], 16) in calls}


@pytest.mark.parametrize(("display", "knob", "program"), SAME_LINES.values(), ids=SAME_LINES)
def test_each_request_is_libgpiods_byte_for_byte(computer, tmp_path, display, knob, program):
    ours, theirs, board = tmp_path / "ours", tmp_path / "theirs", computer("pi5", display)
    talk = Talk(board, display, knob, MODEL_RECORD=str(ours))
    talk("rows = ['Hello']")
    if "keypad" in knob:
        board.hold(21, joined_to=12)
        talk.expect("6")
        board.hold(21)  # A key that was down from the first scan would never have let it rest.
        time.sleep(0.2)
    talk.program.communicate("", 30)
    assert board.run("-c", LIBGPIOD + program, MODEL_RECORD=str(theirs)) == ""

    settings, levels = (rules.GET_LINE, rules.SET_CONFIG), (rules.GET_VALUES, rules.SET_VALUES)
    assert recorded(ours, *settings) == recorded(theirs, *settings) != set()
    assert set() < recorded(ours, *levels) <= recorded(theirs, *levels)
