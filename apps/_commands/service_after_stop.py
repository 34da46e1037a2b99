"""The command of `--after-stop`. It is the last safeguard, so a mistake is found now, not then."""

import os
import re
import shlex
import shutil
from collections.abc import Callable

from lcdui import LcduiError

_TAKEN_LITERALLY = re.compile(r"""\\.|'[^']*'|"((?:\\.|[^"\\])*)\"""", re.DOTALL)
_FOR_A_SHELL = re.compile(r"[;&|<>()$`*?\n]|\s~|^\s*\w+=")


def after_stop_command(text: str, warn: Callable[[str], None]) -> list[str]:
    """Its words, with the program's whole path; or a shell, if it is more than words."""
    try:
        words = shlex.split(text)
    except ValueError as error:
        raise LcduiError(f"--after-stop {text!r}: {str(error).lower()}; mend the quotes") from None
    # systemd would take such a first character for a flag, and "+" runs the command as root.
    if not words or words[0][:1] in "-@:+!":
        raise LcduiError('--after-stop needs a command, such as "pinctrl set 17 op dl"')
    if _FOR_A_SHELL.search(_TAKEN_LITERALLY.sub(_expansions, text)):
        return ["/bin/sh", "-c", text]
    program = os.path.expanduser(words[0])
    if (found := shutil.which(program)) is None:
        warn(f"--after-stop: there is no program {words[0]!r} that can be run; install it")
    is_a_path = found or "/" in program
    return [os.path.abspath(found or program) if is_a_path else program, *words[1:]]


def _expansions(quoted: re.Match[str]) -> str:
    """A shell still acts on these between double quotes."""
    return "".join(re.findall("[$`]", quoted[1] or ""))
