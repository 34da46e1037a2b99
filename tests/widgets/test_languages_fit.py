"""Every built-in screen on 16x2, in every language, on the ROM that its speakers would buy."""

import re

import anyio
import pytest

from lcdui import App, Widget
from lcdui._text.language import Language
from lcdui.apps import system
from lcdui.apps.system._readings import Computer, Usage
from lcdui.testing import Pilot
from lcdui.widgets import (
    Action,
    ListEntry,
    Menu,
    MultiChoice,
    PinEntry,
    TextEntry,
    TimeEntry,
    Toggle,
)
from lcdui.widgets._clock import _DAYS, _MONTHS

pytestmark = pytest.mark.asyncio

ROMS = dict.fromkeys(["de", "fr", "es", "it", "nl", "pt", "pl", "cs", "ja"], "a00")
ROMS |= {"ru": "cyrillic", "he": "hebrew"}
FIGURES = {"count": 12, "seconds": 2, "low": 1, "high": 99, "label": "Fan", "reason": "E5"}
FIGURES |= {"size": "768M", "status": 1, "number": 2, "time": "7:30"}
FIGURES |= {"value": 120, "name": "'12'", "names": "10, 20, 30", "advice": "12?"}
each_language = pytest.mark.parametrize("code", ROMS)


def panel(app, code):
    return Pilot(app, f"pcf8574,size=16x2,rom={ROMS[code]}", raise_errors=True)


class Sample(Widget):
    """Plain lines, wrapped as a toast's are."""

    text = ""

    def render(self, canvas):
        self.lines = canvas.wrap(self.text)
        self.widest = max((len(canvas.cells(word)) for word in self.text.split()), default=0)
        for row, line in enumerate(self.lines):
            canvas.text(line, row=row)


async def alone(code, texts):
    """How each word reads with the glass to itself: in its own letters, and in reading order."""
    sample, found = Sample(), []
    async with panel(App(sample), code) as pilot:
        for sample.text in texts:
            await pilot.settle()
            found.append(pilot.rows[0].strip())
    return found


async def check(code, app, seen):
    """Each screen in `seen` must hold every word of its phrases whole, with no stand-in letter."""
    wanted = [
        (word, screen)
        for screen, phrases in seen
        for phrase in phrases
        for word in app._language.all[phrase].format(**FIGURES).split()
    ]
    shapes = await alone(code, [word for word, _ in wanted])
    pairs = zip(shapes, wanted, strict=True)
    assert [(shape, screen) for shape, (_, screen) in pairs if shape not in screen] == []


@each_language
async def test_every_phrase_fits_the_glass_in_its_own_letters(code):
    sample = Sample()
    async with panel(App(sample), code) as pilot:
        for english, phrase in Language(code, system._WORDS).all.items():
            sample.text = phrase.format(**FIGURES)
            await pilot.settle()
            assert len(sample.lines) <= 2 and sample.widest <= 16, phrase
            # A toast has one row, and scrolls if it needs more. Real reasons always do.
            if len(english.format(**FIGURES)) <= 16 and "{reason}" not in english:
                assert len(sample.lines) == 1, phrase
            if code == "ja":  # The ROM has half-width forms, and a voicing mark takes a cell.
                assert not re.search("[A-Za-z?]", pilot.text) or re.search("[A-Z?]", sample.text)
            elif code != "ru":  # There a Latin twin stands for some letters.
                assert sorted("".join(pilot.text.split())) == sorted("".join(sample.text.split()))


@pytest.mark.parametrize("code", [code for code in ROMS if code != "ja"])
async def test_short_days_and_months_are_no_wider_than_in_english(code):
    words = Language(code, None).all
    assert max(len(words[name[:3]]) for name in (*_DAYS, *_MONTHS)) == 3


async def never():
    await anyio.sleep_forever()


def fail():
    raise OSError("E5")


SCREENS = [
    (lambda: Toggle("Fan"), "", ["off"]),
    (lambda: Toggle("Fan"), "p", ["on"]),
    (lambda: Menu(title="Fan"), "p", ["Back", "(empty)"]),
    (lambda: Action("Fan", never, confirm=True), "p", ["{label}?", "No", "Yes"]),
    (lambda: Action("Fan", never, disabled=True), "p", ["Not available"]),
    (lambda: Action("Fan", never, busy="Fan"), "ph", ["Cancelled"]),
    (lambda: Action("Fan", fail), "p", ["Error: {reason}"]),
    (lambda: Menu(title="Fan", load=never), "p", ["Loading", "Back"]),
    (lambda: Menu(title="Fan", load=fail), "p", ["Retry", "Back"]),
    (lambda: Menu(title="Fan", pin="1"), "p", ["PIN"]),
    (lambda: Menu(title="Fan", pin="1"), "pp", ["Wrong! Wait {seconds}s", "Back"]),
    (lambda: Menu(title="Fan", pin=fail), "pw", ["Locked", "Back", "Retry"]),
    (lambda: MultiChoice("Fan", ["a"]), "p>>", ["Cancel"]),
    (lambda: MultiChoice("Fan", ["a"]), "p>", ["OK"]),
    (lambda: PinEntry("Fan"), "p<", ["Del"]),
    (lambda: PinEntry("Fan"), "p<<<", ["Cancel"]),
    (lambda: TextEntry("Fan", "a", alphabet="a"), "p", ["OK"]),
    (lambda: TextEntry("Fan", alphabet="a", masked=True), "p>", ["Show"]),
    (lambda: TextEntry("Fan", alphabet="a", masked=True), "p>p", ["Hide"]),
    (lambda: ListEntry("Fan", lambda: Toggle("A")), "p", ["Add", "OK"]),
    (lambda: ListEntry("Fan", lambda: Toggle("A"), [True, True]), "pp>>", ["Move to", "Delete"]),
    (lambda: TimeEntry("Fan"), "ppp", ["OK", "Edit", "Cancel"]),
]


@each_language
async def test_the_screens_of_a_menu_show_whole_words(code):
    app, seen = App(Menu(), language=code), []
    async with Pilot(app, f"pcf8574,size=16x2,rom={ROMS[code]}") as pilot:
        moves = {"p": pilot.press, "h": pilot.hold, "w": lambda: pilot.wait(9)}
        moves |= {"<": lambda: pilot.turn(-1), ">": lambda: pilot.turn(1)}
        for make, steps, phrases in SCREENS:
            app.root = Menu(make())
            await pilot.wait(9)
            for step in steps:
                await moves[step]()
            seen.append((pilot.text, phrases))
            for _ in range(3):
                await pilot.back()
    await check(code, app, seen)


@each_language
async def test_the_system_panel_shows_whole_words(code, monkeypatch, tmp_path):
    computer = Computer(tmp_path)
    computer.addresses, computer.temperature, computer.uptime = list, lambda: 48.0, lambda: 99
    computer.memory = computer.disk = lambda: Usage(256 << 20, 1024 << 20)
    monkeypatch.setattr(system, "Computer", lambda: computer)
    app, seen = system.make_app(language=code), []
    pages = [["No network"], ["CPU", "n/a"], ["Temp"], ["RAM", "{size} free"], ["Disk"], ["Uptime"]]
    async with panel(app, code) as pilot:
        for phrases in pages:
            seen.append((pilot.text, phrases))
            await pilot.turn(1)
        await pilot.press()
        for label in ("Reboot", "Shut down"):
            await pilot.select(label)
            seen.append((pilot.text, [label]))
    await check(code, app, seen)
