import sys
from argparse import ArgumentParser, Namespace

from lcdui import LcduiError
from lcdui.apps._printable import printable
from lcdui.apps._run.script import is_script
from lcdui.apps.kiosk import check_menu


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a menu file; none of its commands is run")


def run(arguments: Namespace) -> int:
    if is_script(arguments.file):
        raise LcduiError(f"{arguments.file} is Python, not a menu file; try it with `lcdui run`")
    mistakes, warnings = check_menu(arguments.file)
    for line in (*mistakes, *warnings):
        print(line, file=sys.stderr)
    if not mistakes:
        counted = f", {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
        print(f"{printable(arguments.file)}: no mistakes{counted}")
    return 1 if mistakes else 0
