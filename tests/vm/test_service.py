"""The printed unit, rule and hook under systemd. Each test has a machine of its own."""

from tests.vm.guest import KNOB, PANEL, PROGRAMS

MENU = """
language = "de"
control = true

[menu.sugar]
type = "number"
min = 0
max = 5
default = 1

[menu.variables]
run = ["sh", "-c", "env >part; mv part variables"]
"""

HEATER = """
import asyncio, os, time
from lcdui import App
from lcdui.widgets import Label

def note(word):
    with open("log", "a") as log:
        print(word, file=log)

def is_asked_to(word):
    return os.path.exists(word) and not os.remove(word)

async def heat():
    try:
        note("on")
        await asyncio.sleep(3600)
    finally:
        await asyncio.sleep(20 if is_asked_to("slow") else 0.1)
        note("finally")

def regulate():
    if is_asked_to("fail"):
        raise OSError("no probe")
    if is_asked_to("hang"):
        time.sleep(3600)

app = App(Label("Heating"), stop_timeout=40)
app.start_task(heat)
app.every(0.5, regulate, critical=True)
app.on_stop(lambda: note("on_stop"))
app.run()
"""


def install(guest, target, name):
    """As the manual says. Returns once the service has painted its first frame."""
    command = f"lcdui service {target} --display {PANEL} --input {KNOB} --user pi"
    hook = f"/usr/lib/systemd/system-shutdown/{name}"
    guest.run(f"{command} >/etc/systemd/system/{name}.service")
    guest.run(f"{command} --shutdown-hook >{hook}; chmod 755 {hook}")
    guest.run(f"systemctl daemon-reload; systemctl enable --now {name}")


def state(guest, name, fact):
    return guest.run(f"systemctl show --value -p {fact} {name}")


def test_a_menu_through_a_crash_a_reboot_and_a_power_off(own_guest):
    guest, name = own_guest, "lcdui-menu"
    guest.write("/home/pi/menu.toml", MENU)
    install(guest, "/home/pi/menu.toml", name)
    assert guest.glass.rows[0].split() == ["#Sugar", "1"]

    guest.run("lcdui ctl run variables", "pi")
    variables = guest.until(lambda: guest.run("cat /home/pi/variables 2>/dev/null || true"))
    assert "INVOCATION_ID=" in variables
    assert not [word for word in ("NOTIFY", "WATCHDOG", "UNPLUG") if word in variables]
    assert "runs as pi; use `sudo -u pi " in guest.start("lcdui ctl list").wait()[1]
    refusal = guest.start(f"lcdui show --display {PANEL} Hello", "pi").wait()[1]
    assert f"stop it first, with `sudo systemctl stop {name}.service`" in refusal

    guest.run(f"systemctl kill -s KILL {name}")
    guest.until(lambda: state(guest, name, "NRestarts,SubState").split() == ["1", "running"])
    guest.run("board press; board turn 2 0.1; board press")
    guest.until(lambda: guest.run("lcdui ctl get sugar", "pi") == "3")

    assert guest.reboot().text == "Gestoppt"
    guest.until(lambda: guest.glass.rows[0].split() == ["#Sugar", "3"])

    last = guest.until_off("systemctl poweroff")
    assert (last.text, last.lit) == ("Stecker ziehen", True)


def test_a_blocked_app_leaves_its_traceback_for_the_watchdog_and_for_a_stop(own_guest):
    guest, name = own_guest, "lcdui-blocker"
    install(guest, f"{PROGRAMS}/blocker.py", name)

    def block():
        guest.run("rm -f /tmp/blocked; board press; until [ -e /tmp/blocked ]; do sleep 0.1; done")

    def tracebacks():
        return guest.run(f"journalctl -u {name}").count("in block_the_loop")

    block()
    guest.until(lambda: state(guest, name, "NRestarts,SubState").split() == ["1", "running"])
    assert "Watchdog timeout" in guest.run(f"journalctl -u {name}")
    assert tracebacks() == 1

    block()
    guest.run(f"systemctl stop {name}")
    assert state(guest, name, "Result") == "timeout"
    guest.until(lambda: tracebacks() == 2)


def test_the_system_panel_powers_off_only_once_polkit_has_the_rule(own_guest):
    guest, name = own_guest, "lcdui-system"
    install(guest, "system", name)

    def reach_the_confirmation():
        guest.run("board press")
        guest.shows("#Reboot")
        guest.run("board turn 1")
        guest.shows("#Shut down")
        guest.run("board press")
        guest.shows("Yes")
        guest.run("board turn 1")

    reach_the_confirmation()
    guest.run("board press")
    guest.shows("Shut down failed: Interactive authentication")

    unit = guest.read(f"/etc/systemd/system/{name}.service")
    [advice] = [line.lstrip("# ") for line in unit.splitlines() if "sudo tee" in line]
    guest.run(f"{advice}; systemctl restart {name}")
    reach_the_confirmation()
    assert guest.until_off("board press").text == "Safe to unplug"


def test_the_heater_is_off_after_every_end(own_guest):
    guest, name = own_guest, "lcdui-heater"
    guest.write("/home/pi/heater.py", HEATER)
    command = f"lcdui service /home/pi/heater.py --display {PANEL} --user pi"
    after = "--after-stop 'echo after $SERVICE_RESULT >>log'"
    guest.run(f"{command} {after} >/etc/systemd/system/{name}.service")
    guest.run(f"systemctl daemon-reload; systemctl start {name}")

    def ends(command, *expected):
        guest.until(lambda: guest.read("/home/pi/log").endswith("on\n"))
        guest.run(f": >/home/pi/log; {command}")
        guest.until(lambda: "after" in guest.read("/home/pi/log"))
        assert guest.read("/home/pi/log").splitlines()[: len(expected)] == list(expected)

    ends(f"systemctl kill -s KILL {name}", "after signal")
    ends("touch /home/pi/fail", "finally", "on_stop", "after exit-code")
    assert "Error: no probe" in guest.run(f"journalctl -u {name}")
    ends("touch /home/pi/hang", "after watchdog")
    # Its clean-up takes longer than the unit's TimeoutStopSec.
    ends(f"touch /home/pi/slow; systemctl stop {name}", "finally", "on_stop", "after success")
    assert guest.glass.text == "Stopped"
