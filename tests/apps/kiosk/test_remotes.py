"""Every kind of item in a menu file, as a remote has it."""

import json
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from lcdui._app.widget import running_app
from lcdui._remote.model import Refused, Visitor
from lcdui._remote.mqtt.url import parse_broker
from lcdui.apps.kiosk import load_menu
from lcdui.testing import Pilot
from tests.remote.rig import followed, keys_of

pytestmark = pytest.mark.asyncio

COFFEE = Path(__file__).parents[3] / "examples/kiosk/menu.toml"
SHELL = Visitor()
NOTE_IT = '["sh", "-c", \'printf "%s\\n" "$1" >> got\', "sh", "{value}"]'
# Its first rows fill the glass, so that whatever follows is out of sight.
FAR = "".join(f'[menu.{name}]\ntype = "note"\ntext = "-"\n' for name in "abc")


@pytest.fixture
def reach(write):
    @asynccontextmanager
    async def reach(content, **options):
        app = load_menu(write(f"control = true\n{content}"))
        async with Pilot(app, "pcf8574,size=16x2", remotes=True, **options) as pilot:
            token = running_app.set(app)  # As it is for a remote's own tasks.
            yield pilot, app._runtime.remote
            running_app.reset(token)

    return reach


async def value_of(remote, key):
    return (await remote.get(key, SHELL))["value"]


async def test_the_example_offers_what_is_not_behind_its_pin(reach):
    async with reach(COFFEE.read_text()) as (pilot, remote):
        settings = ["settings.size", "settings.sugar", "settings.language"]
        assert await keys_of(remote) == ["home.served", "espresso", "latte", *settings]
        assert remote.about()["title"] == "Coffee"
        remote.set("settings.language", "de", SHELL)
        await pilot.wait(1)
        assert remote.about()["title"] == "Kaffee"


@pytest.mark.parametrize(
    ("table", "given", "got"),
    [
        ('type = "toggle"', "on", "true"),
        ('type = "number"\nmin = 0\nmax = 9\nstep = 0.5', "2.5", "2.5"),
        ('type = "slider"\nmin = -5\nmax = 5', "-3", "-3"),
        ('type = "choice"\noptions = { Small = 120, Large = 400 }', "large", "400"),
        ('type = "choice"\nload = ["printf", "a\\nb c"]', "b c", "b c"),
        ('type = "multichoice"\noptions = ["a", "b", "c"]', "c,a", "a,c"),
        ('type = "text"', "$(touch x); `id` {it}", "$(touch x); `id` {it}"),
        ('type = "time"', "07:30", "07:30"),
        ('type = "date"', "2030-12-31", "2030-12-31"),
        ('type = "ip"', "10.0.0.2", "10.0.0.2"),
        ('type = "file"\nfolder = "."', "menu.toml", "{folder}/menu.toml"),
    ],
)
async def test_a_change_runs_its_command_and_is_stored(reach, tmp_path, table, given, got):
    state = tmp_path / "kept.json"
    content = f"{FAR}[menu.it]\n{table}\non_change = {NOTE_IT}"
    async with reach(content, state=state) as (pilot, remote):
        await pilot.wait(1)
        remote.set("it", given, SHELL)
        assert (value := await value_of(remote, "it")) is not None  # Before the command has ended.
        await pilot.wait(1)
        assert await keys_of(remote) == ["it"]
        assert await value_of(remote, "it") == value
    assert (tmp_path / "got").read_text() == got.replace("{folder}", str(tmp_path)) + "\n"
    assert json.loads(state.read_text())["values"] == {"it": value}


@pytest.mark.parametrize(
    ("given", "reason"), [("no", "Name: exit status 1"), ("-rf", "Name: a value")]
)
async def test_what_the_command_refuses_snaps_back_with_an_alert(reach, given, reason):
    content = '[menu.name]\ntype = "text"\non_change = ["test", "ok", "=", "{value}"]'
    async with reach(content) as (pilot, remote), followed(remote) as (watcher, _):
        remote.set("name", given, SHELL)
        await pilot.wait(1)
        pilot.expect_text("Name:")
        assert watcher.about["alerts"][0]["text"].startswith(reason)
        assert watcher.entries["name"]["value"] == ""
        assert "name" not in pilot.app.settings


