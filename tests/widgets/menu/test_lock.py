import pytest

from lcdui.widgets import Action, Label, Menu, PinEntry, Toggle
from tests.widgets.menu.helpers import actions, pilot_for, spell, store

pytestmark = pytest.mark.asyncio


def locked(pin="12", ran=None, **options):
    return Menu(*actions("Wipe", ran=ran), title="Admin", pin=pin, **options)


def is_asking(pilot):
    return "PIN" in pilot.text and "[0]" in pilot.text and "Wipe" not in pilot.text


@pytest.mark.parametrize("size", ["8x2", "16x1", "16x2", "20x4"])
async def test_the_knob_alone_unlocks_and_leaving_locks(size):
    async with pilot_for(Menu(locked()), size, knob=True) as pilot:
        pilot.expect_text("🔒")
        await pilot.press()
        await spell(pilot, "5", "Del", "1", "2")
        pilot.expect_text("▶Wipe")
        await pilot.choose("Back", "Admin")
        assert is_asking(pilot)
        await spell(pilot, "Cancel")
        pilot.expect_text("▶Admin")


@pytest.mark.parametrize("made_afresh", [False, True])
async def test_the_delay_grows_and_leaving_does_not_reset_it(made_afresh):
    outer = (
        Menu(title="Out", load=lambda: [locked()]) if made_afresh else Menu(locked(), title="Out")
    )
    async with pilot_for(Menu(outer)) as pilot:
        await pilot.choose("Out", "Admin")
        for delay in (2, 4, 8):
            await pilot.keys(*"99")
            pilot.expect_text(f"Wait {delay}s")
            await pilot.choose("Back", "Back", "Out", "Admin")
            await pilot.keys(*"11")
            pilot.expect_text("Wait")
            await pilot.wait(delay)
            assert is_asking(pilot)
        await pilot.keys(*"12")
        await pilot.choose("Back", "Admin")
        await pilot.keys(*"99")
        pilot.expect_text("Wait 2s")


async def test_the_right_pin_is_no_use_during_the_delay():
    async with pilot_for(locked("13")) as pilot:
        await pilot.keys(*"9913")
        await pilot.wait(1.1)
        pilot.expect_text("Wait 1s")
        await pilot.wait(1)
        assert is_asking(pilot)


@pytest.mark.parametrize("place", ["root", "menu", "pushed", "submenu"])
@pytest.mark.parametrize("idle", ["home_after", "sleep_after"])
async def test_it_is_locked_wherever_it_is_and_again_after_idle_time(place, idle):
    admin = locked()
    root = {"root": admin, "submenu": Menu(admin)}.get(place, Label("Home"))
    times = {"home_after": None, idle: 5}

    async def enter():
        if place == "pushed":
            pilot.app.push(admin)
        elif place != "root" and not is_asking(pilot):
            await pilot.press()
        await pilot.settle()
        assert is_asking(pilot)

    async with pilot_for(root, menu=admin if place == "menu" else None, **times) as pilot:
        await enter()
        await pilot.keys(*"12")
        pilot.expect_text("▶Wipe")
        await pilot.wait(6)
        pilot.app.wake()
        await pilot.settle()
        await enter()


async def test_closing_its_screen_replacing_it_or_restarting_locks_it():
    admin = locked()
    async with pilot_for(Label("Home")) as pilot:
        for _ in range(2):
            screen = pilot.app.push(admin)
            await pilot.settle()
            assert is_asking(pilot)
            await pilot.keys(*"12")
            screen.close()
        for _ in range(2):
            pilot.app.root = Label("Home")
            await pilot.settle()
            pilot.app.root = admin
            await pilot.settle()
            assert is_asking(pilot)
            await pilot.keys(*"12")
        pilot.expect_text("Wipe")
    async with type(pilot)(pilot.app) as pilot:
        assert is_asking(pilot)


