"""A command of a menu file, and how values reach it: whole, and never as code or as an option."""

import logging
import re
from collections.abc import Awaitable, Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import dropwhile, pairwise
from pathlib import Path, PurePath
from typing import NamedTuple, TypeVar

from lcdui import Feed, LcduiError
from lcdui.apps._printable import printable
from lcdui.apps.kiosk._output import Outcome
from lcdui.apps.kiosk._problems import quoted, suggest
from lcdui.apps.kiosk._process import run_program
from lcdui.apps.kiosk._schema import Node
from lcdui.apps.kiosk._words import GLASS
from lcdui.toolkit import Reads

log = logging.getLogger("lcdui")
T = TypeVar("T")

OWN_VALUE = "value"
_USUAL_TIMEOUT, _USUAL_INTERVAL = 30.0, 2.0
_REASON_TIME = 3.0
_LONGEST_PREAMBLE = 16
_NAME = r"\w[\w.-]*+"
_PLACEHOLDER = re.compile(rf"\{{({_NAME})\}}")
_ESCAPED = re.compile(rf"\{{(\{{{_NAME}\}})\}}")
_EMBEDDED = re.compile(rf"(?<![${{])\{{ *+({_NAME}) *+\}}")  # ${name} is a shell's own.
_INTERPRETER = re.compile(r"(?:a|ba|da|k|z|fi)?sh|su|python[\d.]*|perl|ruby|node")
_LAUNCHERS = ("sudo", "doas", "env", "nohup", "setsid", "nice")


class Value(NamedTuple):
    text: str
    is_foreign: bool = False  # Typed on the panel or printed by a command, not the author's.


def placeholder(argument: str) -> str | None:
    match = _PLACEHOLDER.fullmatch(argument)
    return match[1].lower() if match else None


@dataclass(frozen=True)
class Command:
    node: Node
    key: str
    folder: Path
    look_up: Callable[[str], Awaitable[Value]]

    @property
    def timeout(self) -> float:
        return float(self.node.keys.get("timeout", _USUAL_TIMEOUT))

    async def run(self, own: Value | None = None, *, clean_up_time: float = 0.0) -> Outcome:
        keys = self.node.keys
        arguments: list[str] = []
        env: dict[str, str] = {}
        try:
            for each in keys[self.key]:
                value = await self._filled(each, own)
                if value.is_foreign and value.text.startswith("-") and "--" not in arguments:
                    raise ValueError("a value cannot begin with -")
                arguments.append(value.text if arguments else _expanded(value.text))
            for name, each in keys.get("env", {}).items():
                env[name] = (await self._filled(each, own)).text
        except ValueError as error:
            return Outcome(failure=str(error))
        return await run_program(arguments, self.folder, env, self.timeout, clean_up_time)

    async def output(self) -> Outcome:
        """As `run`, but a failure is a ValueError."""
        if (outcome := await self.run()).failure:
            raise ValueError(outcome.failure)
        return outcome

    async def _filled(self, argument: str, own: Value | None) -> Value:
        name = placeholder(argument)
        if name is None:
            return Value(match[1] if (match := _ESCAPED.fullmatch(argument)) else argument)
        is_own = name == OWN_VALUE or (self.key == "on_change" and name == self.node.key)
        value = (own or Value("")) if is_own else await self.look_up(name)
        if "\0" in value.text:
            raise ValueError("a value cannot hold a NUL")
        return value


def _expanded(program: str) -> str:
    return str(Path.home() / program[2:]) if program.startswith("~/") else program


def log_failure(node: Node, reason: str, key: str = "") -> None:
    """`key` names a command at the top of the file, which is in no table."""
    log.warning("%s failed: %s", key or f"[{node.table}]", printable(reason))


def failed(label: str, reason: str) -> LcduiError:
    """Show a failure as an alert. Raising what it returns tells whoever asked, and nobody else."""
    app = GLASS.app
    app.alert(f"{GLASS.translated(label)}: {reason}", seconds=app.home_after)
    return told(reason)


def told(reason: str) -> LcduiError:
    error = LcduiError()
    error.__cause__ = LcduiError(reason)
    return error


def feed_of(node: Node, fetch: Callable[[], Awaitable[T]]) -> Feed[T]:
    """`fetch` raises ValueError if there is no answer."""

    async def answer() -> T:
        try:
            with Reads(apart=True):  # A command reads each value that it needs for itself.
                return await fetch()
        except ValueError as error:
            raise LcduiError(error) from None

    def tell(error: Exception) -> None:
        log_failure(node, str(error))
        GLASS.app.toast(f"{GLASS.translated(node.label)}: {error}", _REASON_TIME)

    answer.__qualname__ = f"[{node.table}]"  # For the log, should it hang.
    return Feed(answer, every=node.keys.get("every", _USUAL_INTERVAL), on_failure=tell)


def argument_faults(arguments: list[str], known: Mapping[str, Node]) -> Iterator[str]:
    for position, argument in enumerate(arguments):
        name = placeholder(argument)
        if name is None or name not in known:
            yield from reference_faults(argument, known)
        elif known[name].is_secret:
            yield (
                f"{argument} is secret, and every user can read a command line; "
                f'pass it as env = {{ SECRET = "{argument}" }}'
            )
        elif position < _LONGEST_PREAMBLE and _is_code(arguments[:position]):
            yield f"{argument} would be run as a program; give it to a script as an argument"


def reference_faults(argument: str, known: Mapping[str, Node]) -> Iterator[str]:
    name = placeholder(argument)
    if name is None:
        if any(match[1].lower() in known for match in _EMBEDDED.finditer(argument)):
            yield f"{quoted(argument)} has a value inside other text; give the value by itself"
    elif name == OWN_VALUE and name not in known:
        yield (
            "only on_change, and the run of a list or of an action with ask, have a {value}; "
            "name a setting by its key"
        )
    elif name not in known:
        advice = suggest(name, known)
        if not advice.endswith("?"):
            advice += f"; for the braces themselves write {{{argument}}}"
        yield f"{argument} is not a setting; {advice}"


def _is_code(before: list[str]) -> bool:
    """Whether the argument after these would name the program, or be an interpreter's script."""
    words = [
        PurePath(word).name
        for previous, word in pairwise(["", *before])
        if not word.startswith("-") and previous != "-o"  # As in `bash -o pipefail -c`.
    ]
    match list(dropwhile(_LAUNCHERS.__contains__, words)):
        case []:
            return True
        case [program]:
            return bool(_INTERPRETER.fullmatch(program))
    return False
