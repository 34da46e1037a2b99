"""From an answer to its fields, and from those to a row."""

import json
from datetime import datetime

import pytest

pytestmark = pytest.mark.asyncio

UPSC = "battery.charge: 87\nbattery.charge.low: 10\nups.status: OL CHRG\n"
MEMINFO = "MemTotal:        443080 kB\nActive(anon):   1200 kB\n"


def page(show, feed="", row=""):
    source = f'[feed.f]\nfile = "answer"\n{feed}\n'
    return f'{source}[home.a]\ntype = "reading"\nlabel = ""\nshow = \'{show}\'\n{row}'


@pytest.mark.parametrize(
    ("answer", "feed", "show", "shown"),
    [
        ({"a": {"b": [1, {"c": "x"}]}}, "", "{f.a.b.0} {f.a.b.1.c} {f.a.b.-1.c}", "1 x x"),
        ([{"t": 21.46}], "", "{f.0.t:.1f}°C", "21.5°C"),
        ({"state": "21.46"}, "", "{f.state:.1f} {f.state}", "21.5 21.46"),
        ({"ENERGY": {"Power": 5}, "p": 1, "P": 2}, "", "{F.energy.power}{f.p}{f.P}", "512"),
        ({"a b": 1, "x.y": {"z": 2}}, "", "{f.a_b}{f.x.y.z}", "12"),
        ({"on": True, "tags": ["a", 2]}, "", "{f.on} {f.tags}", "true a,2"),
        ({"s": 3725, "p": 0.456}, "", "{f.s:duration} {f.p:.0%} {f.s:,}", "1:02:05 46% 3,725"),
        ({"n": 7.6, "t": -0.04}, "", "{f.n:03d} {f.t:.1f}|{f.n:>5}|", "008 0.0|  7.6|"),
        ({"title": "1999"}, "", "{f.title:.2}|{f.title:5}|", "19| 1999|"),
        ({"v": "1.10", "n": 214.6}, "", "{f.v:5}|{f.v:<5}|{f.n:.4}", "1.10|1.10 |214.6"),
        ({"at": "2030-01-02T07:08:09"}, "", "{f.at:%d. %H:%M}", "02. 07:08"),
        ({"t": "{f.x} {{\n%s"}, "", "{{{f.t}}}", "{{f.x} {{ %s}"),
        (UPSC, 'parse = "pairs"', "{f.battery.charge}% {f.battery.charge.low}", "87% 10"),
        (MEMINFO, 'parse = "pairs"', "{f.MemTotal:,.0f} {f.active_anon:d}", "443,080 1200"),
        ('A="x y"\r\nfile: a=b:c\r\n', 'parse = "pairs"', "{f.a} {f.file}", "x y a=b:c"),
        ("0.52 0.4 1/99", r"match = '(?P<one>\S+) (?P<five>\S+)'", "{f.five}/{f.one}", "0.4/0.52"),
        ("t=23125", r"match = 't=(\d+)'", "{f}", "23125"),
        ("\n21.50\nmore", "", "{f} {f:.0f}", "21.50 22"),
        ("[playing] #1/9", "", "{f}", "[playing] #1/9"),
        ('"idle"', "", "{f}", "idle"),
        ('{"a": 1}', 'parse = "text"', "{f}", '{"a": 1}'),
        ('{"a": "é"}'.encode("utf-16"), "", "{f.a}", "é"),
        (b'\xef\xbb\xbf{"a": "caf\xe9"}', "", "{f.a}", "café"),
    ],
    ids=lambda each: ascii(each)[:16],
)
async def test_a_field_shows(kiosk, write, answer, feed, show, shown):
    write(answer if isinstance(answer, str | bytes) else json.dumps(answer), "answer")
    async with kiosk(page(show, feed)) as pilot:
        assert pilot.rows[0].strip() == shown


UNUSABLE = [
    ("{}", "no t"),
    ('{"t": null}', "no t"),
    ('{"t": NaN}', "no t"),
    ('{"t": "unavailable"}', "is not a number"),
    ('{"t": {"a": 1}}', "holds other fields"),
    ('{"t": 1', "is not JSON"),
    ("[" * 40 + "]" * 40, "nested over 32"),
    ("[" * 100_000, "nested over 32"),
    ('{"t": 1, "pad": "%s"}' % ("x" * 2**20), "over 1 MB"),
]


