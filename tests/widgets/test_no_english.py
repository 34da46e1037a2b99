"""Every editor and dialog in a made-up language, where a word that no catalogue has stands out."""

import inspect
import json
import re
import string

import anyio
import pytest

from lcdui import App, Dialog, Feed, widgets
from lcdui._text import catalogues
from lcdui._text.gettext_file import read_catalogue
from lcdui.testing import Pilot
from lcdui.widgets import (
    Action,
    AlarmLog,
    Choice,
    Choose,
    Confirm,
    DateEntry,
    DurationEntry,
    FilePicker,
    IPEntry,
    Kind,
    ListEntry,
    Menu,
    MultiChoice,
    Number,
    PinEntry,
    Prompt,
    Setting,
    Slider,
    TextEntry,
    TimeEntry,
    Toggle,
)
from lcdui.widgets._clock import _DAYS, _MONTHS
from tests.widgets.menu.helpers import KNOB, ask

SIZES = ["16x1", "16x2", "20x4"]
ENGLISH = re.compile("[A-Za-z]{2,}")  # A speller's letters stand alone.
PLACEHOLDER = re.compile(r"(\{\w+\})")
# A kana for each letter, so that every screen is laid out as in English.
KANA = {ord(letter): ord("ｦ") + place for place, letter in enumerate(string.ascii_letters)}
WORDS = read_catalogue(catalogues.BUILT_IN / "de.po")
NAME, OPTIONS = "ﾝ", ["ﾜ1", "ﾜ2", "ﾛ1"]  # The app's own text.

# The words of clocks, feeds, commands, the settings file, and an app's start and end.
ELSEWHERE = {form for name in (*_DAYS, *_MONTHS) for form in (name, name[:3])}
ELSEWHERE |= {"no value yet", "value too old", "still changing"}
ELSEWHERE |= {"(cut at {size} KB)", "exit status {status}", "timed out after {seconds} s"}
ELSEWHERE |= {"Cannot read the settings", "Settings file was damaged", "Not saved: {reason}"}
ELSEWHERE |= {"{label} was reset", "{label} is in use", "{label} is missing", "{label} is too old"}
ELSEWHERE |= {"no access to {label}", "Done", "Stopped", "Safe to unplug"}


def made_up(text):
    parts = PLACEHOLDER.split(text)
    return "".join(part if PLACEHOLDER.match(part) else part.translate(KANA) for part in parts)


class Anything(Kind):
    def checked(self, value):
        return value


class Shrinking(Choice):
    """The step - takes its options away."""

    def __init__(self, *options):
        self.left = list(options)
        super().__init__(NAME, lambda: self.left)


async def never():
    await anyio.sleep_forever()


def fail():
    raise OSError("5")


def walks(folder):
    """What to show, and the steps to take.

    p presses, h holds, < and > turn, w watches time pass, ! raises an alarm, ? an alert, x swaps
    a folder for a link, and - takes the options away. Any other character is a key.
    """
    return [
        (Toggle(NAME), "pp"),
        (Toggle(NAME, source=Feed(never)), "pwwwwwpww"),
        (Number(NAME, 1, 5), "p>p p9#w h"),
        (Number(NAME, 1, Feed(fail)), "p>pww"),
        (Slider(NAME, 1, 5), "p>9#w h"),
        (Choice(NAME, OPTIONS), "p>p"),
        (Choice(NAME, list), "pw"),
        (Shrinking(*OPTIONS), "p>-pwww"),
        (Shrinking(NAME, ""), "p>-pwww"),
        (Choice(NAME, OPTIONS, by_letter=True), "p>><<p>>><p"),
        (MultiChoice(NAME, OPTIONS), "pp>>>><p"),
        (TimeEntry(NAME, seconds=True), "p 25w ppp>><p #"),
        (TimeEntry(NAME, hours=12), "p 13w pp>p>><<p"),
        (DateEntry(NAME, "2030-01-31"), "pp 13w pp>>p"),
        (DurationEntry(NAME), "pp>p>>p"),
        (IPEntry(NAME), "p 256w pppp>>p"),
        (TextEntry(NAME, min_length=1, max_length=1), "p<pw 12w <<<< h"),
        (TextEntry(NAME, alphabet="12", masked=True), "pp>>p>>>"),
        (TextEntry(NAME, groups=True, masked=True), "pp" + "<" * 7 + "p" + ">" * 12),
        (PinEntry(NAME), "p<pw <<< 1234#"),
        (Setting(NAME, "1", kind=Anything()), "p<<2#"),
        # The knob's drafts follow a limit that moves, so these misfits are typed.
        (Setting(NAME, 1, kind=Number(NAME, 1, 5)._kind), "p2#ww"),
        (Setting(NAME, "11", kind=Choice(NAME, ["11"])._kind), "p2#www"),
        (Setting(NAME, "1", kind=Choice(NAME, ["1"])._kind), "p9999#www"),
        (ListEntry(NAME, lambda: Toggle(NAME), min_length=1), "p>pw >"),
        (ListEntry(NAME, lambda: Toggle(NAME), [True] * 2, max_length=2), "p>>pw <p>p>p>>"),
        (FilePicker(NAME, folder), "pp>p>>>"),
        (FilePicker(NAME, folder, by_letter=True), "p>>"),
        (FilePicker(NAME, folder), "pxpw>"),
        (Menu(title=NAME), "p>"),
        (Menu(title=NAME, pin="1"), "p<<2w"),
        (Menu(title=NAME, pin=fail), "pw>"),
        (Menu(title=NAME, load=never), "pw"),
        (Menu(title=NAME, load=fail), "pw>"),
        (Action(NAME, fail, confirm=True), "p>pw"),
        (Action(NAME, never, busy=NAME), "pwhw"),
        (Action(NAME, never, disabled=True), "pw"),
        (Action(NAME, fail, ask=Number(NAME, 1, 5)), "p>h"),
        (AlarmLog(), "p>h !wp ppwh ?wwp"),
        (Confirm(NAME), ">"),
        (Choose(NAME, OPTIONS), ">>>"),
        (Choose(NAME, OPTIONS, by_letter=True), ">><<p>>"),
        (Prompt(Toggle(NAME)), ">"),
        (Prompt(Choice(NAME, OPTIONS)), ">"),
        (Prompt(TimeEntry(NAME, hours=12)), "ppp"),
    ]


