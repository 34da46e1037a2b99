"""The `lcdui` command. It imports nothing until Ctrl-C can be caught: a Pi Zero loads slowly."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_INTERRUPTED = 130


def main(argv: "Sequence[str] | None" = None) -> int:
    try:
        from lcdui.apps._command_line import run

        return run(argv)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except RuntimeError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # Python 3.11, as it makes a class.
            return _INTERRUPTED
        raise
