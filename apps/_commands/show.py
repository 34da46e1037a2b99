from argparse import ArgumentParser, Namespace

import anyio

import lcdui
from lcdui.apps._commands.flags import add_display_flags, launching


def add_arguments(parser: ArgumentParser) -> None:
    add_display_flags(parser)
    parser.add_argument("rows", metavar="ROW", nargs="+", help="the text of each row, top first")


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