async def test_values_out_of_sight_are_fresh_and_bare(reach, tmp_path):
    content = f"""
        [home.level]
        type = "bar"
        file = "n"
        scale = 0.001
        [home.private]
        type = "reading"
        file = "n"
        remote = false
        {FAR}
        [menu.home.level]
        type = "number"
        min = 0
        max = 99999
        read = ["cat", "n"]
        [menu.water]
        type = "reading"
        file = "n"
        scale = 0.001
        decimals = 1
        unit = "°C"
        [menu.version]
        type = "reading"
        run = ["cat", "n"]
    """
    async with reach(content) as (pilot, remote):
        water = await remote.get("water", SHELL)
        assert (water["value"], water["text"]) == (None, "?")
        (tmp_path / "n").write_text("21540")
        entries = [each for each in await remote.entries(SHELL) if "value" in each]
        assert {each["id"]: (each["value"], each["text"]) for each in entries} == {
            "home.level.row": (21.54, "21.54"),
            "home.level": (21540, "21540"),
            "water": (21.5, "21.5°C"),
            "version": ("21540", "21540"),
        }
        async with followed(remote) as (watcher, _):
            await pilot.wait(1)
            (tmp_path / "n").write_text("30000")
            await pilot.wait(3)
            assert watcher.entries["water"]["text"] == "30.0°C"
            assert watcher.entries["home.level"]["value"] == 30000


@pytest.mark.parametrize(
    "guard",
    [
        '[menu.sub.go]\nhidden = ["test", "-s", "shut"]',
        '[menu.sub.go]\ndisabled = ["test", "-s", "shut"]',
        '[menu.sub]\ndisabled = ["test", "-s", "shut"]\n[menu.sub.go]',
        "[menu.sub.go]\nhidden = { shut = true }",
    ],
)
async def test_a_condition_out_of_sight_is_neither_unread_nor_stale(reach, tmp_path, guard):
    content = f"""{FAR}
        [menu.shut]
        type = "toggle"
        read = ["sh", "-c", "test -s shut && echo on || echo off"]
        remote = false
        {guard}
        run = ["touch", "went"]
    """
    (tmp_path / "shut").write_text("yes")
    async with reach(content) as (pilot, remote):
        for is_shut in (True, False, True):
            if is_shut:
                with pytest.raises(Refused, match=r"(hidden|disabled) now"):
                    await remote.admitted(remote.run("sub.go", SHELL))
            else:
                await remote.admitted(remote.run("sub.go", SHELL))
            (tmp_path / "shut").write_text("" if is_shut else "yes")
            await pilot.wait(3)
            assert (tmp_path / "went").exists() != is_shut
            (tmp_path / "went").unlink(missing_ok=True)


async def test_limits_and_options_out_of_sight_follow_the_machine(reach, tmp_path):
    content = f"""{FAR}
        [menu.top]
        type = "number"
        min = 0
        max = 9
        read = ["cat", "n"]
        [menu.level]
        type = "number"
        min = 0
        max = "{{top}}"
        [menu.pick]
        type = "choice"
        load = ["cat", "n"]
    """
    (tmp_path / "n").write_text("8")
    async with reach(content) as (pilot, remote):
        await pilot.wait(1)
        (tmp_path / "n").write_text("3")
        await pilot.wait(3)
        with pytest.raises(Refused, match="8 is not from 0 to 3"):
            await remote.admitted(remote.set("level", 8, SHELL))
        with pytest.raises(Refused, match="not an option"):
            await remote.admitted(remote.set("pick", "8", SHELL))


async def test_with_no_remote_nothing_out_of_sight_runs(kiosk, tmp_path):
    async with kiosk(
        f'{FAR}[menu.sub.go]\nrun = ["true"]\nhidden = ["touch", "asked"]', "pcf8574,size=16x2"
    ) as pilot:
        await pilot.wait(5)
    assert not (tmp_path / "asked").exists()


async def test_only_what_needs_no_panel_is_offered(reach, tmp_path):
    content = """
        [menu.pour]
        ask = { type = "number", min = 1, max = 9 }
        run = ["touch", "{value}"]
        remote = true
        [menu.songs]
        type = "list"
        load = ["echo", "Song"]
        run = ["touch", "{value}"]
        [menu.private]
        remote = false
        [menu.private.go]
        run = ["true"]
        [menu.wipe]
        run = ["touch", "wiped"]
        confirm = true
        [menu.tv.remote]
        run = ["touch", "zapped"]
        confirm = true
        remote = true
    """
    async with reach(content) as (pilot, remote):
        await pilot.turn(1)
        await pilot.press()
        await pilot.wait(1)
        pilot.expect_text("Song")
        labels = [each["label"] for each in await remote.entries(SHELL)]
        assert labels == ["", "Wipe", "Tv", "Remote"]
        with pytest.raises(Refused, match="no item"):
            remote.run("pour", SHELL)
        with pytest.raises(Refused, match="Wipe"):
            remote.run("wipe", SHELL)
        remote.run("tv.remote", SHELL)
        await pilot.wait(1)
    assert {each.name for each in tmp_path.iterdir() if each.is_file()} == {"menu.toml", "zapped"}


