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
    parser.add_argument(
        "--buzzer",
        metavar="SPEC",
        help="a buzzer's pin, or a spec such as buzzer,pin=18,passive (default: LCDUI_BUZZER)",
    )
    parser.add_argument(
        "--web", action="store_true", help="also show the panel and its settings in a browser"
    )
    parser.add_argument(
        "--web-address",
        metavar="[HOST:]PORT",
        help="where --web listens (default: loopback); any other host needs the printed token",
    )
    parser.add_argument("--control", action="store_true", help="let `lcdui ctl` work the app")
    parser.add_argument(
        "--control-name", metavar="NAME", help="what `lcdui ctl --app` calls it (default: its own)"
    )
    parser.add_argument(
        "--mqtt", metavar="URL", help="offer it to Home Assistant, through mqtt://HOST[:PORT]"
    )


def launching(
    arguments: Namespace, on_start: Callable[[lcdui.App], object] | None = None
) -> AbstractContextManager[None]:
    """Make the flags override whatever hardware an app names itself."""
    flags = vars(arguments)
    return lcdui.launch_options(
        display=flags.get("display"),
        inputs=flags.get("input"),
        buzzer=flags.get("buzzer"),
        simulate=flags.get("simulate", False),
        web=flags.get("web_address") or ("" if flags.get("web") else None),
        control=flags.get("control_name") or flags.get("control", False),
        mqtt=flags.get("mqtt"),
        state=flags.get("state"),
        on_start=on_start,
    )
