"""The command of `--after-stop`. It is the last safeguard, so a mistake is found now, not then."""

import os
import shlex
import shutil
from collections.abc import Callable

from lcdui import LcduiError

_OPERATORS = set("();<>|&")


def after_stop_command(text: str, warn: Callable[[str], None]) -> list[str]:
    """Its words, split as a shell would split them, with the program's whole path."""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise LcduiError(f"--after-stop {text!r}: {str(error).lower()}; mend the quotes") from None
    if not words:
        raise LcduiError('--after-stop is empty; give a command, such as "pinctrl set 17 op dl"')
    if _needs_a_shell(text) or "=" in words[0].partition("/")[0]:
        advice = shlex.quote(shlex.join(["sh", "-c", text]))
        raise LcduiError(f"no shell reads --after-stop; write --after-stop {advice}")
    program = os.path.expanduser(words[0])
    if (found := shutil.which(program)) is None:
        warn(f"--after-stop: there is no program {words[0]!r} that can be run; install it")
    is_a_path = found or "/" in program
    return [os.path.abspath(found or program) if is_a_path else program, *words[1:]]


def _needs_a_shell(text: str) -> bool:
    """Whether it has a pipe, a redirection or a second command, outside quotes."""
    quote, is_escaped = "", False
    for character in text:
        if is_escaped:
            is_escaped = False
        elif character == "\\" and quote != "'":
            is_escaped = True
        elif quote or character in "\"'":
            quote = "" if character == quote else quote or character
        elif character in _OPERATORS:
            return True
    return False
