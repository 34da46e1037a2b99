import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from lcdui import LcduiError
from lcdui.apps._printable import printable
from lcdui.apps._run.script import is_script
from lcdui.apps.kiosk import check_menu
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._remotes import listed_keys


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a menu file; none of its commands is run")
    parser.add_argument(
        "--keys", action="store_true", help="list the keys by which remotes know its items"
    )


def run(arguments: Namespace) -> int:
    if is_script(arguments.file):
        raise LcduiError(f"{arguments.file} is Python, not a menu file; try it with `lcdui run`")
    mistakes, warnings = check_menu(arguments.file)
    for line in (*mistakes, *warnings):
        print(line, file=sys.stderr)
    if not mistakes and arguments.keys:
        _print_table(list(listed_keys(MenuFile(arguments.file))))
    elif not mistakes:
        counted = f", {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
        print(f"{printable(arguments.file)}: no mistakes{counted}")
    return 1 if mistakes else 0


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
