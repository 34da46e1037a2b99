"""The units that `lcdui service` prints. Here systemd only reads them; tests/vm runs them."""

import grp
import json
import os
import pwd
import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

MENU = '[menu.milk]\ntype = "toggle"\nlabel = "Milk"\n'
PROGRAM = "from lcdui import App\nfrom lcdui.widgets import Label\nApp(Label('Hi')).run()\n"
PANEL = "pcf8574,size=20x4"
AWKWARD = ["two words", 'it\'s "so"', "100%h", "$HOME ${X}", "a\nUser=x", "end\\", "café ; x "]


@pytest.fixture(autouse=True)
def workplace(monkeypatch, tmp_path):
    for name in ("SUDO_USER", "PYTHONPATH", "GPIOZERO_PIN_FACTORY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    Path("coffee.toml").write_text(MENU)
    Path("boiler.py").write_text(PROGRAM)


@pytest.fixture
def groups(monkeypatch):
    existing = {name: SimpleNamespace(gr_name=name) for name in ("i2c", "spi", "gpio", "input")}
    monkeypatch.setattr(grp, "getgrnam", existing.__getitem__)
    return existing


@pytest.fixture
def verify(require_tool, tmp_path):
    def run(text, level="info"):
        (path := tmp_path / "checked.service").write_text(text, encoding="utf-8")
        return subprocess.run(
            [require_tool("systemd-analyze"), "verify", "--man=no", path],
            env={**os.environ, "SYSTEMD_LOG_LEVEL": level},
            capture_output=True,
            text=True,
            errors="replace",
        )

    return run


@pytest.mark.parametrize("target", ["coffee.toml", "boiler.py", "demo", "system", "serve"])
def test_systemd_accepts_the_unit(service, verify, target):
    unit = service(target, "--display", PANEL, "--input", "evdev,name=USB Keypad")
    result = verify(unit.text)
    assert (unit.status, result.returncode) == (0, 0)
    assert "checked.service" not in result.stderr
    assert unit.get("Type") == "notify" and unit.get("WatchdogSec") and unit.get("Restart")


def test_the_check_can_fail(service, verify):
    text = service("demo").text.replace("Type=notify", "Type=notified")
    assert "checked.service" in verify(text).stderr


@pytest.mark.parametrize("name", AWKWARD)
def test_systemd_reads_awkward_paths_as_they_were_meant(service, verify, monkeypatch, name):
    (folder := Path(name).absolute()).mkdir()
    (folder / "tea.toml").write_text(MENU)
    (folder / "python").symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(folder / "python"))
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))
    result = verify(service(f"{name}/tea.toml", "--display", PANEL).text, "debug")
    assert result.returncode == 0
    dump = result.stdout
    # The dump quotes as a shell does, and $$ becomes $ only when the command starts.
    line = dump.partition("Command Line: ")[2].splitlines()[0]
    words = [word.replace("\\n", "\n").replace("\\$\\$", "$") for word in shlex.split(line)]
    assert words[-8:-2] == [sys.executable, "-P", "-m", "lcdui", "run", f"{folder}/tea.toml"]
    assert f"Environment: XDG_STATE_HOME={folder}\n" in dump
    places = (folder, "/var/lib/lcdui/lcdui-tea")
    assert any(f"WorkingDirectory: {place}\n" in dump for place in places)


def test_paths_are_absolute_and_the_flags_are_kept(service, tmp_path):
    unit = service(
        *("coffee.toml", "--display", PANEL, "--state", "kept.json", "--web-address", "8123"),
        *("--input", "evdev,path=knob", "--input", "encoder,a=17,b=27"),
    )
    assert unit.command == [
        *(sys.executable, "-P", "-m", "lcdui", "run", f"{tmp_path}/coffee.toml"),
        *("--display", PANEL, "--input", f"evdev,path={tmp_path}/knob"),
        *("--input", "encoder,a=17,b=27", "--web-address", "8123"),
        *("--state", f"{tmp_path}/kept.json"),
    ]
    assert unit.get("WorkingDirectory") == str(tmp_path)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (f"--display {PANEL}", "i2c"),
        (f"--display {PANEL} --input encoder,a=17,b=27 --input evdev,name=x", "i2c gpio input"),
        ("--display rw1063-spi,rs=25", "spi gpio"),
        ("--display gpio,rs=25,e=24,d4=23,d5=17,d6=18,d7=22", "gpio"),
        (f"--display {PANEL} --simulate", None),
    ],
)
def test_the_groups_are_those_that_the_hardware_needs(service, groups, flags, expected):
    unit = service("demo", *flags.split())
    assert (unit.get("SupplementaryGroups"), unit.errors) == (expected, "")


def test_serve_keeps_its_address_and_takes_its_state_from_the_environment(service, tmp_path):
    unit = service("serve", "--port", "13667", "--host", "::1", "--state", "s.json")
    assert unit.command[4:] == ["serve", "--host", "::1", "--port", "13667"]
    assert unit.environment["LCDUI_STATE"] == f"{tmp_path}/s.json"


