import json
import subprocess
import sys

import anyio
import pytest

from lcdui import App
from lcdui.apps import cli
from lcdui.testing import Pilot
from lcdui.widgets import Action, Choice, Label, Menu, MultiChoice, Number, Toggle

PO = r"""# A comment.
msgid ""
msgstr "Content-Type: text/plain; charset=ISO-8859-1\n"
"Plural-Forms: nplurals=2; plural=n != 1;\n"

#: kettle.py:3
msgid "Sweet"
msgstr "S"
"üß"

#, fuzzy
msgid "Milk"
msgstr "Malz"

msgid "Tea"
msgstr ""

msgctxt "verb"
msgid "Water"
msgstr "Gießen"

msgid "Cup"
msgid_plural "Cups"
msgstr[0] "Tasse"
msgstr[1] "Tassen"

#, fuzzy
#~ msgid "Old"
#~ msgstr "Alt"

msgid "Say \"hi\""
msgstr "Sag \"h\151\"\t"
"""


def words(app, *texts):
    """What a widget of the app is told."""

    class Asker(Label):
        _app = app

    return [Asker().translated(text) for text in texts]


@pytest.mark.parametrize("form", ["po", "little", "big"])
def test_a_gettext_folder_gives_only_its_plain_finished_entries(form, tmp_path, require_tool):
    source = tmp_path / "de_DE/LC_MESSAGES/kettle.po"
    source.parent.mkdir(parents=True)
    source.write_text(PO, "latin-1")
    if form != "po":
        command = [require_tool("msgfmt"), f"--endianness={form}", source]
        subprocess.run([*command, "-o", source.with_suffix(".mo")], check=True)
        source.unlink()
    app = App(Label(), language="de-DE", translations=tmp_path)
    assert words(app, "Sweet", 'Say "hi"', "Back") == ["Süß", 'Sag "hi"\t', "Zurück"]
    untouched = ["Milk", "Tea", "Water", "Cup", "Old", ""]
    assert words(app, *untouched) == untouched


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("de_DE.UTF-8", ["Zurück", "Ja"]),
        ("DE_at@euro", ["Zurück", "Ja"]),
        ("pt", ["Voltar", "Claro"]),
        ("pt-BR", ["Volta", "Claro"]),
        ("sv_SE", ["Tillbaka", "Yes"]),
        ("en_GB", ["Back", "Yes"]),
        ("C.UTF-8", ["Back", "Yes"]),
    ],
)
def test_a_region_adds_to_its_language_and_the_app_to_both(code, expected):
    tables = {"pt_BR": {"Back": "Volta"}, "pt": {"Yes": "Claro"}, "sv": {"Back": "Tillbaka"}}
    assert words(App(Label(), language=code, translations=tables), "Back", "Yes") == expected


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"language": "German"}, ValueError, "no language 'German'; choose from cs, de, en"),
        ({"language": "../de"}, ValueError, "no language"),
        ({"language": None}, TypeError, 'a code such as "de"'),
        ({"translations": {"Sugar": "Zucker"}}, TypeError, "go by language"),
        ({"translations": {"German": {}}}, ValueError, "'German' is not a code"),
        ({"translations": {"de": {"Sugar": 1}}}, TypeError, "not 'Sugar' with 1"),
        ({"translations": ["de"]}, TypeError, "not list"),
        ({"translations": "no/such/folder"}, ValueError, "there is no folder"),
    ],
)
def test_a_mistake_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        App(Label(), **arguments)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("de.txt", b"", "has no catalogue"),
        ("de.po", b'msgid "a"\nmsgstr "b', "de.po: line 2"),
        ("de.po", b'msgid "a"\nmsgstr "\xfc"', "de.po is not in the charset"),
        ("de.po", b'msgid ""\nmsgstr "Content-Type: charset=runes"', "unknown encoding: runes"),
        ("de.mo", b"text", "not a .mo file"),
        ("de.mo", b"\xde\x12\x04\x95\0\0", "de.mo is cut short"),
    ],
)
def test_a_bad_catalogue_is_named(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=message):
        App(Label(), language="de", translations=tmp_path)


