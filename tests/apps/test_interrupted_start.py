"""Ctrl-C at each stage of a start, sent by the process to itself so that it cannot miss."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
AT_IMPORT = """
import runpy, signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == {module!r}:
            sys.meta_path.remove(self)
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
sys.modules.pop({module!r}, None)
sys.meta_path.insert(0, Interrupter())
"""
AS_MODULE = "runpy.run_module('lcdui', run_name='__main__')"
AS_COMMAND = "from lcdui.apps.cli import main; sys.exit(main())"
IN_A_CLASS = """
class Field:
    def __set_name__(self, *_):
        import colorsys

class Record:
    field = Field()
"""
PROGRAM = """
from lcdui import App
from lcdui.widgets import Label
from tests.benchmark.wire import Wire
import smbus2

wire = Wire()

def open_bus(*arguments, **options):
    signal.raise_signal(signal.SIGINT)
    return wire(*arguments, **options)

smbus2.SMBus = open_bus
App(Label("Hello"), display=wire.spec).run()
"""


def ending(module, code, *arguments):
    command = [sys.executable, "-c", AT_IMPORT.format(module=module) + code, *arguments]
    done = subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=30
    )
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    ("module", "code"),
    [
        ("lcdui.apps.cli", AS_MODULE),
        ("argparse", AS_COMMAND),
        ("lcdui.apps._commands.demo", AS_COMMAND),
    ],
)
def test_the_command_ends_quietly_while_it_loads(module, code):
    assert ending(module, code, "demo") == (130, "")


@pytest.mark.parametrize("source", ["import colorsys", IN_A_CLASS])
def test_run_ends_quietly_while_the_script_imports(source, tmp_path):
    (script := tmp_path / "app.py").write_text(source)
    assert ending("colorsys", AS_COMMAND, "run", script) == (130, "")


@pytest.mark.parametrize("module", ["anyio._backends._asyncio", "nothing"])
def test_a_program_ends_as_usual_while_its_loop_or_its_hardware_comes_up(module):
    assert ending(module, PROGRAM) == (0, "")
