"""The `lcdui` command. Each subcommand is a module, imported only when it is the one asked for."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import lcdui

_COMMANDS = {
    "demo": "tour the widgets, in this terminal or on a panel",
    "show": "put rows of text on a panel, and leave them there",
    "run": "run a menu file, or a Python file that defines an App",
    "check": "find the mistakes in a menu file",
    "system": "show this computer's address, load and health",
    "serve": "share the panel with LCDproc clients",
    "doctor": "get from a dark panel to a working spec",
    "service": "print a systemd unit that runs an appliance at boot",
}
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {_printable(message)}; see `{self.prog} --help`\n")


def _printable(text: str) -> str:
    """What a user typed must not reach the terminal as an escape sequence."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="lcdui", description="Appliances with a character LCD and a knob.")
    parser.add_argument("--version", action="version", version=f"lcdui {lcdui.__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description)
        if name == chosen:
            module = import_module(f"lcdui.apps._commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = _parser(next((word for word in argv if not word.startswith("-")), None))
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help()
        return 0
    logging.basicConfig(format="lcdui: %(message)s")
    try:
        return arguments.run(arguments) or 0
    except lcdui.LcduiError as error:
        print(f"lcdui: {_printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or exit fails to flush.
        return 1