@pytest.mark.asyncio
@pytest.mark.parametrize("wrong", ["{x} Bar", "{:.1f} {} Bar", "{:d} Bar", "{ Bar", "Bar"])
async def test_a_translation_with_other_placeholders_is_left_out(wrong, caplog):
    menu = Menu(Number("Air", 0, 5, 1.5, step=0.5, format="{:.1f} bar"))
    app = App(menu, language="de", translations={"de": {"{:.1f} bar": wrong}})
    async with Pilot(app, raise_errors=True) as pilot:
        pilot.expect_text("1.5 bar")
    assert "placeholders" in caplog.text


@pytest.mark.asyncio
async def test_switching_changes_the_glass_and_nothing_that_is_stored(tmp_path):
    menu = Menu(Toggle("Sugar", key="sugar"), Choice("Cup", ["Small", "Large"], key="cup"))
    table = {"Sugar": "Zucker", "Cup": "Tasse", "Large": "Groß", "sugar": "zucker"}
    app, state = App(menu, translations={"de": table}), tmp_path / "state.json"
    async with Pilot(app, "pcf8574,size=16x2", state=state) as pilot:
        pilot.expect("▶Sugar       off", " Cup       Small")
        app.language = "de"
        await pilot.choose("Zucker", "Tasse")
        await pilot.turn(1)
        await pilot.press()
        pilot.expect(" Zucker       an", "▶Tasse      Groß")
        with pytest.raises(ValueError, match="no language"):
            app.language = "xx"
        assert app.language == "de"
        app.language = "fr"
        await pilot.settle()
        pilot.expect(" Sugar       oui", "▶Cup       Large")
    assert json.loads(state.read_text())["values"] == {"sugar": True, "cup": "Large"}


@pytest.mark.asyncio
async def test_an_option_is_not_taken_for_a_built_in_word():
    app = App(Menu(MultiChoice("Sides", ["Back", "Front"])), language="de")
    async with Pilot(app, "pcf8574,size=20x4") as pilot:
        await pilot.press()
        pilot.expect_text("Back")


@pytest.mark.asyncio
async def test_a_failure_to_save_is_told_in_the_language(tmp_path):
    app = App(Menu(Toggle("Fan", key="fan")), language="de")
    async with Pilot(app, "pcf8574,size=20x4", state=tmp_path / "gone/state.json") as pilot:
        (tmp_path / "gone").write_text("A file, where the folder should be.")
        await pilot.press()
        await pilot.wait_for("Nicht gesichert:")


@pytest.mark.asyncio
@pytest.mark.parametrize(("inputs", "is_offered"), [(None, True), ("buttons,select=5", False)])
async def test_a_busy_screen_offers_a_long_press_only_where_there_is_one(inputs, is_offered):
    menu = Menu(Action("Brew", anyio.sleep_forever, busy="Brewing"))
    app = App(menu, language="de", translations={"de": {"Brewing": "Brüht"}})
    async with Pilot(app, "pcf8574,size=20x4", inputs=inputs) as pilot:
        menu.items[0].activate()
        await pilot.settle()
        pilot.expect_text("Brüht")
        assert ("Halten: Abbruch" in pilot.text) == is_offered


def test_the_system_command_names_an_unknown_language():
    command = [sys.executable, "-c", f"from {cli.__name__} import main; exit(main())"]
    result = subprocess.run([*command, "system", "--language", "xx"], capture_output=True)
    assert result.returncode and b"no language 'xx'" in result.stderr
    assert b"Traceback" not in result.stderr


def test_plain_english_reads_no_catalogue():
    code = "import sys, lcdui; lcdui.App(lcdui.Widget()); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "lcdui._text.language" in loaded
    assert "lcdui._text.catalogues" not in loaded
