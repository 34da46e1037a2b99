import pytest

from lcdui.apps.cli import main

SETTINGS = """
[menu.settings.sugar]
type = "number"
min = 0
max = 5
[menu.settings.size]
type = "choice"
options = ["small", "large"]
[menu.settings.code]
type = "pin"
default = "1234"
"""


@pytest.mark.parametrize(
    ("keys", "start", "end"),
    [
        ('run = ["true"]\nlable = "A"', "lable: is not a key", 'did you mean "label"?'),
        ('command = ["true"]', "command: is not a key", 'did you mean "run"?'),
        ('type = "togle"', 'type: "togle" is not a type', 'did you mean "toggle"?'),
        ('typ = "toggle"', "typ: is not a key", 'did you mean "type"?'),
        ("min = 0\nmax = 3", "type: is missing", 'type = "number"?'),
        ("options = { A = 1 }", "type: is missing", 'type = "choice"?'),
        ('load = ["ls"]', "type: is missing", 'type = "list"?'),
        ('type = "number"\nmin = 0', "max: is missing", "needs it"),
        ('type = "number"\nmin = 0\nmx = 1', "mx: is not a key", 'did you mean "max"?'),
        ('type = "number"\nmin = 0\nmax = "5"', "max: must be a number", "drop the quotes"),
        ('type = "number"\nmin = 9\nmax = 5', "min: min 9 is above", "swap them"),
        ('type = "number"\nmin = 0\nmax = 5\ndefault = 6', "default: 6", "from 0 to 5"),
        ('type = "choice"\noptions = ["tea"]\ndefault = "tee"', "default:", "'tea'?"),
        ('type = "choice"\noptions = ["a", "a"]', "options:", "remove one"),
        ('type = "multichoice"\noptions = ["a,b"]', 'options: "a,b" has a comma', "}"),
        ('type = "time"\ndefault = "25:00"', "default: must be a time", '"25:00"'),
        ('type = "ip"\ndefault = "10.0.0"', "default:", ""),
        ('run = "echo hi"', "run: must be a list", '["echo", "hi"]'),
        ('run = "ls | wc -l"', "run: must be a list", '["sh", "-c", "ls | wc -l"]'),
        ("run = \"echo 'a | b'\"", "run: must be a list", '["echo", "a | b"]'),
        ('type = "choice"\noptions = [5]\ndefault = "5"', "default:", "drop the quotes"),
        ('type = "multichoice"\noptions = ["5"]\ndefault = [5]', "default:", "put it in quotes"),
        ('type = "reading"\nrun = ["ls"]\nmatch = "("', "match: is not a regular", ""),
        ('type = "reading"\nrun = ["ls"]\nmatch = "[[:digit:]]"', "match: has a class", ""),
        ("run = []", "run: names no program", ""),
        ('run = ["echo", "\\u0000"]', "run: has a NUL", ""),
        ('run = ["true"]\ntimeout = 0', "timeout: must be a number of seconds", ""),
        ('run = ["true"]\ndisplay = "pcf8574"', "display: belongs at the top", ""),
        ('run = ["echo", "{sugar}"]', "run: {sugar} is not a setting", '"settings.sugar"?'),
        ('run = ["awk", "{print}"]', "run: {print} is not a setting", "{{print}}"),
        ('run = ["echo", "{value}"]', "run: only on_change", ""),
        ('run = ["echo", "-s={settings.sugar}"]', "run:", "give the value by itself"),
        ('run = ["{settings.size}"]', "run: {settings.size} would be run", ""),
        ('run = ["sudo", "{settings.size}"]', "run: {settings.size} would be run", ""),
        ('run = ["/bin/sh", "-ec", "{settings.size}"]', "run: {settings.size} would be run", ""),
        ('run = ["echo", "{settings.code}"]', "run: {settings.code} is secret", ""),
        ('type = "pin"\non_change = ["echo", "{value}"]', "on_change: {value} is secret", ""),
        ('run = ["true"]\nenv = { A = "{settings.sugr}" }', "env.A:", '"settings.sugar"?'),
        ('run = ["true"]\nenv = { "A=B" = "1" }', 'env: "A=B" cannot name', ""),
        ('run = ["true"]\nhidden = { settings.sise = 1 }', "hidden:", '"settings.size"?'),
        ('run = ["true"]\nhidden.settings.size = "smal"', "hidden.settings.size:", "'small'?"),
        ('type = "menu"\npin = "12a4"', "pin: must be up to 12 digits", ""),
        ('type = "menu"\npin = "{settings.size}"', "pin:", '"settings.code"?'),
        ('run = ["true"]\nlabel = { Deutsch = "A" }', 'label: "Deutsch" is not', '"de"?'),
        ('type = "choice"\noptions.a = { en = "A" }', "options: must have plain", "use load"),
        ('type = "choice"\noptions = [1]\nload = ["ls"]', "load:", "remove one"),
        ('type = "number"\nmin = 0\nmax = "{sugar}"', "max: {sugar} is not", '"settings.sugar"?'),
        ('type = "number"\nmin = 0\nmax = "top"', "max: must be a number", '"{top}"'),
        ('type = "number"\nmin = 0\nmax = "{a}"', "max: {a} leads back", "as max"),
        ('type = "number"\nmin = 0\nmax = 1\nformat = "ml"', "format: has no place", ""),
        ('type = "reading"\nrun = ["ls"]\nformat = { de = "{:s}" }', "format: does not suit", ""),
        ('type = "text"\nread = ["echo", "{a}"]', "read: would wait for itself", ""),
        ('type = "toggle"\nsource = ["true"]', "source: is not a key", '"read"?'),
        ('run = ["echo", "{value}"]\nask.type = "pin"', "run: {value} is secret", ""),
        ('run = ["true"]\nhidden = ["test", "{sugar}"]', "hidden: {sugar}", '"settings.sugar"?'),
    ],
)
def test_a_mistake_names_its_item_and_key(check, keys, start, end):
    (mistake,), _ = check(f"[menu.a]\n{keys}\n{SETTINGS}")
    assert mistake.startswith(f"[menu.a] {start}")
    assert mistake.endswith(end)


