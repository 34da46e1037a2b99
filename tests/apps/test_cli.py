import subprocess
import sys

import pytest

import lcdui
from lcdui.apps.cli import main
from lcdui.testing import Emulator

COMMANDS = ["demo", "show", "run", "check", "system", "serve", "doctor", "service"]


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "lcdui", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=60,
    )


def test_version_and_help():
    assert command("--version").stdout == f"lcdui {lcdui.__version__}\n"
    usage = command("--help").stdout
    assert all(name in usage for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    assert capsys.readouterr().out.startswith(f"usage: lcdui {name}")


def test_show_prints_the_simulated_glass():
    result = command("show", "--simulate", "--display", "mcp23008,size=8x2", "Boiler room", "61°C")
    assert (result.returncode, result.stderr) == (0, "")
    assert "Boiler r" in result.stdout
    assert "Boiler ro" not in result.stdout
    assert "61°C" in result.stdout


def test_show_takes_rows_that_start_with_a_minus():
    result = command("show", "--simulate", "-5°C", "-----", "--", "-h")
    rows = [line.strip("│ ") for line in result.stdout.splitlines()[1:4]]
    assert (rows, result.stderr) == (["-5°C", "-----", "-h"], "")


def test_show_warns_of_rows_that_do_not_fit():
    result = command("show", "--simulate", "--display", "pcf8574", "Back", "in", "five")
    assert (result.returncode, "Back" in result.stdout) == (0, True)
    assert "2 of 3 rows fit; quote the words" in result.stderr


def test_show_goes_through_smbus2_and_leaves_its_text(monkeypatch):
    panel = Emulator("pcf8574,size=16x2,address=0x3f")
    buses = []
    monkeypatch.setattr("smbus2.SMBus", lambda _: buses.append(panel.smbus()) or buses[-1])
    monkeypatch.setattr("time.sleep", panel.sleep)
    assert main(["show", "--display", "pcf8574", "Back in", "5 minutes"]) == 0
    assert panel.rows == ["Back in".ljust(16), "5 minutes".ljust(16)]
    assert [bus.closed for bus in buses] == [True]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["demo", "--display", "pfc8574"], "did you mean 'pcf8574'?"),
        (["demo", "--display", "pcf8574,bus=250"], "enable I2C"),
        (["demo", "--input", "encoder,a=17,b=17"], "GPIO 17 is used twice"),
        (["show", "--display", "pcf8574,size=4x20", "x"], "did you mean size=20x4?"),
        (["show", "--display", "pcf8574,rom=\x1b[2J", "x"], r"\x1b[2J"),
        (["show"], "lcdui show --help"),
        (["dmeo"], "(did you mean demo?); see `lcdui --help`"),
        (["--simulate", "demo"], "put --simulate after the command"),
        (["kettle.py"], "did you mean `lcdui run kettle.py`?"),
        (["demo", "--dispaly", "pcf8574"], "(did you mean --display?); see `lcdui demo --help`"),
        (["demo", "--display", "pcf8574", "size=20x4"], "joined by commas"),
        (["show", "--simulat3", "x"], "did you mean --simulate?"),
    ],
)
def test_an_error_is_one_line_with_the_next_step(arguments, advice):
    result = command(*arguments)
    assert (result.returncode > 0, result.stdout, result.stderr.count("\n")) == (True, "", 1)
    assert advice in result.stderr