async def screens_of(widget, steps, size, folder):
    is_dialog = isinstance(widget, Dialog)
    app = App(Menu() if is_dialog else Menu(widget), language="xx")
    async with Pilot(app, f"pcf8574,size={size},rom=a00", inputs=[KNOB]) as pilot:
        if is_dialog:
            await ask(pilot, widget)
        seen = [pilot.text]
        for step in steps.replace(" ", ""):
            if step == "w":
                for _ in range(3):
                    await pilot.wait(0.8)
                    seen.append(pilot.text)
            elif step in "ph":
                await (pilot.press() if step == "p" else pilot.hold())
            elif step in "<>":
                await pilot.turn(1 if step == ">" else -1)
            elif step == "!":
                app.alarm(NAME, when=lambda: True)
            elif step == "?":
                app.alert(f"{NAME} " * 20)
            elif step == "-":
                widget.left = []
            elif step == "x":
                (folder / "1").rmdir()
                (folder / "1").symlink_to(folder.parent)
            else:
                await pilot.keys(step)
            await pilot.settle()
            seen.append(pilot.text)
    return seen


def is_shown(text, screens):
    """Judged by the start of its longest run of words, as a long text scrolls."""
    start = max(PLACEHOLDER.split(made_up(text))[::2], key=len)[:12]
    return any(start in screen for screen in screens)


@pytest.mark.asyncio
async def test_no_editor_or_dialog_shows_an_english_word(monkeypatch, tmp_path):
    # As the app's own words, they would also be found where built-in ones are passed over.
    entries = (
        f"msgid {json.dumps(text)}\nmsgstr {json.dumps(made_up(text), ensure_ascii=False)}\n"
        for text in WORDS
    )
    (tmp_path / "xx.po").write_text("\n".join(entries), "utf-8")
    monkeypatch.setattr(catalogues, "BUILT_IN", tmp_path)
    monkeypatch.setattr("lcdui.widgets._menu.files._MOST_LISTED", 2)
    screens = []
    for size in SIZES:
        (folder := tmp_path / size).joinpath("1").mkdir(parents=True)
        (folder / "2").touch()
        (folder / "3").touch()
        for widget, steps in walks(folder):
            screens += await screens_of(widget, steps, size, folder)
    found = {word: screen for screen in screens for word in ENGLISH.findall(screen)}
    assert not found, "\n".join(f"{word}: {screen!r}" for word, screen in found.items())
    # A walk that has lost its way would find no English either.
    missed = sorted(text for text in WORDS.keys() - ELSEWHERE if not is_shown(text, screens))
    assert not missed, f"walk to {missed}, or list them in ELSEWHERE"


def test_every_setting_and_dialog_is_walked(tmp_path):
    public = filter(inspect.isclass, (getattr(widgets, name) for name in widgets.__all__))
    wanted = {each for each in public if issubclass(each, Setting | Dialog)}
    assert wanted - {type(widget) for widget, _ in walks(tmp_path)} == set()