@pytest.mark.parametrize(
    "keys",
    [
        'run = ["sh", "-c", "echo $1 ${value}", "sh", "{settings.size}"]',
        'run = ["grep", "-c", "{settings.size}", "{}", "{{print}}", "{print $1}"]',
        'run = ["true"]\nenv = { CODE = "{settings.code}" }',
        '[menu.a.run]\nrun = ["true"]\n[menu.a.label]\nrun = ["true"]',
        '[menu.a.options]\nrun = ["true"]',
        '[menu.a.env.b]\nrun = ["true"]',
    ],
)
def test_what_only_looks_wrong_is_accepted(check, keys):
    assert check(f"[menu.a]\n{keys}\n{SETTINGS}") == [[], []]


def test_bindings_and_languages_are_checked(check):
    (mistake,), _ = check(f'bind.volume = "sugar"\n{SETTINGS}')
    assert mistake == 'bind.volume: "sugar" is not an item; did you mean "settings.sugar"?'
    long = '{ en = "Go", de = "Kaffeemaschine starten" }'
    menu = f'menu.a = {{ run = ["true"], label = {long} }}\n'
    _, (missing, wide) = check(f'{menu}menu.b = {{ type = "language", options = ["de", "fr"] }}')
    assert missing == '[menu.a] label: warning: has no fr, so "Go" will show'
    assert '"Kaffeemaschine starten" takes 22 cells' in wide


def test_hardware_is_checked(check):
    assert "'pcf8574'?" in check(f'display = "pcf8547"\n{SETTINGS}')[0][0]
    gpio = 'display = "gpio,rs=25,e=24,d4=23,d5=17,d6=18,d7=22"'
    (mistake,), _ = check(f'{gpio}\ninputs = "encoder,a=17,b=27"\n{SETTINGS}')
    assert mistake.startswith("inputs: GPIO 17 is used twice")
    (mistake,), _ = check(f"{gpio}\nbuzzer = 18\n{SETTINGS}")
    assert mistake.startswith("buzzer: GPIO 18 is used twice")
    _, (warning,) = check(f'inputs = "button,pin=26,name=stop"\n{SETTINGS}')
    assert warning.endswith('"stop" does nothing, as it has no item; add it to [bind]')
    assert "there is no language 'xx'" in check(f'language = "xx"\n{SETTINGS}')[0][0]


