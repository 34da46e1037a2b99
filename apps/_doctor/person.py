"""The conversation. Only someone at a terminal can answer, and no answer is never a yes."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Mapping, Sequence
from typing import Literal

import anyio

from lcdui.apps._printable import printable
from lcdui.hardware import Encoder, InputSpec

Sight = Literal["yes", "no", "dark"]
_WIDEST = 88
_MARGIN = 11


class Person:
    def __init__(self) -> None:
        self.problems = 0
        self.present = sys.stdin is not None and sys.stdin.isatty()

    def heading(self, title: str) -> None:
        print(f"\n{title}", flush=True)

    def say(self, text: str, mark: str = "", *, end: str = "\n") -> None:
        # A device chooses its own name, and must not reach the terminal with it.
        text = printable(text)
        # A command or a udev rule must stay on one line, to be copied.
        text = re.sub("`[^`]*`", lambda code: code[0].replace(" ", "\0"), text)
        lines = textwrap.fill(
            text,
            min(_WIDEST, max(40, shutil.get_terminal_size().columns - 1)),
            initial_indent=f"  {mark}".ljust(_MARGIN),
            subsequent_indent=" " * _MARGIN,
            break_long_words=False,
            break_on_hyphens=False,
        )
        self._write(lines.replace("\0", " ") + end)

    def ok(self, text: str) -> None:
        self.say(text, "ok")

    def hint(self, text: str) -> None:
        self.say(text, "hint")

    def problem(self, text: object) -> None:
        self.problems += 1
        self.say(str(text), "PROBLEM")

    def draw(self, rows: Sequence[str]) -> None:
        rule = "+" + "-" * len(rows[0]) + "+"
        for line in (rule, *(f"|{row}|" for row in rows), rule):
            self._write(" " * _MARGIN + line + "\n")

    async def allows(self, question: str) -> bool:
        return await self._choose(f"{question} [y/N]", ("yes", "no"), default="no") == "yes"

    async def reads(self, word: str) -> Sight | None:
        question = f'Does it say "{word}"? If so but the backlight is dark, answer d. [y/n/d]'
        answers: dict[str | None, Sight] = {"yes": "yes", "no": "no", "dark": "dark"}
        return answers.get(await self._choose(question, ("yes", "no", "dark")))

    async def sees(self, rows: Sequence[str]) -> bool | None:
        self.say("The panel should now show this, from corner to corner:")
        self.draw(rows)
        answer = await self._choose("Does it? [y/n]", ("yes", "no"))
        return None if answer is None else answer == "yes"

    async def end_of_top_row(self, endings: Sequence[str]) -> str | None:
        return await self._choose(f"How does the top row end? [{'/'.join(endings)}]", endings)

    async def count_rows(self) -> str | None:
        return await self._choose("How many rows has the glass room for? [1/2/4]", ("1", "2", "4"))

    async def pick(self, looks: Mapping[str, str]) -> int | None:
        """Which characters are on the glass, by their place in `looks`; past its end, none."""
        choices = [*(f"{chars}: {words}" for chars, words in looks.items()), "none of these"]
        for number, choice in enumerate(choices, 1):
            self.say(f"({number}) {choice}")
        numbers = [str(number + 1) for number in range(len(choices))]
        answer = await self._choose(f"Which does it show? [{'/'.join(numbers)}]", numbers)
        return None if answer is None else int(answer) - 1

    async def name_input(self) -> str:
        return await self._ask(
            "To try a knob, type the GPIO numbers of its A, B and button, such as 17 27 22. "
            "Any input spec will do too. Enter skips this:"
        ) or ""  # fmt: skip

    async def turn(self, spec: Encoder, clicks: int) -> None:
        await self._ask(f"Turn the knob exactly {clicks} clicks clockwise, then press Enter.")

    async def play(self, spec: InputSpec, invitation: str) -> bool:
        """Returns whether anyone has had a go."""
        return await self._ask(f"{invitation} Press Enter here when done.", end="\n") is not None

    async def _choose(self, question: str, choices: Sequence[str], default: str = "") -> str | None:
        while (answer := await self._ask(question)) is not None:
            answer = answer.lower() or default
            for choice in choices:
                if answer == choice or (choice.isalpha() and answer == choice[0]):
                    return choice
            self.say(f"Please answer {', '.join(choices[:-1])} or {choices[-1]}.")
        return None

    async def _ask(self, question: str, end: str = " ") -> str | None:
        if not self.present:
            return None
        self.say(question, "?", end=end)
        line = await self._read_line()
        if not line:
            self.present = False
            print()
            return None
        return line.strip()

    async def _read_line(self) -> str:
        """On the loop, so that events are echoed meanwhile, and Ctrl-C needs no Enter."""
        await anyio.wait_readable(sys.stdin.fileno())
        try:
            return os.read(sys.stdin.fileno(), 4096).decode(errors="replace")
        except OSError:  # The terminal has gone.
            return ""

    @staticmethod
    def _write(text: str) -> None:
        encoding = sys.stdout.encoding or "ascii"
        print(text.encode(encoding, "replace").decode(encoding), end="", flush=True)
