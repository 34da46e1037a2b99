import signal
import socket
from urllib.request import ProxyHandler, build_opener

import pytest

from lcdui.apps.cli import main
from tests.apps.kiosk.processes import eventually, is_alive, lcdui

APP = """\
import os, pathlib
from lcdui import App
from lcdui.widgets import Action, Menu
import words
pathlib.Path(__file__).with_name("pid").write_text(str(os.getpid()))
app = App(Menu(Action(words.LABEL, lambda: 1 / 0)), display="pcf8574,size=24x2")
try:
    app.run()
finally:
    print("released")
"""


def save_by_renaming(path, text):
    path.with_suffix(".tmp").write_text(text)
    path.with_suffix(".tmp").replace(path)


@pytest.fixture
def script(tmp_path):
    (tmp_path / "words.py").write_text("LABEL = 'One'")
    (tmp_path / "app.py").write_text(APP)
    return tmp_path / "app.py"


def test_each_save_restarts_and_errors_show_on_the_apps_own_panel(script, tmp_path):
    words = tmp_path / "words.py"
    with lcdui("run", script, "--simulate", "--reload") as app:
        app.expect("One")
        words.write_text("LABEL = 'Two'")
        app.expect("released")
        app.expect("Two")
        save_by_renaming(words, "\nLABEL = (")
        app.expect(f"│{'⚠ words.py:2':^23} │")
        app.expect("SyntaxError")
        words.write_text("from later import LABEL")
        app.expect("⚠ words.py:1")
        (tmp_path / "later.py").write_text("LABEL = 'Three'")
        app.expect("Three")
        app.type("\n")
        app.expect("⚠ app.py:6")
        app.expect("ZeroDivisionError")
        script.write_text("import os; os._exit(3)")
        app.expect("status 3")
        app.type("q")
        assert app.finish() == 0


def test_an_error_that_it_shows_has_no_secret(script):
    action = 'Action("Join", lambda: int(wifi.value)), wifi := TextEntry("", "zq7zq7", masked=True)'
    text = APP.replace("Action(words.LABEL, lambda: 1 / 0)", action).replace("24x2", "40x2")
    script.write_text(f"from lcdui.widgets import TextEntry\n{text}")
    with lcdui("run", script, "--simulate", "--reload") as app:
        app.expect("Join")
        app.type("\n")
        app.expect("⚠ app.py:7")
        app.expect("'****'")


def test_a_menu_file_recovers_and_the_web_port_is_free_for_each_run(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    menu = tmp_path / "menu.toml"
    menu.write_text("[menu.tea]\nrnu = ['true']")
    with lcdui("run", menu, "--reload", "--web-address", port) as app:
        app.expect("⚠ menu.toml")
        save_by_renaming(menu, "[menu.tea]\nrun = ['true']")
        app.expect("Tea")
        menu.write_text("[menu.tea")
        app.expect("⚠ menu.toml")
        menu.write_text("[menu.mocha]\nrun = ['true']")
        app.expect("Mocha")
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/") as page:
            assert page.status == 200


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_app_too(script, tmp_path, number):
    with lcdui("run", script, "--simulate", "--reload") as app:
        app.expect("One")
        app.process.send_signal(number)
        assert app.finish() == (-number if number == signal.SIGKILL else 0)
    assert "released" in app.output
    eventually(lambda: not is_alive(int((tmp_path / "pid").read_text())))


def test_flags_that_can_never_work_end_it(script):
    with lcdui("run", script, "--reload", "--display", "pcf8547") as app:
        assert app.finish() == 1
    assert app.output.count("did you mean 'pcf8574'?") == 1


def test_a_shell_finds_the_menu_again_after_a_save_and_no_socket_is_left(tmp_path, capsys):
    menu, sockets = tmp_path / "menu.toml", tmp_path / "sockets"
    menu.write_text("control = true\n[menu.tea]\ntype = 'toggle'")
    with lcdui("run", menu, "--reload") as app:
        app.expect("Tea")
        eventually(lambda: main(["ctl", "set", "tea", "on"]) == 0)
        menu.write_text("control = 'cafe'\n[menu.mocha]\nrun = ['true']\n[menu.tea]\ntype='toggle'")
        app.expect("Mocha")
        eventually(lambda: main(["ctl", "get", "tea"]) == 0)
        assert capsys.readouterr().out == "true\n"
        assert [path.name for path in sockets.glob("*.sock")] == ["cafe.sock"]
        app.type("q")
        assert app.finish() == 0
    assert not list(sockets.glob("*.sock"))