async def test_output_replaces_its_earlier_page(reach):
    async with reach('[menu.say]\nrun = ["echo", "Hello"]\noutput = true') as (pilot, remote):
        for _ in range(3):
            remote.run("say", SHELL)
            await pilot.wait(1)
        pilot.expect_text("Hello")
        await pilot.press()
        pilot.expect_text("Say")


async def test_secrets_and_their_accepted_twins_stay_in(reach):
    content = """
        [menu.wifi]
        type = "text"
        masked = true
        default = "hunter2"
        on_change = ["true"]
        [menu.staff]
        pin = "1111"
        [menu.staff.tips]
        type = "toggle"
        on_change = ["true"]
        [menu.owner]
        pin = "{code}"
        [menu.owner.till]
        type = "reading"
        run = ["echo", "takings"]
        [menu.code]
        type = "pin"
        default = "8642"
        on_change = ["true"]
    """
    person = Visitor(is_person=True)
    async with reach(content) as (pilot, remote):
        assert await keys_of(remote) == []
        seen = await remote.entries(person)
        assert not any(word in json.dumps(seen) for word in ("hunter2", "8642", "takings", "tips"))
        staff = next(each["id"] for each in seen if each["label"] == "Staff")
        await remote.unlock(staff, "1111", person)
        with pytest.raises(Refused, match="behind a PIN"):  # The staff's PIN is not the owner's.
            remote.set("code", "0000", person)
        await remote.unlock("code", "8642", person)
        assert (await remote.get("owner.till", person))["value"] == "takings"
        remote.set("code", "0000", person)
        await pilot.wait(1)
        assert pilot.app.settings["code"] == "0000"


async def test_a_brokers_files_are_beside_the_menu_file(write, tmp_path):
    url = 'mqtt = "mqtts://me@nas?ca=my%20ca.pem&id=a&password_file=/etc/secret"'
    broker = parse_broker(load_menu(write(f"{url}\n{FAR}", "a&b/menu.toml"))._remotes.mqtt)
    assert (broker.ca, broker.password_file) == (f"{tmp_path}/a&b/my ca.pem", "/etc/secret")


IDLE = "hidden = { m.idle = true }"
LEFT = 'type = "reading"\nshow = "{m.left}"'


@pytest.mark.parametrize(
    "table",
    [
        f"[home.left]\n{LEFT}\n{IDLE}",
        f'[home.left]\ntype = "bar"\nvalue = "{{m.left}}"\n{IDLE}',
        f"[menu.left]\n{LEFT}\n{IDLE}",
        f"[menu.left]\n{LEFT}",
        '[menu.left]\ntype = "number"\nmin = 0\nmax = 9\nread = "{m.left}"',
    ],
    ids=["hidden row", "hidden bar", "hidden item", "item out of sight", "setting out of sight"],
)
async def test_a_remotes_look_at_a_missing_field_puts_nothing_on_the_glass(reach, write, table):
    write('{"idle": true}', "answer")
    async with reach(f'[feed.m]\nfile = "answer"\n{FAR}{table}') as (pilot, remote):
        before = pilot.text
        async with followed(remote):
            await remote.entries(SHELL)
            for _ in range(5):
                await pilot.wait(1)
                assert pilot.text == before


async def test_a_missing_field_is_told_when_its_item_comes_into_view(reach, write):
    write("{}", "answer")
    menu = f'[feed.m]\nfile = "answer"\n{FAR}[menu.left]\n{LEFT}'
    async with reach(menu) as (pilot, remote), followed(remote):
        await pilot.wait(10)
        await pilot.turn(3)
        await pilot.wait_for("m: no left", within=1)


async def test_a_command_that_prints_the_secret_that_it_was_given_does_not_spread_it(reach, caplog):
    menu = """
        [menu.key]
        type = "text"
        masked = true
        on_change = ["sh", "-c", 'test "$K" != zq7 || { echo "bad key $K" >&2; exit 1; }']
        env = { K = "{value}" }
        [menu.try]
        run = ["sh", "-c", 'echo "tried $K"; printf "%195s$K" x >&2; exit 1']
        env = { K = "{key}" }
        output = true
        [menu.fan]
        type = "toggle"
        read = ["sh", "-c", 'echo "the login has failed with the key $K"']
        env = { K = "{key}" }
        on_change = ["true"]
    """
    person = Visitor(is_person=True)
    async with reach(menu) as (pilot, remote):
        assert remote.failure(await remote.set("key", "zq7", person)) == "Failed: bad key ****"
        await pilot.wait_for("****")
        await pilot.press()
        await remote.set("key", "zq7-and-more", person)
        assert (await remote.run("try", person)).reason == "x****"
        await pilot.wait_for("tried ****")
        await remote.get("fan", person)
        with pytest.raises(Refused, match=r"the key \*{4}"):
            await remote.admitted(remote.set("fan", "on", person))
    assert "bad key ****" in caplog.text and "zq7" not in caplog.text
