import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace

from lcdui import LcduiError
from lcdui.apps._commands.flags import add_hardware_flags, launching
from lcdui.apps._printable import printable
from lcdui.apps.lcdproc._app import app_for
from lcdui.apps.lcdproc._conf import Conf, read_conf, read_port, read_wait_time
from lcdui.apps.lcdproc._conf_file import on_off_or
from lcdui.apps.lcdproc._listening import UnusableAddress
from lcdui.apps.lcdproc._text import require_charset
from lcdui.toolkit import show_failure

_SETTINGS = ("host", "port", "charset", "heartbeat", "wait_time")


def add_arguments(parser: ArgumentParser) -> None:
    add_hardware_flags(parser)
    add_server_arguments(parser)


def add_server_arguments(parser: ArgumentParser, title: str = "the server") -> None:
    add = parser.add_argument_group(title).add_argument
    add("conf", nargs="?", metavar="LCDd.conf", help="LCDd's settings; flags win over them")
    add("--config", metavar="LCDd.conf", help="the same, as a flag")
    add(
        "--port",
        metavar="N",
        type=_checked(read_port),
        help=f"where clients connect (default: {Conf.port}); 0 takes any free port",
    )
    add(
        "--host",
        help=f"the address to listen on (default: {Conf.host}); the protocol has no authentication",
    )
    add(
        "--charset",
        metavar="NAME",
        type=_checked(require_charset),
        help="what clients send, such as koi8-r (default: UTF-8 or Latin-1, whichever fits)",
    )
    add(
        "--heartbeat",
        nargs="?",
        const="open",
        metavar="on|off|open",
        type=_checked(on_off_or("open")),
        help="a beating heart on every screen, on none, or (open, or the flag alone) on all that "
        "do not decline it (default: on those that ask)",
    )
    add(
        "--wait-time",
        metavar="SECONDS",
        type=_checked(read_wait_time),
        help=f"the turn of a screen that sets no duration (default: {Conf.wait_time:g})",
    )


def _checked(read: Callable[[str], object]) -> Callable[[str], object]:
    def check(text: str) -> object:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return check


def _file(arguments: Namespace) -> str | None:
    files = [file for file in (arguments.conf, arguments.config) if file is not None]
    if len(files) > 1:
        raise LcduiError(f"{' and '.join(files)} are both given as LCDd.conf; remove one")
    return files[0] if files else None


def _given(arguments: Namespace) -> dict[str, object]:
    return {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}


def server_flags(arguments: Namespace) -> list[str]:
    """The server's arguments again, for a command that starts in another folder."""
    words = [] if (file := _file(arguments)) is None else ["--config", os.path.abspath(file)]
    for name, value in _given(arguments).items():
        words += [f"--{name.replace('_', '-')}", str(value)]
    return words


def settings(arguments: Namespace) -> Conf:
    """The flags over the file. It names the lines that are not used."""
    file, has_display = _file(arguments), arguments.display is not None
    conf = Conf() if file is None else read_conf(file, has_display=has_display)
    for sentence in conf.unused:
        print(f"lcdui: {printable(sentence)}", file=sys.stderr)
    return replace(conf, **_given(arguments))  # type: ignore[arg-type]


def run(arguments: Namespace) -> None:
    try:
        conf = settings(arguments)
    except LcduiError as error:
        with launching(arguments):
            show_failure(os.path.basename(arguments.conf or arguments.config), cause=error)
        raise
    if arguments.display is None and conf.display:
        arguments.display = str(conf.display)
    with launching(arguments):
        app = app_for(conf)
        try:
            app.run()
        except UnusableAddress:  # A port that is in use may be LCDd's, and then so is the panel.
            show_failure(f"{conf.host}:{conf.port}")
            raise
