import json
from textwrap import dedent

import pytest

from lcdui.apps.cli import main
from tests.apps.kiosk.processes import lcdui

APP = """\
import asyncio, sys
from lcdui import App
from lcdui.widgets import Action, Label, Menu
app = App(Label("Hello"), display="pcf8574,bus=99")
"""
SMALL_FRAME = "Hello   │"


@pytest.fixture
def run(tmp_path):
    def run(source, *flags, name="app.py"):
        (tmp_path / name).write_text(source)
        return lcdui("run", name, *flags, cwd=tmp_path)

    return run


@pytest.mark.parametrize("start", ["app.run()", "asyncio.run(app.serve())"])
def test_a_script_runs_as_under_python_on_the_hardware_of_the_flags(run, tmp_path, start):
    (tmp_path / "beside.py").write_text("WORD = 'after'")
    ending = f"""
        import beside, logging
        logging.basicConfig(format="mine: %(message)s")
        if __name__ == "__main__":
            try:
                {start}
                logging.warning("%s %s", beside.WORD, sys.argv)
            finally:
                print("finally")
            sys.exit(7)
    """
    with run(APP + dedent(ending), "--simulate", "--display", "pcf8574,size=8x2") as app:
        app.expect(SMALL_FRAME)
        app.type("q")
        assert app.finish() == 7
    assert app.output.endswith("mine: after ['app.py']\nfinally\n")


@pytest.mark.parametrize("ending", ["", "app.run()"])
def test_an_app_runs_once_whether_or_not_its_script_runs_it(run, ending):
    with run(APP + ending, "--simulate") as app:
        app.expect("Hello")
        app.process.terminate()
        assert app.finish() == 0
    assert app.output.count("Hello") == 1


def test_a_menu_file_keeps_its_settings_where_the_flag_says(run, tmp_path):
    menu = 'state = "own.json"\n[menu.milk]\ntype = "toggle"'
    with run(menu, "--state", "flag.json", name="MENU.TOML") as app:
        app.expect("off")
        app.type("\n")
        app.expect(" on")
    assert json.loads((tmp_path / "flag.json").read_text())["values"] == {"milk": True}
    assert not (tmp_path / "own.json").exists()


@pytest.mark.parametrize(
    ("ending", "last_words"),
    [
        ("app.every(0, print)", "ValueError: the interval"),
        ("def broken(:", "SyntaxError"),
        ("import absent", "ModuleNotFoundError"),
    ],
)
def test_an_error_shows_only_the_authors_frames(run, tmp_path, ending, last_words):
    with run(APP + ending) as app:
        assert app.finish() == 1
    files = [line.split(",")[:2] for line in app.output.splitlines() if 'File "' in line]
    assert files == [[f'  File "{tmp_path}/app.py"', " line 5"]]
    assert app.output.splitlines()[-1].startswith(last_words)


def test_so_does_an_error_in_a_callback(run):
    with run(APP + "app.start_task(lambda: 1 / 0)", "--simulate") as app:
        app.expect("ZeroDivisionError")
    assert app.output.count('File "') == 1


@pytest.mark.parametrize(
    ("source", "start"),
    [
        ("x = 1", "lcdui: app.py defines no apps"),
        (APP.replace("bus", "buss"), "lcdui: app.py:4: pcf8574 has no option 'buss'"),
        ("x = 1".encode("utf-16-le").decode(), "lcdui: app.py: it is UTF-16"),
    ],
    ids=["no app", "bad spec", "utf-16"],
)
def test_a_plain_mistake_is_one_line(run, source, start):
    with run(source) as app:
        assert app.finish() == 1
    (line,) = app.output.splitlines()
    assert line.startswith(start)


@pytest.mark.parametrize("words", [["absent.py"], ["absent.toml"], ["absent.py", "--reload"]])
def test_a_missing_file_is_one_line(words, capsys):
    assert main(["run", *words]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"lcdui: {words[0]}: ")
