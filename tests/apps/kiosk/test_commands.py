import json
import sys

import anyio
import pytest

from lcdui.apps.kiosk._process import MOST_OUTPUT, run_program
from tests.apps.kiosk.processes import eventually, is_alive

pytestmark = pytest.mark.asyncio

RECORD = 'for each; do printf "%s\\n" "$each"; done > got'
# The child ignores SIGTERM, and outlives a parent that does not.
FAMILY = "sh -c 'trap \"\" TERM; echo $$ > pid; exec sleep 600' & wait"


def shell(script, *arguments):
    return json.dumps(["sh", "-c", script, "sh", *arguments])


async def grandchild(tmp_path):
    path = tmp_path / "pid"
    return int(eventually(lambda: path.exists() and path.read_text()))


async def test_every_kind_of_value_arrives_as_one_argument(kiosk, tmp_path, write):
    write("", "music/-a b.mp3")
    settings = {
        "toggle": ("default = true", "true"),
        "number": ("min = -1\nmax = 1\nstep = 0.1\ndefault = -0.3", "-0.3"),
        "slider": ("min = 0\nmax = 10\ndefault = 7", "7"),
        "choice": ('options = { Loud = "-v", Soft = "-q" }', "-v"),
        "multichoice": ('options = ["a", "b", "c"]\ndefault = ["c", "a"]', "a,c"),
        "text": ("default = '$(touch x); *'", "$(touch x); *"),
        "time": ('default = "7:30"', "07:30"),
        "date": ("default = 2030-12-31", "2030-12-31"),
        "ip": ('default = "10.0.0.2"', "10.0.0.2"),
        "file": ('folder = "music"\ndefault = "-a b.mp3"', f"{tmp_path}/music/-a b.mp3"),
    }
    tables = "".join(f'[menu.{k}]\ntype = "{k}"\n{keys}\n' for k, (keys, _) in settings.items())
    run = shell(RECORD, *(f"{{{key}}}" for key in settings), "{{text}}")
    async with kiosk(f"[menu.go]\nrun = {run}\n{tables}") as pilot:
        await pilot.press()
        pilot.expect_text("Done")
    wanted = [text for _, text in settings.values()]
    assert (tmp_path / "got").read_text().splitlines() == [*wanted, "{text}"]


async def test_a_pin_arrives_in_the_environment_only_where_it_is_asked_for(kiosk, tmp_path):
    menu = f"""
        [menu.asks]
        run = {shell("echo $CODE > asked")}
        env = {{ CODE = "{{code}}" }}
        [menu.other]
        run = {shell("env > other")}
        [menu.code]
        type = "pin"
        default = "090807060"
    """
    async with kiosk(menu) as pilot:
        await pilot.choose("Asks", "Other")
    assert (tmp_path / "asked").read_text() == "090807060\n"
    assert "090807060" not in (tmp_path / "other").read_text()


@pytest.mark.parametrize("guard", [[], ["--"]])
async def test_typed_text_cannot_become_an_option(kiosk, tmp_path, guard):
    name = '[menu.name]\ntype = "text"\ndefault = "-rf"'
    async with kiosk(f"[menu.go]\nrun = {shell(RECORD, *guard, '{name}')}\n{name}") as pilot:
        await pilot.press()
        pilot.expect_text("Done" if guard else "a value cannot begin with -")
    assert (tmp_path / "got").exists() == bool(guard)


@pytest.mark.parametrize(("line", "reason"), [("a\\\\0b", "hold a NUL"), ("-rf", "begin with -")])
async def test_a_listed_line_is_as_foreign_as_typed_text(kiosk, tmp_path, line, reason):
    load = f'["printf", "--", "{line}"]'
    async with kiosk(
        f'[menu.a]\ntype="list"\nload={load}\nrun={shell(RECORD, "{value}")}'
    ) as pilot:
        await pilot.press()
        await pilot.press()
        pilot.expect_text(reason)
    assert not (tmp_path / "got").exists()


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (shell("echo warming >&2; echo No beans >&2; exit 1"), "Go: No beans"),
        (shell("exit 3"), "Go: exit status 3"),
        (shell("kill -9 $$"), "ended by a signal"),
        ('["./absent"]', "cannot run ./absent: No such file"),
        ('["./menu.toml"]', "Permission denied"),
    ],
)
async def test_a_failure_shows_its_reason_until_a_press(kiosk, run, reason):
    async with kiosk(f"[menu.go]\nrun = {run}") as pilot:
        await pilot.press()
        await pilot.wait(0.5)
        pilot.expect_text(reason)
        await pilot.press()
        pilot.expect("▶Go")


async def test_output_scrolls_and_a_press_closes_it(kiosk):
    async with kiosk('[menu.go]\nrun = ["seq", "5"]\noutput = true', "pcf8574") as pilot:
        await pilot.press()
        pilot.expect("1", "2              ▼")
        await pilot.turn(3)
        pilot.expect("4              ▲", "5")
        await pilot.press()
        pilot.expect("▶Go")


async def test_nothing_runs_until_it_is_confirmed(kiosk, tmp_path):
    async with kiosk('[menu.go]\nrun = ["touch", "ran"]\nconfirm = "Sure?"') as pilot:
        await pilot.press()
        pilot.expect_text("Sure?")
        await pilot.choose("No")
        assert not (tmp_path / "ran").exists()
        await pilot.choose("Go", "Yes")
        assert (tmp_path / "ran").exists()


@pytest.mark.parametrize("ending", ["time-out", "cancel", "exit"])
async def test_the_whole_process_group_ends(kiosk, tmp_path, ending):
    menu = f'[menu.go]\nrun = {shell(FAMILY)}\nbusy = "Working"\ntimeout = 20'
    async with kiosk(menu, patience=0.1) as pilot:
        await pilot.press()
        pid = await grandchild(tmp_path)
        pilot.expect_text("Working")
        if ending == "time-out":
            await pilot.wait(23)
            pilot.expect_text("timed out after 20 s")
        elif ending == "cancel":
            await pilot.hold()
            await pilot.wait_for("Cancelled", real_time=True)  # The kernel has to end it first.
    eventually(lambda: not is_alive(pid))


async def test_output_is_bounded_and_the_program_still_finishes(tmp_path):
    flood = "import sys\nfor out in (sys.stdout, sys.stderr): out.write('x' * 5_000_000)"
    outcome = await run_program([sys.executable, "-c", flood], tmp_path, {}, 60)
    assert outcome == ("x" * MOST_OUTPUT, None, True, True)


async def test_input_is_closed_and_output_is_plain(tmp_path):
    script = r"cat; printf '10%%\r\033[1;32m100%%\033[0m\r\n\377'"
    assert (await run_program(["sh", "-c", script], tmp_path, {}, 60)).output == "100%\n\udcff"


async def test_a_program_left_in_the_background_is_not_waited_for(tmp_path):
    script = "(until [ -e go ]; do sleep 0.05; done; echo $$ > pid) & echo started"
    with anyio.fail_after(50):
        outcome = await run_program(["sh", "-c", script], tmp_path, {}, 60)
    (tmp_path / "go").touch()
    assert outcome == ("started", None, False, True)
    assert await grandchild(tmp_path)