async def test_an_alert_or_a_question_does_not_lock_it():
    async with pilot_for(
        Menu(Menu(Action("Wipe", print, confirm=True), title="A", pin="1"))
    ) as pilot:
        await pilot.press()
        await pilot.keys("1")
        await pilot.press()
        pilot.app.alert("Hot", seconds=2)
        await pilot.wait(4)
        await pilot.choose("No")
        pilot.expect_text("▶Wipe")


async def test_a_hash_after_the_last_digit_presses_nothing():
    ran = []
    async with pilot_for(Menu(locked(ran=ran))) as pilot:
        await pilot.press()
        await pilot.keys(*"99#")
        pilot.expect_text("Wait")
        await pilot.wait(2)
        await pilot.keys(*"12#")
        pilot.expect_text("▶Wipe")
    assert not ran


async def test_a_pin_entry_gives_its_stored_value_even_if_it_is_in_no_menu(tmp_path):
    pin = PinEntry("PIN", "0000", key="pin")
    async with pilot_for(locked(pin), state=store(tmp_path / "s.json", pin="4711")) as pilot:
        await pilot.keys(*"0000")
        await pilot.wait(2)
        assert is_asking(pilot)
        await pilot.keys(*"4711")
        pilot.expect_text("Wipe")


async def test_an_empty_pin_entry_locks_nothing_until_it_is_set():
    pin = PinEntry("New PIN", length=2)
    async with pilot_for(Menu(Menu(pin, title="Admin", pin=pin))) as pilot:
        await pilot.choose("Admin", "New PIN")
        await pilot.keys(*"34#")
        await pilot.choose("Back", "Admin")
        assert is_asking(pilot)
        await pilot.keys(*"34")
        pilot.expect_text("▶New PIN")


@pytest.mark.parametrize("first", [None, 12, "ab", KeyError("PIN")])
async def test_a_pin_function_that_fails_keeps_it_shut(first, caplog):
    answers = [first]

    def pin():
        if isinstance(answers[-1], Exception):
            raise answers[-1]
        return answers[-1]

    async with pilot_for(Menu(locked(pin))) as pilot:
        await pilot.press()
        await pilot.wait(9)
        pilot.expect_text("Locked")
        answers.append("12")
        await pilot.choose("Retry")
        await pilot.keys(*"12")
        pilot.expect_text("Wipe")
    assert "a callback failed" in caplog.text


async def test_nothing_is_loaded_before_the_pin():
    calls = []
    async with pilot_for(locked(load=lambda: calls.append(1) or [Toggle("Late")])) as pilot:
        assert not calls
        await pilot.keys(*"12")
        pilot.expect("▶Wipe", " Late        off")


async def test_the_delay_outlasts_a_restart_and_gives_no_pin_away(tmp_path):
    state, tries = tmp_path / "s.json", tmp_path / "s.json.tries"
    async with pilot_for(locked("4711"), state=state) as pilot:
        await pilot.keys(*"4711")
    assert not list(tmp_path.iterdir())
    async with pilot_for(locked("4711"), state=state) as pilot:
        await pilot.keys(*"0000")
        assert "delay" in tries.read_text()
        assert "4711" not in tries.read_text()
        assert not list(pilot.app.settings)
    async with pilot_for(locked("4711"), state=state) as pilot:
        pilot.expect_text("Wait 2s")
        await pilot.wait(3)
    async with pilot_for(locked("4711"), state=state) as pilot:
        await pilot.keys(*"0000")
        pilot.expect_text("Wait 4s")
        await pilot.wait(4)
        await pilot.keys(*"4711")
        pilot.expect_text("Wipe")
        assert "delay" not in tries.read_text()


async def test_a_try_with_no_pad_on_the_glass_shares_the_delay():
    admin = locked()
    async with pilot_for(Menu(admin)) as pilot:
        lock = admin._lock
        assert [await lock.try_pin(pin) for pin in ("12", "é", "12")] == [True, False, False]
        assert lock.seconds_to_wait() == 2
        await pilot.press()
        pilot.expect_text("Wait 2s")