@pytest.mark.parametrize(
    ("label", "cells"),
    [("123456789012", None), ("1234567890123", 13), ("e\u0301" * 12, None), ("ガ" * 7, 14)],
)
def test_labels_are_measured_in_cells_beside_their_value(check, label, cells):
    table = f'[menu.a]\ntype = "number"\nmin = 0\nmax = 10\nlabel = "{label}"'
    _, warnings = check(f'display = "pcf8574"\n{table}')
    fault = f"takes {cells} cells, and a 16x2 panel has room for 12"
    assert [fault in each for each in warnings] == ([True] if cells else [])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ('"no-such-program"', 'there is no program "no-such-program"'),
        ('"echo hi"', "quotes of its own"),
        ('"my-script"', 'write "./my-script"'),
        ('"./menu.toml"', "chmod +x"),
        ('"./my-script"', "Windows line ends"),
        ('"ls", "|", "wc"', 'write ["sh", "-c", "ls | wc"]'),
        ('"ls /tmp | wc"', 'write ["sh", "-c", "ls /tmp | wc"]'),
    ],
)
def test_a_command_that_cannot_work_is_a_warning(check, write, command, words):
    write(b"#!/bin/sh\r\n", "my-script").chmod(0o755)
    mistakes, (warning,) = check(f"[menu.a]\nrun = [{command}]")
    assert not mistakes
    assert warning.startswith("[menu.a] run: warning: ")
    assert words in warning


def test_check_lists_every_mistake_and_run_the_first(write, capsys):
    path = write('titel = "A"\n[menu.a]\ntype = "togle"\ndefalt = true\n[menu.b]\nrun = "ls"')
    assert main(["check", str(path)]) == 1
    listed = capsys.readouterr().err.splitlines()
    places = ["titel", "[menu.a] type", "[menu.a] defalt", "[menu.b] run"]
    assert [line.split(": ")[:2] for line in listed] == [[str(path), each] for each in places]
    assert main(["run", str(path)]) == 1
    assert capsys.readouterr().err == f"lcdui: {listed[0]}\nand 3 more, which `lcdui check` lists\n"


def test_warnings_alone_do_not_fail_and_no_command_runs(write, capsys, tmp_path):
    path = write('[menu.a]\ntype = "reading"\nrun = ["touch", "ran"]\n[menu.b]\nrun = ["./absent"]')
    assert main(["check", str(path)]) == 0
    assert capsys.readouterr().out == f"{path}: no mistakes, 1 warning\n"
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('control = "a/b"', "control: must be true, false or a name"),
        ('control = "true"', "drop the quotes"),
        ('web = "everywhere"', "web: must be true, false, a port, or an address"),
        ("web = 80000", "web: must be"),
        ("mqtt = true", "mqtt: give the broker as mqtt://"),
        ('mqtt = "http://nas"', "mqtt: give the broker as mqtt://"),
        ('mqtt = "mqtt://me:hunter2@nas"', "mqtt: a password in the broker's URL"),
        ('[menu.x]\ntype = "toggle"\nremote = "no"', "remote: must be true or false"),
    ],
)
def test_a_remotes_key_is_checked(check, line, words):
    (mistake,), _ = check(f"{line}\n{SETTINGS}")
    assert words in mistake
    assert "hunter2" not in mistake


def test_keys_are_listed_with_what_keeps_a_remote_from_them(write, capsys):
    path = write("""
        web = 8080
        mqtt = "mqtt://me@nas?password_file=secret"
        [menu.fan]
        type = "toggle"
        [menu.wipe]
        run = ["true"]
        confirm = true
        [menu.pour]
        run = ["echo", "{value}"]
        ask = { type = "text" }
        remote = true
        [menu.staff]
        pin = "1234"
        [menu.staff.tips]
        type = "toggle"
    """)
    assert main(["check", "--keys", str(path)]) == 0
    listed, warned = capsys.readouterr()
    assert listed.splitlines() == [
        "fan         toggle  Fan",
        "wipe        action  Wipe  needs a yes",
        "pour        action  Pour  off: it asks on the panel",
        "staff.tips  toggle  Tips  web page only: behind a PIN",
    ]
    assert 'mqtt: warning: there is no file "secret"' in warned
    assert "[menu.pour] remote: warning: does nothing" in warned