@pytest.mark.parametrize(("answer", "reason"), UNUSABLE, ids=lambda each: each[:12])
async def test_what_is_not_known_is_told_once_unless_the_row_has_words_for_it(
    kiosk, write, caplog, answer, reason
):
    write(answer, "answer")
    async with kiosk(page("{f.t:.0f}", row='unknown = "off"'), raise_errors=True) as pilot:
        for _ in range(3):
            assert pilot.text.split() == ["off"]
            await pilot.wait(1.5)
    assert len(caplog.records) <= 1
    async with kiosk(page("{f.t:.0f}"), "pcf8574,size=40x2") as pilot:
        await pilot.wait_for(reason, within=9)
        await pilot.wait(15)
        assert pilot.text.split() == ["?"]
        write('{"t": 5}', "answer")
        await pilot.wait(2)
        assert pilot.text.split() == ["5"]


async def test_rows_of_every_type_on_one_feed_make_one_request_and_none_in_the_dark(
    served, machine
):
    menu = """
        sleep_after = 19.5
        [home.a]
        type = "reading"
        show = "{m.a}/{m.b}"
        [home.b]
        type = "bar"
        value = "{m.a}"
        max = "{m.b}"
        hidden = { m.a = { above = 90 } }
        [home.c]
        type = "big"
        label = ""
        value = "{m.b}"
        scale = 0.1
    """
    async with served(menu, {"a": 20, "b": 40}) as pilot:
        assert pilot.rows[0] == "A              20/40"
        assert pilot.rows[1].count("█") == 8
        assert pilot.rows[2].strip()
        for _ in range(2):
            await pilot.wait(5.1)
        assert len(machine.requests) == 11
        await pilot.wait(10)
        machine.requests.clear()
        await pilot.wait(600)
        assert machine.requests == []


async def test_a_bar_that_is_not_known_does_not_pass_for_an_empty_one(served, machine):
    menu = '[home.job]\ntype = "bar"\nvalue = "{m.done}"\nmax = "{m.all}"\nunknown = "no job"'
    async with served(menu, {"done": None, "all": 1}) as pilot:
        assert pilot.rows[0] == "Job           no job"
        for state, is_a_bar in (({"done": 0, "all": 0}, False), ({"done": 9, "all": 9}, True)):
            machine.state = state
            await pilot.wait(1.1)
            assert ("███" in pilot.rows[0], "no job" in pilot.rows[0]) == (is_a_bar, not is_a_bar)


@pytest.mark.parametrize(("every", "columns"), [("", 7), ("every = 3", 3)])
async def test_a_sparkline_has_a_column_for_each_answer_or_interval(served, every, columns):
    menu = f'[home.t]\ntype = "sparkline"\nvalue = "{{m.t}}"\nmin = 0\nmax = 9\n{every}'
    async with served(menu, {"t": "9"}) as pilot:
        await pilot.wait(6.5)
        assert pilot.rows[0] == "T" + ("█" * columns).rjust(19)


async def test_a_template_shows_settings_as_their_rows_do_and_in_the_apps_language(served):
    menu = """
        language = "de"
        [menu.now]
        type = "reading"
        label = "N"
        show = { en = "{fan}", de = "{fan} {size} {level:02d} {m.t}" }
        [menu.fan]
        type = "toggle"
        store = false
        [menu.size]
        type = "choice"
        options = { Big = 400 }
        [menu.level]
        type = "number"
        min = 3
        max = 9
    """
    async with served(menu, {"t": "on"}) as pilot:
        assert pilot.rows[0].endswith("aus Big 03 on")
        await pilot.choose("Fan")
        assert pilot.rows[0].endswith(" an Big 03 on")


async def test_a_note_stays_literal(served):
    async with served('[home.n]\ntype = "note"\ntext = "{m.t}"', {"t": 1}) as pilot:
        assert pilot.text.split() == ["{m.t}"]


async def test_the_time_follows_the_minute(kiosk):
    menu = '[home.t]\ntype = "reading"\nshow = "{time.weekday:.3} {time.clock} {time.clock:%p}"'
    async with kiosk(menu, now=datetime(2030, 1, 6, 23, 59, 30)) as pilot:
        assert pilot.rows[0].endswith("Sun 23:59 PM")
        await pilot.wait(30.1)
        assert pilot.rows[0].endswith("Mon 00:00 AM")


