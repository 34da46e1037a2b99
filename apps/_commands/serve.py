from argparse import ArgumentParser, ArgumentTypeError, Namespace

from lcdui.apps._commands.flags import add_hardware_flags, launching
from lcdui.apps.lcdproc import make_app


def add_arguments(parser: ArgumentParser) -> None:
    add_hardware_flags(parser)
    parser.add_argument(
        "--port",
        metavar="N",
        type=_port,
        default=13666,
        help="where clients connect (default: %(default)s); 0 takes any free port",
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (default: %(default)s); the protocol has no authentication",
    )


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError(f"{text!r} is not a number from 0 to 65535")
    return int(text)


def run(arguments: Namespace) -> None:
    with launching(arguments):
        make_app(arguments.host, arguments.port).run()
