"""Find a wiring that shows text, then the panel's size and its character ROM."""

from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import replace
from itertools import count

from lcdui import Display, HardwareError, SpecError
from lcdui.apps._doctor import hints
from lcdui.apps._doctor.person import Person, Sight
from lcdui.hardware import PCF8574, DisplaySpec, Survey
from lcdui.plugins import DisplayKind

# Each maker's pins, with the backlight either way round: `layout` and `backlight_low`.
LAYOUTS = (
    *((layout, None) for layout in ("common", "lcm1602", "mjkdz", "lcdxio")),
    *((layout, False) for layout in ("mjkdz", "lcdxio")),
)
# Whatever the glass's width, its top row ends in that number. A split 16x1 goes on in line two.
_RULER = (b".......8......16..20..24..............40", b"abcdefghijklmnopqrstuvwxyz..............")
_LINES = (0x00, 0x40)
_SPLIT, _OTHER = "h", "other"
_ENDINGS = ("8", "16", "20", "24", "40", _SPLIT, _OTHER)
# Three codes that differ in every ROM, and what each ROM has there.
_ROM_CODES = b"\x5c \xe0 \xe4"
_ROMS = {
    "a00": ("¥ α μ", "yen, alpha, mu"),
    "a02": ("\\ à ä", "backslash, two accented a's"),
    "european": ("\\ β ζ", "backslash, beta, zeta"),
    "cyrillic": ("¢ Д ф", "cent, two Cyrillic letters"),
}
# A Hebrew ROM is A00 in all three, and has its letters in place of some katakana.
_SHIN = b"\xb9"
_LIKE_A00 = {"a00": ("ケ", "a Japanese sign"), "hebrew": ("ש", "the Hebrew letter shin")}


