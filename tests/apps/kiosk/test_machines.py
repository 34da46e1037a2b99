"""Menu files for machines that own their values, have several controls, and go abroad."""

import json

import pytest

from lcdui import Key

pytestmark = pytest.mark.asyncio

UP_TO_TWO = """
    [menu.level]
    type = "number"
    min = 0
    max = 9
    on_change = ["sh", "-c", "[ $1 -lt 3 ]", "sh", "{value}"]
"""
BILINGUAL = """
    title = { en = "Shop", de = "Laden" }
    [menu.language]
    type = "language"
    label = { en = "Language", de = "Sprache" }
    [menu.door]
    label = { en = "Open", de = "Aufmachen" }
    run = ["sh", "-c", "echo $1 > got", "sh", "{more.size}"]
    confirm = { en = "Sure?", de = "Sicher?" }
    [menu.more]
    label = { en = "Open", de = "Offen" }
    [menu.more.size]
    type = "choice"
    options = [{ value = "s", label = { en = "Small", de = "Klein" } }, "XL"]
    [menu.more.open]
    type = "note"
    text = { en = "Daily", de = "Immer" }
"""


async def edit(pilot, detents):
    await pilot.press()
    await pilot.turn(detents)
    await pilot.press()


async def test_a_person_switches_language_and_commands_do_not_notice(kiosk, tmp_path):
    state = tmp_path / "kept.json"
    async with kiosk(BILINGUAL, state=state) as pilot:
        pilot.expect_text("Language English Open Open")
        await edit(pilot, 1)
        pilot.expect_text("Sprache Deutsch Aufmachen Offen")
    async with kiosk(BILINGUAL, state=state) as pilot:
        pilot.expect_text("Laden")
        await pilot.choose("Aufmachen")
        pilot.expect_text("Sicher?")
        await pilot.turn(1)
        await pilot.press()
        await pilot.wait(3)
        await pilot.choose("Offen")
        pilot.expect_text("Size Klein Open")
        await pilot.choose("Open")
        pilot.expect("Immer")
    assert (tmp_path / "got").read_text() == "s\n"


async def test_the_home_screen_is_translated(kiosk):
    menu = """
        language = "de"
        home.a = { type = "note", text = { en = "Hello", de = "Hallo" } }
        [home.b]
        type = "reading"
        label = { en = "Left", de = "Rest" }
        run = ["echo", "90"]
        format = "duration"
    """
    async with kiosk(menu, "pcf8574") as pilot:
        await pilot.wait(0.1)
        pilot.expect_text("Hallo Rest 1:30")


@pytest.mark.parametrize("live", [False, True])
async def test_a_refused_value_goes_back_and_is_never_stored(kiosk, live):
    async with kiosk(f"{UP_TO_TWO}live = {json.dumps(live)}") as pilot:
        stored = []
        pilot.app.settings.watch("level", stored.append)
        await edit(pilot, 2)
        await pilot.press()
        await pilot.turn(1)
        if not live:
            await pilot.press()
        pilot.expect_text("Level: exit status 1")
        await pilot.press()
        pilot.expect("▶Level             2")
        assert max(stored) == pilot.app.settings["level"] == 2


async def test_quick_changes_from_a_bound_key_end_at_the_last_that_was_taken(kiosk):
    async with kiosk(f'bind.volumeup = "level"\n{UP_TO_TWO}') as pilot:
        await pilot.keys("volumeup")
        for _ in range(4):
            pilot.app.post(Key("volumeup"))
        await pilot.wait(3)
        await pilot.press()
        await pilot.wait(5)
        level = pilot.app.settings["level"]
        assert level in (1, 2)
        pilot.expect(f"▶Level             {level}")


async def test_a_value_that_is_read_reaches_rows_limits_and_commands(kiosk, write):
    machine = write("4\n", "top")
    menu = """
        [menu.level]
        type = "number"
        min = 0
        max = "{more.top}"
        default = 7
        format = "{} bar"
        [menu.go]
        run = ["echo", "{more.top}"]
        output = true
        [menu.more.top]
        type = "number"
        min = 0
        max = 9
        read = ["cat", "top"]
        on_change = ["sh", "-c", "echo $(($1 + 1)) > top", "sh", "{value}"]
    """
    async with kiosk(menu) as pilot:
        await pilot.wait(0.6)
        pilot.expect_text("Level 4 bar")
        machine.write_text("5\n")
        await pilot.choose("Go")
        pilot.expect("5")
        await pilot.press()
        await pilot.choose("More")
        await edit(pilot, 1)
        pilot.expect_text("Top 7")
        assert "more.top" not in pilot.app.settings


async def test_two_settings_limit_each_other(kiosk):
    menu = """
        menu.low = { type = "number", min = 0, max = "{high}", default = 2, store = false }
        menu.high = { type = "number", min = "{low}", max = 9, default = 4, wrap = true }
    """
    async with kiosk(menu) as pilot:
        await edit(pilot, 5)
        await pilot.turn(1)
        await edit(pilot, -1)
        pilot.expect_text("Low 4 ▶High 9")
        assert "low" not in pilot.app.settings