def test_a_group_that_does_not_exist_is_left_out_with_a_warning(service, groups):
    del groups["i2c"], groups["spi"]
    unit = service("boiler.py", "--display", PANEL)
    assert unit.get("SupplementaryGroups") == "gpio input"  # A program may use any pin.
    assert "no group i2c" in unit.errors and "spi" not in unit.errors


def test_hardware_may_come_from_the_file_or_the_environment(service, groups, monkeypatch):
    Path("tea.toml").write_text(f'display = "{PANEL}"\n{MENU}')
    monkeypatch.setenv("LCDUI_DISPLAY", "rw1063-spi,rs=25,size=20x2")
    monkeypatch.setenv("LCDUI_INPUT", "evdev,name=a; evdev,name=b")
    unit = service("tea.toml")
    assert (unit.get("SupplementaryGroups"), unit.errors) == ("i2c input", "")
    assert unit.environment["LCDUI_INPUT"] == "evdev,name=a;evdev,name=b"
    assert service("demo").environment["LCDUI_DISPLAY"] == "rw1063-spi,size=20x2,rs=25"


@pytest.mark.parametrize("target", ["coffee.toml", "boiler.py", "demo"])
def test_it_warns_that_without_a_display_the_service_simulates(service, target):
    unit = service(target)
    assert unit.status == 0 and "only simulate" in unit.errors and "warning" not in unit.text


def test_a_program_that_names_its_display_is_read_but_not_run(service):
    Path("boiler.py").write_text("open('ran', 'w')\nApp(None, display='pcf8574').run()\n")
    unit = service("boiler.py")
    assert (unit.status, unit.errors) == (0, "") and not Path("ran").exists()


def test_a_user_with_no_home_gets_a_folder_from_systemd(service, monkeypatch):
    kiosk = pwd.struct_passwd(("kiosk", "x", 54321, 54321, "", "/nonexistent", ""))
    monkeypatch.setattr(pwd, "getpwnam", {"kiosk": kiosk}.__getitem__)
    unit = service("coffee.toml", "--user", "kiosk")
    folder = f"/var/lib/{unit.get('StateDirectory')}"
    assert unit.get("User") == "kiosk" and f"settings are in {folder}/" in unit.text
    assert unit.get("WorkingDirectory") == unit.environment["XDG_STATE_HOME"] == folder


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("missing.toml", "there is no file missing.toml"),
        ("bad.toml", "bad.toml"),
        ("bad.py", "line 1"),
        ("demo --display pcf8547", "did you mean 'pcf8574'"),
        (f"demo --display {PANEL} --input encoder,a=2,b=4", "GPIO 2 is used twice"),
        ("demo --user no-such-user", "there is no user 'no-such-user'"),
        ("demo --port 1", "only for serve"),
        ("demo --wait-time 3", "--wait-time is only for serve"),
        ("demo coffee.toml", "one argument too many"),
        ("demo --language de", "only for system"),
        ("system --language 12", "12"),
        ("serve missing.conf", "cannot read missing.conf"),
    ],
)
def test_a_mistake_prints_no_unit(service, words, cause):
    Path("bad.toml").write_text("[menu.x]\nlable = 3\n")
    Path("bad.py").write_text("App(")
    unit = service(*words.split())
    assert (unit.status, unit.text) == (1, "") and cause in unit.errors


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("/bin/echo 'a; $b' 100%", ["/bin/echo", "a; $b", "100%"]),
        ("echo 0 >/tmp/relay", ["/bin/sh", "-c", "echo 0 >/tmp/relay"]),
        ('echo "$EXIT_STATUS"', ["/bin/sh", "-c", 'echo "$EXIT_STATUS"']),
        ("true\nUser=x", ["/bin/sh", "-c", "true\nUser=x"]),
    ],
)
def test_systemd_reads_the_command_for_after_a_stop_as_it_was_meant(
    service, verify, command, words
):
    result = verify(service("demo", "--after-stop", command).text, "debug")
    line = result.stdout.partition("ExecStopPost:")[2].partition("Command Line: ")[2].split("\n")[0]
    assert [w.replace("\\n", "\n").replace("\\$\\$", "$") for w in shlex.split(line)] == words


def test_a_second_command_for_after_a_stop_runs_though_the_first_fails(service, verify):
    Path("all off").touch(0o755)
    unit = service("demo", "--after-stop", "'./all off' 17", "--after-stop", "/bin/true")
    result = verify(unit.text, "debug")
    lines = re.findall("Command Line: (.*)", result.stdout.partition("ExecStopPost:")[2])
    assert list(map(shlex.split, lines[:2])) == [[f"{Path.cwd()}/all off", "17"], ["/bin/true"]]
    assert result.returncode == 0 and unit.text.count("ExecStopPost=-") == 1


def test_that_command_is_looked_for_at_once(service):
    Path("off").touch(0o755)
    unit = service("demo", "--display", PANEL, "--after-stop", "./off 17")
    assert (unit.get("ExecStopPost"), unit.errors.count("after-stop")) == (
        f"{Path.cwd()}/off 17",
        0,
    )
    assert "no program 'of'" in service("demo", "--after-stop", "of 17").errors
    for mistake in "", "off '17", "+off":
        assert service("demo", f"--after-stop={mistake}").status == 1


