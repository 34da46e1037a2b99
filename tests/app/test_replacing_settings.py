"""The present value, a factory reset, a backup, and a key that has been renamed."""

import sys
import threading

import pytest

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Kind, Label, Menu, Number, PinEntry, Setting, Toggle
from tests.widgets.menu.helpers import pilot_for, store, stored

pytestmark = pytest.mark.asyncio


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.json"


def coffee(**sugar):
    return Menu(Number("Sugar", 0, 5, 1, key="sugar", **sugar), Toggle("Milk", key="milk"))


def heard_from(app, key, **options):
    async def hear(value):
        heard.append(value)

    heard = []
    app.settings.watch(key, hear, **options)
    return heard


@pytest.mark.parametrize(("values", "first"), [({}, 1), ({"sugar": 4}, 4), ({"sugar": 99}, 1)])
async def test_now_gives_what_the_item_shows_and_then_each_change(path, values, first):
    app = App(coffee())
    early = heard_from(app, "sugar", now=True)
    app.settings.watch("sugar", early.append, now=True)()
    async with Pilot(app, state=store(path, **values)) as pilot:
        late = heard_from(app, "sugar", now=True)
        app.settings["sugar"] = 2
        await pilot.settle()
        assert early == late == [first, 2]


async def test_now_waits_for_an_item_that_comes_later():
    app = App(Label("Home"))
    heard = heard_from(app, "heat", now=True)
    async with Pilot(app) as pilot:
        assert heard == []
        for _ in range(2):
            app.push(Menu(Number("Heat", 0, lambda: 60, 80, key="heat")))
            await pilot.settle()
        assert heard == [60]


async def test_a_reset_and_a_restore_show_are_heard_and_are_saved(path):
    changed, values = [], {"sugar": 4, "milk": True, "log": [1]}
    async with pilot_for(coffee(on_change=changed.append), state=store(path, **values)) as pilot:
        settings, heard = pilot.app.settings, heard_from(pilot.app, "sugar")
        backup = settings.copy()
        settings.reset()
        await pilot.wait(2)
        pilot.expect("▶Sugar         1", " Milk        off")
        assert stored(path) == {}
        await pilot.app.call(settings.replace, backup)
        await pilot.app.call(settings.replace, backup)
        await pilot.settle()
        pilot.expect("▶Sugar         4", " Milk         on")
    assert (heard, changed, stored(path)) == ([1, 4], [], values)


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        ({"sugar": 9}, "'sugar' is the key of 'Sugar': 9 is not from 0 to 5; no setting was"),
        ({"old": 9}, "'sugar' is the key"),
        ({"log": {1, 2}}, "'log' cannot be stored"),
        ({3: 1}, "key is text"),
    ],
)
async def test_one_refusal_changes_nothing(path, wrong, reason):
    async with pilot_for(coffee(was="old"), state=store(path, sugar=4)) as pilot:
        heard = heard_from(pilot.app, "milk")
        with pytest.raises((ValueError, TypeError), match=reason):
            pilot.app.settings.replace({"milk": True} | wrong)
        await pilot.settle()
        pilot.expect("▶Sugar         4", " Milk        off")
    assert (heard, stored(path)) == ([], {"sugar": 4})


async def test_a_misfit_that_is_stored_already_does_not_spoil_a_backup(path):
    async with pilot_for(coffee(), state=store(path, sugar=99)) as pilot:
        pilot.app.settings.replace(dict(pilot.app.settings) | {"milk": True})
    assert stored(path) == {"sugar": 99, "milk": True}


async def test_limits_are_those_of_the_new_values():
    class Below(Kind):
        def checked(self, value):
            if value > most.value:
                raise ValueError("too hot")
            return value

    most = Number("Most", 0, 99, 50, key="most")
    heat = Number("Heat", 0, lambda: most.value, key="heat")
    async with pilot_for(Menu(Setting("Own", 0, kind=Below(), key="own"), most)) as pilot:
        pilot.app.keep(heat)
        settings, heard = pilot.app.settings, heard_from(pilot.app, "heat")
        settings.replace(backup := {"own": 80, "heat": 85, "most": 90})
        assert dict(settings) == backup
        for wrong, reason in ({"own": 80, "most": 70}, "too hot"), ({"own": 1, "most": -1}, "Most"):
            with pytest.raises(ValueError, match=reason):
                settings.replace(wrong)
        await pilot.settle()
        pilot.expect("▶Own          80", " Most         90")
        settings.replace({"heat": 85, "most": 20})
        await pilot.settle()
        assert heard == [85, 20]


