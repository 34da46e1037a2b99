"""The flags that name hardware, which most subcommands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager

import lcdui


def add_display_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--display",
        metavar="SPEC",
        help="the panel, such as pcf8574,size=20x4 (default: LCDUI_DISPLAY, else the simulator)",
    )
    parser.add_argument(
        "--simulate", action="store_true", help="emulate the named hardware instead of using it"
    )


def add_input_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--input",
        metavar="SPEC",
        action="append",
        help="a knob or keys, such as encoder,a=17,b=27,button=22; may be repeated "
        "(default: LCDUI_INPUT)",
    )


def add_hardware_flags(parser: ArgumentParser) -> None:
    add_display_flags(parser)
    add_input_flag(parser)
    parser.add_argument("--web", action="store_true", help="also show the panel in a browser")
    parser.add_argument(
        "--web-address",
        metavar="[HOST:]PORT",
        help="where --web listens (default: loopback); any other host needs the printed token",
    )


def launching(
    arguments: Namespace, on_start: Callable[[lcdui.App], object] | None = None
) -> AbstractContextManager[None]:
    """Make the flags override whatever hardware an app names itself."""
    flags = vars(arguments)
    return lcdui.launch_options(
        display=flags.get("display"),
        inputs=flags.get("input"),
        simulate=flags.get("simulate", False),
        web=flags.get("web_address") or ("" if flags.get("web") else None),
        state=flags.get("state"),
        on_start=on_start,
    )
