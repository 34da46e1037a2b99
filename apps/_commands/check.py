import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from lcdui import LcduiError
from lcdui.apps._printable import printable
from lcdui.apps._run.script import is_script
from lcdui.apps.kiosk import check_menu
from lcdui.apps.kiosk._feeds.listing import read_feeds
from lcdui.apps.kiosk._json_schema import json_schema
from lcdui.apps.kiosk._menu_file import MenuFile
from lcdui.apps.kiosk._remotes import listed_keys

_LISTINGS = {
    "--keys": "list the keys by which remotes know its items",
    "--feeds": "read each feed once, and list its fields with their values",
    "--schema": "print the JSON Schema of menu files, for an editor; it needs no FILE",
}
_WIDEST_COLUMN = 60


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a menu file; only --feeds runs any of it"
    )
    listings = parser.add_mutually_exclusive_group()
    for flag, words in _LISTINGS.items():
        listings.add_argument(flag, action="store_true", help=words)
    parser.set_defaults(refuse=parser.error)


def run(arguments: Namespace) -> int:
    if arguments.schema:
        print(json.dumps(json_schema(), indent=2))
        return 0
    if arguments.file is None:
        arguments.refuse("the following arguments are required: FILE")
    if is_script(arguments.file):
        raise LcduiError(f"{arguments.file} is Python, not a menu file; try it with `lcdui run`")
    mistakes, warnings = check_menu(arguments.file)
    for line in (*mistakes, *warnings):
        print(line, file=sys.stderr)
    if not mistakes and arguments.keys:
        _print_table(list(listed_keys(MenuFile(arguments.file))))
    elif not mistakes and arguments.feeds:
        return _list_feeds(arguments.file)
    elif not mistakes:
        counted = f", {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
        print(f"{printable(arguments.file)}: no mistakes{counted}")
    return 1 if mistakes else 0


def _list_feeds(path: str) -> int:
    listings = read_feeds(MenuFile(path))
    _print_table([field for each in listings for field in each.fields])
    failed = [each for each in listings if each.failure]
    for each in failed:
        print(printable(f"{path}: [feed.{each.feed}]: {each.failure}"), file=sys.stderr)
    return 1 if failed else 0


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    cells = [list(map(printable, row)) for row in rows]
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