async def test_a_stored_choice_waits_for_its_options(kiosk, write, tmp_path):
    menu, state = 'menu.net = { type = "choice", load = ["cat", "nets"] }', tmp_path / "kept.json"
    nets = write("Home\th\nWork\tw\n", "nets")
    async with kiosk(menu, state=state) as pilot:
        await pilot.wait(0.6)
        await edit(pilot, 1)
    nets.unlink()
    async with kiosk(menu, state=state) as pilot:
        await pilot.wait(1)
        pilot.expect_text("No such file")
        write("Cafe\tc\nHome\th\nWork\tw\n", "nets")
        await pilot.wait(7)
        pilot.expect_text("Net Work")
        assert pilot.app.settings["net"] == "w"


async def test_a_condition_runs_only_while_its_menu_shows(kiosk, write, tmp_path):
    menu = """
        [menu.usb.title]
        type = "heading"
        label = "Stick"
        [menu.usb.eject]
        run = ["true"]
        hidden = ["sh", "-c", "touch asked; [ -e gone ]"]
    """
    async with kiosk(menu) as pilot:
        await pilot.wait(5)
        assert not (tmp_path / "asked").exists()
        await pilot.press()
        await pilot.wait(0.6)
        pilot.expect_text("- Stick -")
        pilot.expect_text("▶Eject")
        write("", "gone")
        await pilot.wait(3)
        assert "Eject" not in pilot.text


async def test_an_item_whose_condition_hangs_cannot_be_used(kiosk, tmp_path):
    menu = 'menu.go = { run = ["touch", "ran"], hidden = ["sleep", "600"], timeout = 3 }'
    async with kiosk(menu, patience=0.05) as pilot:
        await pilot.press()
        pilot.expect_text("Not available")
        await pilot.wait_for("timed out after 3 s", within=8)
    assert not (tmp_path / "ran").exists()


async def test_an_action_asks_for_its_value_and_backing_out_runs_nothing(kiosk, tmp_path):
    menu = """
        [menu.pour]
        ask = { type = "number", min = 50, max = 400, step = 50, unit = " ml" }
        run = ["sh", "-c", "echo $1 >> got", "sh", "{value}"]
    """
    async with kiosk(menu) as pilot:
        await pilot.press()
        pilot.expect_text("[50 ml]")
        await pilot.hold()
        await edit(pilot, 2)
        pilot.expect_text("Done")
    assert (tmp_path / "got").read_text() == "150\n"


async def test_hours_and_letters_reach_their_editors(kiosk):
    menu = """
        menu.wake = { type = "time", default = "19:30", hours = 12 }
        menu.song = { type = "choice", options = ["Abba", "Air", "Blur"], by_letter = true }
    """
    async with kiosk(menu) as pilot:
        pilot.expect_text("7:30 PM")
        await pilot.choose("Song", "B", "Blur")
        pilot.expect_text("Song Blur")


async def test_the_farewell_is_in_the_language_last_chosen(kiosk):
    async with kiosk(f'farewell = {{ en = "Closed", de = "Geschlossen" }}\n{BILINGUAL}') as pilot:
        await edit(pilot, 1)
        pilot.app.exit(pilot.app.farewell)
        await pilot.wait(1)
        pilot.expect_text("Geschlossen")


@pytest.mark.parametrize(("verdict", "runs"), [("exit 1", 2), ("exit 0", 1), ("exec sleep 600", 1)])
async def test_an_interlock_is_asked_again_just_before_its_action(kiosk, write, verdict, runs):
    write("exit 1", "interlock")
    log = write("", "log")
    menu = """
        [menu.spin]
        type = "action"
        run = ["sh", "-c", "echo ran >> log"]
        disabled = ["sh", "interlock"]
        every = 3600
    """
    async with kiosk(menu, patience=0.5) as pilot:
        for _ in range(2):
            await pilot.wait(5)
            await pilot.press()
            await pilot.wait(20)
            write(verdict, "interlock")
    assert log.read_text() == "ran\n" * runs


async def test_a_command_gets_values_that_fit_the_machine_though_they_are_out_of_sight(
    kiosk, write, tmp_path
):
    menu = """
        menu.go.run = ["sh", "-c", "echo $0 $1 >> got", "{far.out}", "{far.level}"]
        menu.far.out = { type = "choice", load = ["cat", "outs"] }
        menu.far.most = { type = "number", min = 0, max = 99, read = ["cat", "most"] }
        menu.far.level = { type = "number", min = 0, max = "{far.most}", default = 80 }
    """
    write("usb", "outs")
    async with kiosk(menu) as pilot:
        for out, most in ("usb", "50"), ("hdmi", "30"):
            write(out, "outs")
            write(most, "most")
            await pilot.wait(5)
            await pilot.press()
            await pilot.wait(5)
    assert (tmp_path / "got").read_text() == "usb 50\nhdmi 30\n"
