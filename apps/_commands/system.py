from argparse import ArgumentParser, Namespace

from lcdui.apps._commands.flags import add_hardware_flags, launching
from lcdui.apps.system import make_app


def add_arguments(parser: ArgumentParser) -> None:
    add_hardware_flags(parser)


def run(arguments: Namespace) -> None:
    with launching(arguments):
        make_app().run()
