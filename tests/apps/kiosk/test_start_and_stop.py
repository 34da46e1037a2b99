import json

import pytest

from tests.apps.kiosk.processes import eventually, lcdui

MENU = """
state = "s.json"
stop_timeout = {timeout}
on_start = ["sh", "-c", "echo start $0 $SECRET >>log; echo $0 >machine", "{{heat}}"]
on_stop = ["sh", "-c", "echo stop $0 >>log", "{{heat}}"]
env = {{ SECRET = "{{code}}" }}

[menu.heat]
type = "choice"
options = [55, 90]
on_change = ["sh", "-c", "touch begun; {change}", "{{value}}"]

[menu.code]
type = "pin"
default = "1234"
"""
CHANGES = {
    "sets, then lingers": ("echo $0 >machine; sleep 0.5", 20, 90),
    "sets late": ("sleep 0.5; echo $0 >machine", 20, 90),
    "sets, then hangs": ("echo $0 >machine; sleep 600", 2, 55),
    "hangs": ("sleep 600; echo $0 >machine", 1, 55),
}


@pytest.mark.parametrize("way", CHANGES)
def test_after_sigterm_in_a_change_the_machine_and_the_file_agree(way, write, tmp_path):
    change, timeout, value = CHANGES[way]
    write('{"format": 1, "values": {"heat": 55}}', "s.json")
    with lcdui("run", write(MENU.format(change=change, timeout=timeout))) as app:
        app.expect("55")
        app.type("\n\x1b[B\n")
        eventually((tmp_path / "begun").exists, lambda: app.output)
        app.process.terminate()
        assert app.finish() == 0
    assert json.loads((tmp_path / "s.json").read_text())["values"] == {"heat": value}
    assert (tmp_path / "machine").read_text() == f"{value}\n"
    assert (tmp_path / "log").read_text() == f"start 55 1234\nstop {value}\n"


def test_an_actions_command_has_the_stop_timeout_to_clean_up(write, tmp_path):
    script = "trap 'sleep 1.5; echo off >machine; exit' TERM; echo on >machine; sleep 600 & wait"
    with lcdui("run", write(f'[menu.heat]\nrun = ["sh", "-c", "{script}"]')) as app:
        app.expect("Heat")
        app.type("\n")
        eventually((tmp_path / "machine").exists)
        app.process.terminate()
        assert app.finish() == 0
    assert (tmp_path / "machine").read_text() == "off\n"


def test_on_stop_has_the_stored_values_even_if_the_panel_is_missing(write, tmp_path):
    write('{"format": 1, "values": {"heat": 90}}', "s.json")
    menu = write(MENU.format(change="true", timeout=5))
    with lcdui("run", menu, "--display", "pcf8574,bus=250") as app:
        assert app.finish() == 1
    assert (tmp_path / "log").read_text() == "stop 90\n"


@pytest.mark.asyncio
async def test_failures_are_an_alert_that_stays_and_a_line_in_the_log(kiosk, caplog):
    fails = '["sh", "-c", "echo no relay >&2; exit 1"]'
    async with kiosk(f"on_start = {fails}\non_stop = {fails}\n[menu.a]\ntype = 'toggle'") as pilot:
        await pilot.wait(3600)
        pilot.expect_text("Error: no relay")
    assert caplog.messages == ["on_start failed: no relay", "on_stop failed: no relay"]


@pytest.mark.asyncio
async def test_a_spoilt_pin_keeps_a_menu_locked(kiosk, write):
    menu = """
        [menu.staff]
        pin = "{staff.code}"
        [menu.staff.code]
        type = "pin"
        default = "1234"
        on_change = ["true"]
    """
    state = write('{"format": 1, "values": {"staff.code": 7391}}', "s.json")
    async with kiosk(menu, state=state, raise_errors=True) as pilot:
        await pilot.press()
        await pilot.keys(*"1234")
        pilot.expect_text("Locked")


def test_the_commands_are_checked(check):
    item = "\n[menu.heat]\ntype = 'toggle'"
    [mistake], [warning] = check('on_start = ["true", "{haet}"]\non_stop = ["./none"]' + item)
    assert "on_start" in mistake and "did you mean 'heat'?" in mistake.replace('"', "'")
    assert "on_stop" in warning and "no program" in warning
    assert "does nothing" in check("timeout = 5" + item)[1][0]
    [mistake], _ = check('on_stop = ["true", "{heat}"]' + item + "\nread = ['true']")
    assert "could not be read" in mistake
