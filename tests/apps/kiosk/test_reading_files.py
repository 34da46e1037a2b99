"""Files as people save them, and files that are no menu at all."""

import codecs
import os

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lcdui import LcduiError
from lcdui.apps.kiosk import check_menu, load_menu
from lcdui.apps.kiosk._schema import FILE, IN_MENU, ON_HOME
from lcdui.testing import Pilot

MENU = 'title = "Café"\n[menu.milk]\ntype = "toggle"\nlabel = "Crème"\ndefault = true\n'
SAVED = {
    "utf-8": MENU.encode(),
    "bom": MENU.encode("utf-8-sig"),
    "utf-16": MENU.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + MENU.encode("utf-16-be"),
    "utf-16 unmarked": MENU.encode("utf-16-le"),
    "utf-32": MENU.encode("utf-32"),
    "crlf": MENU.replace("\n", "\r\n").encode(),
    "cr": MENU.replace("\n", "\r").encode(),
    "capitals": b'TITLE = "Caf\\u00e9"\n[Menu.MILK]\nType = "Toggle"\nLabel = "Cr\\u00e8me"\n'
    b"DEFAULT = true",
}


@pytest.mark.asyncio
@pytest.mark.parametrize("form", SAVED)
async def test_every_way_of_saving_gives_the_same_menu(write, form):
    async with Pilot(load_menu(write(SAVED[form], "MENU.TOML"))) as pilot:
        pilot.expect("------- Café -------", "▶Crème            on")
        await pilot.press()
        assert dict(pilot.app.settings) == {"milk": False}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (MENU.encode("cp1252"), "line 1: byte 0xe9 is not UTF-8"),
        (MENU.encode("utf-16")[:-1], "cut short"),
        (b"{\\rtf1 title}", "save it as plain text"),
        (b"\x7fELF\0\0\0", "not text"),
        ("\ntitle = “Coffee”", "line 2: it has curly quotes"),
        ('title\u00a0= "Coffee"', "no-break space"),
        ("title = Coffee", 'put the value in "quotes"'),
        ("[menu.a]\npin = 0123", 'line 2: put the value in "quotes"'),
        ("[menu.a]\nconfirm = True", "lower case"),
        ("[menu.a]\nmax = 1,5", "with a point"),
        ('title = "Coffee\n', "closing quote"),
        ('state = "C:\\Users"', "single quotes"),
        ('title: "Coffee"', "key = value"),
        ("[menu.a]\n[menu.a]", "line 2: this key or table is given twice"),
        ("[menu.a]\nrun = ['true']\n[Menu.b]\nrun = ['true']", "only in letter case"),
        ("[[menu.a]]\nrun = ['true']", "single brackets"),
        ("[[menu.items]]\nrun = ['true']", "a name of its own"),
        ("[menu.a]\nmin = 05", "drop the leading zero"),
        ("[menu.hot water]", "write [menu.hot_water]"),
        ("[menu.größe]", 'write [menu."größe"]'),
        ("", "it has no items"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(check, content, words):
    (mistake,), _ = check(content)
    assert words in mistake


BEYOND = {
    "size": ("#" * (1 << 20) + "\n", "1 MB"),
    "items": ("".join(f"[menu.a{n}]\nrun=['true']\n" for n in range(5001)), "5,000 items"),
    "options": (f"[menu.a]\ntype = 'choice'\noptions = {list(range(1001))}", "1,000 options"),
    "depth": (f"[menu{'.a' * 17}]\nrun=['true']", "16 levels"),
    "table": (f"[menu{'.a' * 400_000}]", "too deeply"),
    "key": (f"a = {{{'a.' * 400_000}a = 1}}", "too deeply"),
    "lists": ("a = " + "[" * 400_000, "too deeply"),
    "digits": ("a = " + "9" * 400_000, "too long"),
    "mistakes": ("".join(f"a{n} = 1\n" for n in range(50_000)), "stopped after 100"),
}


@pytest.mark.parametrize("limit", BEYOND)
def test_a_file_beyond_a_limit_is_refused(check, limit):
    content, words = BEYOND[limit]
    assert words in check(content)[0][-1]


def test_a_file_at_the_limits_is_accepted(write):
    items = "".join(f"[menu.b{n}]\nrun=['true']\n" for n in range(5000 - 16))
    app = load_menu(write(f"[menu{'.a' * 16}]\nrun=['true']\n{items}"))
    assert len(app.root.items) == 5000 - 15


def test_only_a_regular_file_is_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, words in [
        (tmp_path, "a folder"),
        ("/dev/zero", "a device"),
        (tmp_path / "pipe", "a pipe"),
        (tmp_path / "absent", "No such file"),
    ]:
        with pytest.raises(LcduiError, match=words):
            load_menu(path)


VALUES = st.sampled_from(
    [
        *["0", "1", "-1", "0.5", "1e300", "nan", "true", "2030-01-01", "07:30:00", "[]", "{}"],
        *['""', '"a"', '"12"', '"{a}"', '"{value}"', '"\\u0000"', '"\\u001b[2J"', '"../.."'],
        *['["a"]', '["a", 1]', "[[1]]", "{a = 1}", "{a = []}", "{a = {}}", '{a = "x"}'],
    ]
)


@st.composite
def tables(draw):
    section, kinds = draw(st.sampled_from([("menu", IN_MENU), ("home", ON_HOME)]))
    name = draw(st.sampled_from(sorted(kinds)))
    some = draw(st.lists(st.sampled_from(sorted(kinds[name].keys.keys() - {"type"})), max_size=2))
    top = draw(st.lists(st.sampled_from(sorted(FILE.keys)), max_size=1))
    lines = [
        *(f"{key} = {draw(VALUES)}" for key in top),
        f'[{section}.a]\ntype = "{name}"',
        *(f"{key} = {draw(VALUES)}" for key in sorted({*some, *kinds[name].required})),
    ]
    return "\n".join(lines)


@given(tables())
@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_any_file_either_loads_or_has_a_printable_mistake(write, content):
    path = write(content)
    mistakes, warnings = check_menu(path)
    assert all(line.isprintable() for line in mistakes + warnings)
    if mistakes:
        with pytest.raises(LcduiError):
            load_menu(path)
    else:
        assert load_menu(path).root