class PanelCheck:
    def __init__(self, survey: Survey, person: Person) -> None:
        self._survey = survey
        self._person = person
        self._greetings = count(1)  # Or an earlier try's text would pass for this one's.

    async def find(self, found: Sequence[Sequence[DisplaySpec]]) -> DisplaySpec | None:
        """Try what each device may be, each with the owner's leave."""
        person, tried = self._person, False
        for guesses in found:
            for guess in guesses:
                if not await person.allows(f"May I write to it as {guess}?"):
                    continue
                tried = True
                if spec := await self._get_text(guess):
                    return await self._identify(spec, named=False)
        if tried:
            person.problem("no wiring showed text; check the contrast, the 5 V and the soldering")
            person.hint(hints.voltage(found[0][0]))
        else:
            person.problem(
                "nothing was written, so the panel is still unknown; answer yes at a terminal, "
                f"or name it: `lcdui doctor --display {found[0][0]}`"
            )
        return None

    async def confirm(self, named: DisplaySpec) -> DisplaySpec | None:
        problems = self._person.problems
        if spec := await self._get_text(named):
            return await self._identify(spec, named=True)
        if self._person.problems == problems:
            self._person.problem(f"{named} showed no text; check the contrast and each wire")
        self._person.hint(hints.voltage(named))
        return None

    async def _get_text(self, spec: DisplaySpec) -> DisplaySpec | None:
        person = self._person
        spec = self._read_layout(spec)
        try:
            sight = await self._greet(spec)
            if sight is None:
                person.ok(f"{spec} takes what is written to it")
                person.hint(hints.contrast(spec))
                return spec
            if sight == "no":
                person.hint(hints.contrast(spec))
                sight = await self._greet(spec) or "no"
            best = spec if sight != "no" else None
            others = _other_layouts(spec)
            if sight != "yes" and others and await person.allows("Try the other backpack layouts?"):
                for other in others:
                    sight = await self._greet(other) or "no"
                    if sight == "yes":
                        return other
                    best = best or (other if sight == "dark" else None)
                    if not person.present:
                        break
        except HardwareError as error:
            person.problem(error)
            return None
        if best and sight != "yes":
            person.hint(hints.backlight(best))
        return best

    def _read_layout(self, spec: DisplaySpec) -> DisplaySpec:
        """What the board says of itself, if someone can confirm it."""
        if not isinstance(spec, PCF8574) or not _other_layouts(spec) or not self._person.present:
            return spec
        try:
            found = self._survey.read_layout(spec)
        except (HardwareError, SpecError):  # The greeting will report a fault of the bus.
            self._person.say("Its layout cannot be read from the board, so it must be tried.")
            return replace(spec, layout="common") if spec.layout == "auto" else spec
        self._person.say(f"the board reads as layout={found.layout}", "found")
        return found

    async def _greet(self, spec: DisplaySpec) -> Sight | None:
        word = f"Hello {next(self._greetings)}"
        async with self._showing(spec, word):
            self._person.say(f"Writing as {spec}.")
            return await self._person.reads(word)

    async def _identify(self, spec: DisplaySpec, *, named: bool) -> DisplaySpec:
        person = self._person
        try:
            is_bare = not isinstance(spec, DisplayKind)  # Only then can it be given raw codes.
            fits = await self._fits(spec) if named or not is_bare else False
            if fits is False and is_bare:
                spec = await self._measure(spec)
                fits = await self._fits(spec)
            if fits is False:
                person.problem(
                    f"the rows are not where they should be; count the cells and {hints.size(spec)}"
                )
            elif fits:
                person.ok("the size is {}x{}".format(*spec.size or ()))
            spec = await self._read_rom(spec) if is_bare else spec
            if person.present:
                async with self._showing(spec, "lcdui OK"):
                    pass
        except (HardwareError, SpecError) as error:
            person.problem(error)
        person.hint(hints.voltage(spec))
        return spec

    async def _fits(self, spec: DisplaySpec) -> bool | None:
        columns, rows = spec.size or (0, 0)
        frame = [f"{row}<{'=' * (columns - 4)}>{row}" for row in range(1, rows + 1)]
        async with self._showing(spec, *frame):
            return await self._person.sees(frame)

    async def _measure(self, spec: DisplaySpec) -> DisplaySpec:
        person = self._person
        plain = replace(spec, size=(16, 2), offsets=None, linear=False, font="5x8")
        async with self._showing(plain) as lcd, lcd.controller() as chip:
            for address, codes in zip(_LINES, _RULER, strict=True):
                await chip.set_ddram_address(address)
                await chip.write(codes)
            person.say("To find the size, here is a ruler.")
            ending = await person.end_of_top_row(_ENDINGS)
            if ending == _SPLIT:
                return replace(plain, size=(16, 1))
            if ending is None or ending == _OTHER or not (rows := await person.count_rows()):
                return spec
        size = int(ending), int(rows)
        return replace(plain, size=size, linear=size == (16, 1))

    async def _read_rom(self, spec: DisplaySpec) -> DisplaySpec:
        person = self._person
        # An ST7032 has its own ROM, an OLED shows the one that is asked for, and a file is law.
        chip_name = getattr(spec, "controller", None) or spec.kind
        is_known = chip_name in ("st7032", "us2066", "ws0010")
        if is_known or spec.rom not in (None, "basic", *_ROMS) or not person.present:
            return spec
        person.say("These three characters tell which character ROM the panel has.")
        rom = await self._pick_rom(spec, _ROM_CODES, _ROMS)
        if rom == "a00" and spec.module and not spec.rom:  # Its part number may say Hebrew.
            rom = await self._pick_rom(spec, _SHIN, _LIKE_A00)
        if rom is None:
            return spec
        if rom == "basic":
            person.hint("rom=basic uses only the codes that all ROMs share, and draws the rest.")
        else:
            person.ok(f"the ROM is {rom}")
        return (
            spec if (rom, spec.rom, spec.module) == ("a00", None, None) else replace(spec, rom=rom)
        )

    async def _pick_rom(
        self, spec: DisplaySpec, codes: bytes, roms: Mapping[str, tuple[str, str]]
    ) -> str | None:
        async with self._showing(spec) as lcd, lcd.controller() as chip:
            await chip.set_ddram_address(spec.offsets[0] if spec.offsets else 0)
            await chip.write(codes)
            choice = await self._person.pick(dict(roms.values()))
        return None if choice is None else [*roms, "basic"][choice]

    @asynccontextmanager
    async def _showing(self, spec: DisplaySpec, *rows: str) -> AsyncIterator[Display]:
        async with self._survey.open_display(replace(spec, wait=False)) as lcd:
            await lcd.show(*rows)
            if not lcd.connected:
                raise HardwareError("the panel stopped answering; check its wires and its power")
            yield lcd


def _other_layouts(spec: DisplaySpec) -> list[DisplaySpec]:
    """Someone who has named a backpack's pins knows its layout."""
    if not isinstance(spec, PCF8574):
        return []
    pins = (spec.rs, spec.rw, spec.e, spec.e2, spec.d4, spec.d5, spec.d6, spec.d7, spec.backlight)
    if any(pin is not None for pin in pins):
        return []
    others = (replace(spec, layout=layout, backlight_low=low) for layout, low in LAYOUTS)
    return [other for other in others if other != spec]
