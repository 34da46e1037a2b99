import re
import sys
from argparse import ArgumentParser, Namespace

import anyio

import lcdui
from lcdui.apps._commands.flags import add_display_flags, launching


def add_arguments(parser: ArgumentParser) -> None:
    add_display_flags(parser)
    parser.add_argument(
        "rows",
        metavar="ROW",
        nargs="+",
        help="the text of each row, top first; put -- before rows that may look like flags",
    )
    # argparse lets only a bare number start with a minus, but -5°C and ----- are rows too.
    parser._negative_number_matcher = re.compile(r"-(?!-?[A-Za-z])")


def run(arguments: Namespace) -> None:
    with launching(arguments):
        anyio.run(_show, arguments.rows)


async def _show(rows: list[str]) -> None:
    async with lcdui.open_display() as lcd:
        await lcd.show(*rows)
        while lcd.spec.wait and not lcd.connected:
            await anyio.sleep(0.1)
        if not lcd.connected:
            raise lcdui.HardwareError("the panel stopped answering; check its wires and its power")
    if (given := len("\n".join(rows).rstrip().split("\n"))) > lcd.rows:
        advice = "quote the words of each row together, or check size="
        print(f"lcdui: warning: {lcd.rows} of {given} rows fit; {advice}", file=sys.stderr)