async def test_the_system_feed_starts_no_process(kiosk, monkeypatch):
    monkeypatch.setattr("subprocess.Popen.__init__", lambda *_, **__: pytest.fail("a process"))
    monkeypatch.setattr("socket.gethostname", lambda: "shed")
    show = "{system.hostname} {system.disk:d} {system.cpu:d} {system.load:.1f} {system.uptime:.0f}"
    menu = f'[home.s]\ntype = "reading"\nlabel = ""\nshow = "{show}"'
    async with kiosk(menu, "pcf8574,size=40x2", raise_errors=True) as pilot:
        name, disk, cpu, *others = pilot.text.split()
        assert (name, len(others)) == ("shed", 2)
        assert 0 < int(disk) <= 100 and 0 <= int(cpu) <= 100


async def test_a_files_own_names_win(kiosk, write):
    write('{"clock": "own"}', "answer")
    menu = """
        [feed.time]
        file = "answer"
        [home.a]
        type = "reading"
        show = "{time.clock} {system.cpu}"
        [menu.system.cpu]
        type = "text"
        default = "mine"
    """
    async with kiosk(menu) as pilot:
        assert pilot.rows[0].endswith("own mine")


async def test_a_feeds_command_takes_settings_and_other_feeds_fields(served):
    menu = """
        [feed.echo]
        run = ["echo", "{m.name}", "{room}"]
        [home.a]
        type = "reading"
        show = "{echo}"
        [menu.room]
        type = "choice"
        options = ["hall"]
    """
    async with served(menu, {"name": "Ada"}) as pilot:
        await pilot.wait_for("Ada hall", within=1)


async def test_a_setting_reads_a_field_and_keeps_to_limits_that_are_fields(served, machine):
    menu = """
        [menu.m.heat]
        type = "number"
        min = "{m.least}"
        max = "{m.most}"
        read = "{m.heat}"
        on_change = { post = "URL/set", json = { to = "{value}" } }
    """
    async with served(menu, {"heat": "20", "least": 5, "most": "22 °C"}) as pilot:
        await pilot.choose("M", "Heat")
        await pilot.turn(5)
        await pilot.press()
        assert machine.posted == [("/set", b'{"to": 22}')]
        machine.state = {"heat": 21, "least": 5}
        await pilot.wait(9)
        pilot.expect_text("Heat            21")
        await pilot.press()
        await pilot.turn(-1)
        await pilot.press()
        await pilot.wait_for("Not available", within=1)
        assert len(machine.posted) == 1


@pytest.mark.parametrize(
    ("value", "got"),
    [("a b; $x", "a b; $x"), (-3.5, "-3.5"), ("-rf", None), (None, None), ({"a": 1}, None)],
)
async def test_a_field_reaches_a_command_whole_or_not_at_all(served, machine, tmp_path, value, got):
    menu = """[menu.go]\nrun = ["sh", "-c", 'printf %s "$1" > got', "sh", "{m.v}", "{m.w}"]"""
    async with served(menu, {"v": value, "w": 1}, raise_errors=True) as pilot:
        await pilot.press()
        await pilot.wait_for("⚠ Go" if got is None else "Done", within=1)
    file = tmp_path / "got"
    assert (file.read_text() if file.exists() else None) == got
    assert len(machine.requests) == 1


async def test_an_answer_for_another_setting_is_not_shown(kiosk, machine):
    machine.routes = {"/hall": lambda ask: ask.reply(21), "/shed": lambda ask: ask.reply(3)}
    menu = f"""
        knob = "room"
        [feed.w]
        url = "{machine.url}/{{room}}"
        every = 300
        [home.a]
        type = "reading"
        show = "{{room}} {{w}}"
        [menu.room]
        type = "choice"
        options = ["hall", "shed"]
    """
    async with kiosk(menu) as pilot:
        assert pilot.rows[0].endswith("hall 21")
        await pilot.turn(1)
        assert pilot.rows[0].endswith("shed 3")
        await pilot.wait(3)
        assert (pilot.text.split(), len(machine.requests)) == (["A", "shed", "3"], 2)


async def test_a_toggle_reads_a_pin_that_is_at_a_float(served):
    async with served('[menu.fan]\ntype = "toggle"\nread = "{m.v}"', {"v": 1.0}) as pilot:
        assert pilot.text.split() == ["▶Fan", "on"]