def test_a_buzzer_is_passed_on_from_the_flag_or_the_environment(service, monkeypatch):
    monkeypatch.setenv("LCDUI_BUZZER", "18,passive")
    unit = service("demo", "--display", PANEL)
    assert unit.environment["LCDUI_BUZZER"] == "buzzer,pin=18,passive"
    unit = service("demo", "--display", PANEL, "--buzzer", "12")
    assert unit.command[-2:] == ["--buzzer", "buzzer,pin=12"]
    assert "LCDUI_BUZZER" not in unit.environment


def test_serve_gets_its_file_and_flags_and_the_groups_of_the_files_panel(service, groups, tmp_path):
    Path("LCDd.conf").write_text(
        "[server]\nDriver=hd44780\nHallo=Hi\n[hd44780]\nConnectionType=raspberrypi\n"
    )
    unit = service("serve", "LCDd.conf", "--charset", "KOI8-R", "--heartbeat", "--wait-time", "2.5")
    assert unit.command[4:] == [
        *("serve", "--config", f"{tmp_path}/LCDd.conf", "--charset", "koi8-r"),
        *("--heartbeat", "open", "--wait-time", "2.5"),
    ]
    assert unit.get("SupplementaryGroups") == "gpio"
    assert unit.errors == "lcdui: LCDd.conf:3: Hallo=Hi is not used: lcdui has no such setting\n"


def test_a_port_is_checked_as_serve_checks_it(service, capsys):
    with pytest.raises(SystemExit):
        service("serve", "--port", "70000")
    assert "not a number from 0 to 65535" in capsys.readouterr().err


def test_system_keeps_its_language(service):
    assert service("system", "--language", "de").command[4:] == ["system", "--language", "de"]


def test_the_polkit_rule_lets_that_user_alone_reboot_and_power_off(service, verify, require_tool):
    unit = service("system", "--display", PANEL, "--user", "daemon")
    assert "checked.service" not in verify(unit.text).stderr
    sed = shlex.split(next(line for line in unit.text.splitlines() if "sed -n" in line)[1:])[:3]
    rule = subprocess.check_output(sed, input=unit.text, text=True)
    allowed = ["reboot", "reboot-multiple-sessions", "power-off", "power-off-multiple-sessions"]
    actions = [*allowed, "reboot-ignore-inhibit", "suspend", "set-reboot-parameter"]
    program = f"""
        const polkit = {{Result: {{YES: "yes"}}, addRule(rule) {{
            for (const user of ["daemon", "other"]) for (const name of {json.dumps(actions)})
                if (rule({{id: "org.freedesktop.login1." + name}}, {{user}}))
                    console.log(user, name);
        }}}};
        {rule}"""
    granted = subprocess.check_output([require_tool("node"), "-e", program], text=True)
    assert granted.splitlines() == [f"daemon {name}" for name in allowed]
    assert "addRule" not in service("system", "--user", "root").text + service("demo").text


@pytest.mark.parametrize("target", ["coffee.toml", "boiler.py", "demo", "system", "serve"])
def test_remotes_are_passed_on_and_nothing_waits_for_the_network(service, verify, tmp_path, target):
    flags = ["--web-address", "8080", "--control-name", "shop", "--mqtt"]
    url = "mqtts://me@nas?ca={}my%20ca.pem&password_file={}secret"
    unit = service(target, "--simulate", *flags, url.format("", ""), "--web", "--control")
    in_full = url.format(*[f"{tmp_path}/"] * 2).replace("%", "%%")
    assert unit.command[-9:] == [*flags, in_full, "--web", "--control", "--simulate"]
    assert unit.environment["LCDUI_SOCKETS"] == os.environ["LCDUI_SOCKETS"]
    assert not any(word in unit.text for word in ("network", "PrivateTmp", "ProtectSystem"))
    assert (unit.errors, "checked.service" in verify(unit.text).stderr) == ("", False)


def test_no_password_goes_in_a_unit(service, verify, monkeypatch, tmp_path):
    refused = service("demo", "--mqtt", "mqtt://me:hunter2@nas")
    assert (refused.status, refused.text) == (1, "")
    Path("coffee.toml").write_text(f'mqtt = "mqtt://me@nas"\n{MENU}')
    monkeypatch.setenv("LCDUI_MQTT_PASSWORD", "hunter2")
    unit = service("coffee.toml", "--simulate")
    assert "LCDUI_MQTT_PASSWORD is left out" in unit.errors
    assert "hunter2" not in unit.text + unit.errors + refused.errors

    advised = [line[4:] for line in unit.text.splitlines() if "mqtt" in line and "#   " in line]
    followed = unit.text.replace("Type=notify", "\n".join(["Type=notify", *advised]))
    assert len(advised) == 2 and "checked.service" not in verify(followed).stderr

    monkeypatch.setenv("LCDUI_MQTT_PASSWORD_FILE", "secret")
    unit = service("coffee.toml", "--simulate")
    assert unit.environment["LCDUI_MQTT_PASSWORD_FILE"] == str(tmp_path / "secret")
    assert not unit.errors