async def test_a_restore_is_not_undone_by_a_limit_that_was_being_asked():
    def most():
        if backups:  # As another thread might, between the reading of a value and of its limit.
            heat.app.settings.replace(backups.pop())
        return heat.app.settings.value_or("most", 99)

    backups = []
    async with pilot_for(Menu(heat := Number("Heat", 0, most, 80, key="heat"))) as pilot:
        backups.append({"most": 30, "heat": 10})
        assert heat.value <= 30
        await pilot.settle()
        pilot.expect("▶Heat         10", "")


async def test_another_thread_never_copies_half(path):
    settings = App(Label(""), state=path).settings
    sets = [{f"{name}{n}": mark for name in ("k", mark) for n in range(20)} for mark in "ab"]
    settings.replace(sets[0])

    def swap():
        for turn in range(100):
            settings.replace(sets[turn % 2])

    interval, thread = sys.getswitchinterval(), threading.Thread(target=swap)
    sys.setswitchinterval(1e-5)
    try:
        thread.start()
        while thread.is_alive():
            assert settings.copy() in sets
    finally:
        thread.join()
        sys.setswitchinterval(interval)


def locked(**options):
    return Menu(Label("Inside"), title="Service", pin=PinEntry("PIN", "0000", key="pin", **options))


async def test_a_reset_mends_a_lost_pin_but_keeps_the_wait(path):
    path.write_text('{"format": 1, "values": {"pin": "12')
    async with pilot_for(Menu(locked()), state=path) as pilot:
        await pilot.wait(10)
        await pilot.press()
        pilot.expect_text("Locked")
        await pilot.hold()
        pilot.app.settings.reset()
        await pilot.press()
        await pilot.keys(*"9999")
        pilot.app.settings.reset()
        await pilot.settle()
        pilot.expect_text("Wait")
        assert stored(path.with_name("s.json.tries"))
        await pilot.wait(3)
        await pilot.keys(*"0000")
        pilot.expect_text("Inside")


async def test_a_renamed_key_keeps_its_value_and_leaves_the_old_for_a_roll_back(path):
    store(path, oldest=2, old=4)
    for shown in "45":
        async with pilot_for(coffee(was=["old", "oldest"]), state=path) as pilot:
            pilot.expect(f"▶Sugar         {shown}", ...)
            pilot.app.settings["sugar"] = 5
    assert stored(path) == {"oldest": 2, "old": 4, "sugar": 5}


@pytest.mark.parametrize("forget", [lambda s: s.reset(), lambda s: s.pop("sugar")])
async def test_a_forgotten_value_stays_away_but_an_old_backup_restores(path, forget):
    async with pilot_for(coffee(was="old"), state=store(path, old=4)) as pilot:
        forget(pilot.app.settings)
    async with pilot_for(coffee(was="old"), state=path) as pilot:
        pilot.expect("▶Sugar         1", ...)
        pilot.app.settings.replace({"old": 3})
        await pilot.settle()
        pilot.expect("▶Sugar         3", ...)


async def test_an_old_value_that_does_not_fit_is_kept(path):
    async with pilot_for(coffee(was="old"), state=store(path, old=9)) as pilot:
        pilot.expect_text("Sugar was reset")
    assert stored(path)["old"] == 9


@pytest.mark.parametrize("values", ['"old": 1234}}', '"old": "12', '"old": "1111", "pin": "12'])
async def test_a_rename_is_no_way_past_a_spoilt_pin(path, values):
    path.write_text('{"format": 1, "values": {' + values)
    for _ in range(2):
        async with pilot_for(locked(was="old"), state=path) as pilot:
            await pilot.wait(10)
            pilot.expect_text("Locked")


async def test_a_limit_has_its_renamed_value_before_its_own_item_has_joined(path):
    most = Number("Most", 0, 99, 50, key="most", was="limit")
    menu = Menu(Number("Heat", 0, lambda: most.value, key="heat"), most)
    async with pilot_for(menu, state=store(path, heat=85, limit=90)) as pilot:
        pilot.expect("▶Heat         85", " Most         90")


async def test_the_old_value_is_that_of_the_file_of_the_run(path, tmp_path):
    app = App(menu := coffee(was="old"), state=store(tmp_path / "other.json", old=2))
    app.keep(menu)
    async with Pilot(app, state=store(path, old=4)):
        assert menu.items[0].value == 4


async def test_was_needs_an_old_key_and_a_new_one():
    for options in {"was": "a"}, {"was": "a", "key": "a"}:
        with pytest.raises(ValueError, match="give the new one as key="):
            Toggle("Milk", **options)
    with pytest.raises(TypeError, match="was of 'Milk' is its old key"):
        Toggle("Milk", key="a", was=1)
