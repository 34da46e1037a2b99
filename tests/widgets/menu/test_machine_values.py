"""Values, limits and options that belong to the machine."""

import anyio
import pytest

from lcdui import Press, Turn
from lcdui.widgets import (
    Choice,
    Column,
    Heading,
    Label,
    Menu,
    MultiChoice,
    Number,
    Reading,
    Slider,
    TextEntry,
    Toggle,
)
from tests.widgets.menu.helpers import actions, pilot_for, store, stored

pytestmark = pytest.mark.asyncio


class Heater:
    target, reads, delay = 20, 0, 0.0

    async def read(self):
        self.reads += 1
        target = self.target
        await anyio.sleep(self.delay)
        return target

    async def set(self, target):
        await anyio.sleep(0.3)
        if target == 19:
            raise OSError("Too cold")
        self.target = min(target, 22)


@pytest.mark.parametrize("kind", [Number, Slider])
async def test_the_panel_shows_what_the_machine_took_and_stores_nothing(kind, tmp_path):
    heater, path = Heater(), tmp_path / "s.json"
    item = kind("Heat", 0, 50, source=heater.read, on_change=heater.set, key="heat", every=60)
    async with pilot_for(Menu(item), state=path) as pilot:
        for turns, taken in (-1, " 20"), (5, " 22"):
            await pilot.press()
            await pilot.turn(turns)
            await pilot.press()
            assert pilot.rows[0].endswith(f" {20 + turns}")
            await pilot.wait(4)
            assert pilot.rows[0].endswith(taken)
    assert not path.exists()


async def test_it_is_read_only_while_it_shows_even_beyond_its_limits():
    heater = Heater()
    async with pilot_for(Menu(*actions(*"AB"), Number("Heat", 0, 50, source=heater.read))) as pilot:
        await pilot.wait(3)
        assert heater.reads == 0
        await pilot.select("Heat")
        heater.target = 70
        await pilot.wait(1)
        pilot.expect(..., "▶Heat        70")


async def test_a_reading_that_was_under_way_does_not_undo_a_change():
    heater = Heater()
    item = Number("Heat", 0, 50, source=heater.read, on_change=heater.set)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(1)
        heater.delay = 0.9
        await pilot.wait(1)
        await pilot.press()
        for _ in range(30):
            pilot.expect("▶Heat         21")
            await pilot.wait(0.1)


async def test_what_cannot_be_read_cannot_be_changed():
    told = []
    async with pilot_for(
        Menu(Toggle("Pump", source=lambda: 1 / 0, on_change=told.append))
    ) as pilot:
        await pilot.wait(4)
        pilot.expect("▶Pump          ?")
        await pilot.press()
        pilot.expect_text("Not available")
    assert not told


async def test_cancelling_a_live_edit_sends_the_machine_back():
    heater = Heater()
    item = Number("Heat", 0, 50, source=heater.read, on_change=heater.set, live=True)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(2)
        await pilot.wait(2)
        assert heater.target == 22
        await pilot.hold()
        await pilot.wait(2)
        assert heater.target == 20


@pytest.mark.parametrize("how", ["function", "assigned"])
async def test_a_value_moves_with_its_limit_and_stays_there(how, tmp_path):
    path, most = store(tmp_path / "s.json", heat=80), [100]
    heat = Number("Heat", 0, (lambda: most[0]) if how == "function" else 100, key="heat")
    async with pilot_for(Menu(heat), state=path) as pilot:
        for most[0] in (50, 51):
            if how == "assigned":
                heat.max = most[0]
            await pilot.wait(0.6)
            pilot.expect("▶Heat         50")
        await pilot.press()
        await pilot.turn(3)
        await pilot.press()
    assert stored(path) == {"heat": 51}


async def test_a_limit_may_name_an_item_that_comes_later_and_may_fail(caplog):
    low = Number("Low", 0, lambda: 100 // high.value and high.value, 8)
    high = Number("High", 0, 9, 5)
    async with pilot_for(Menu(low, high)) as pilot:
        pilot.expect("▶Low           5", ...)
        high.value = 0
        await pilot.wait(5)
        pilot.expect("▶Low           5", ...)
    assert caplog.text.count("a callback failed") == 1


@pytest.mark.parametrize("how", ["function", "assigned"])
async def test_a_choice_keeps_its_option_while_that_is_there(how, tmp_path):
    options, path = ["a", "b", "c"], store(tmp_path / "s.json", one="b", many=["b", "c"])
    given = (lambda: options) if how == "function" else options
    one, many = Choice("One", given, key="one"), MultiChoice("Many", given, key="many")
    async with pilot_for(Menu(one, many), state=path) as pilot:
        for options[:], shown in (
            (["x", "c", "b"], ["b", "2/3"]),
            ([], ["b", "2/0"]),
            (["x", "c"], ["c", "1/2"]),
            (["b", "x", "c"], ["b", "2/3"]),
            (["c"], ["c", "1/1"]),
        ):
            if how == "assigned":
                one.options = many.options = options
            await pilot.wait(0.6)
            assert [row.split()[-1] for row in pilot.rows] == shown
    assert stored(path) == {"one": "b", "many": ["b", "c"]}


def not_two(value):
    if value in (2, "2"):
        raise ValueError("Not 2")


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("kind", [Number, Slider])
async def test_a_refusal_shows_its_reason_and_the_editor_stays_open(kind, live):
    told = []
    item = kind("N", 0, 9, 1, validate=not_two, on_change=told.append, live=live)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(1)
        await pilot.press()
        pilot.expect_text("Not 2")
        await pilot.turn(1)
        await pilot.press()
    assert (item.value, told) == (3, [3])


async def test_refused_text_is_not_lost():
    name = TextEntry("Name", validate=not_two)
    async with pilot_for(Menu(name)) as pilot:
        await pilot.press()
        await pilot.keys(*"2#")
        pilot.expect_text("Not 2")
        await pilot.keys(*"1#")
    assert name.value == "21"


@pytest.mark.parametrize(
    ("format", "value", "shown"),
    [
        ("{:.1f} bar", 2, "2.0 bar"),
        (lambda value: value or "Off", 0, "Off"),
        ("duration", 90, "1:30"),
        ("duration", 3723, "1:02:03"),
        ("duration", -5, "-0:05"),
    ],
)
async def test_formats(format, value, shown):
    menu = Menu(Number("N", -9, 9999, value, format=format), Reading("R", value, format=format))
    async with pilot_for(menu) as pilot:
        pilot.expect(f"▶N{shown:>14}", f" R{shown:>14}")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"format": "%.1f"}, "no place for the value"),
        ({"format": "{:.1q}"}, "does not suit 0"),
        ({"format": 3}, "cannot be 3"),
        ({"source": 3}, "source of 'N' must be a function"),
        ({"source": int, "every": 0}, "every of 'N' is a time"),
        ({"validate": lambda: None}, "gets the new value"),
        ({"validate": Heater().set}, "is async"),
        ({"max": Toggle("T")}, "is a widget"),
    ],
)
async def test_mistakes_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Number("N", **{"min": 0, "max": 9, **options})


async def test_numbers_choices_and_menus_wrap():
    angle, side = Number("Angle", 0, 10, step=4, wrap=True), Choice("Side", [*"LR"], wrap=True)
    async with pilot_for(Menu(angle, side, wrap=True)) as pilot:
        await pilot.press()
        for turn, shown in (-1, 10), (-1, 8), (2, 0):
            await pilot.turn(turn)
            pilot.expect_text(f"[{shown}]")
        await pilot.press()
        await pilot.turn(-1)
        await pilot.press()
        await pilot.turn(3)
        pilot.expect_text("[R]")


async def test_a_jog_does_not_accelerate():
    async with pilot_for(Menu(Number("X", 0, 200, step=0.1, accelerate=False))) as pilot:
        await pilot.press()
        await pilot.turn(20, speed=40)
        pilot.expect_text("[2.0]")


async def test_the_cursor_passes_over_a_heading_which_comes_with_its_row():
    a, b, c = actions(*"ABC")
    async with pilot_for(Menu(Heading("Hot"), a, Heading("Cold"), b, c)) as pilot:
        pilot.expect("----- Hot -----", "▶A             ▼")
        await pilot.turn(2)
        pilot.expect(" B             ▲", "▶C")
        await pilot.turn(-1)
        pilot.expect("---- Cold -----▲", "▶B             ▼")
        await pilot.turn(-3)
        pilot.expect("----- Hot -----", "▶A             ▼")


async def test_a_thousand_stations_by_first_letter():
    ran, names = [], [f"{letter}{n}" for letter in "AÉMZ7" for n in range(200)]
    menu = Menu(title="Radio", load=lambda: actions(*names, ran=ran), by_letter=True)
    async with pilot_for(Menu(menu), "20x4") as pilot:
        await pilot.press()
        assert [row[:2] for row in pilot.rows[1:]] == ["▶A", " E", " M"]
        await pilot.choose("E", "É2")
        await pilot.hold()
        await pilot.keys("z")
        await pilot.choose("Z", "Z0")
    assert ran == ["É2", "Z0"]


async def test_with_no_way_back_everything_comes_round():
    menu = Menu(Number("N", 0, 1), Toggle("T"))
    async with pilot_for(Column(menu, Toggle("Last")), "20x4") as pilot:
        for expected in ("▶T", "▶Last", "▶N"):
            pilot.app.post(Turn(1, wrap=True))
            await pilot.settle()
            pilot.expect_text(expected)


async def test_the_end_of_an_address_shows_on_a_status_screen():
    async with pilot_for(Column(Label("Pump"), Reading("IP", "10.100.200.250"))) as pilot:
        await pilot.wait_for(".200.250", within=3)


async def test_a_scrolling_label_keeps_clear_of_its_value():
    async with pilot_for(Menu(Toggle("Keep the kettle warm"))) as pilot:
        pilot.expect("▶Keep the k  off")


async def test_a_foreseen_failure_of_a_source_is_told_once_with_no_traceback(caplog):
    def read():
        raise OSError("no answer")

    async with pilot_for(Menu(Toggle("Pump", source=read))) as pilot:
        await pilot.wait(0.5)
        pilot.expect_text("Pump: ")
        await pilot.wait(9)
        assert pilot.text.split() == ["▶Pump", "?"]
    (record,) = caplog.records
    assert "no answer" in record.getMessage()
    assert not record.exc_info


async def test_a_change_reaches_a_machine_that_has_moved_since_it_was_read():
    heater = Heater()
    item = Number("Heat", 0, 50, source=heater.read, on_change=heater.set, every=60)
    async with pilot_for(Menu(item)) as pilot:
        heater.target = 5
        item.change(20)
        await pilot.wait(1)
    assert heater.target == 20


async def test_a_limit_waits_for_the_setting_that_it_is_read_from(tmp_path):
    heater, path = Heater(), store(tmp_path / "s.json", low=15)
    heater.delay = 2
    top = Number("Top", 0, 50, source=heater.read)
    async with pilot_for(Menu(Number("Low", 0, lambda: top.value, key="low")), state=path) as pilot:
        await pilot.wait(3)
        pilot.expect("▶Low          15")
        heater.target = 12
        await pilot.wait(7)
        pilot.expect("▶Low          12")


async def test_a_change_from_elsewhere_ends_the_steps_of_a_live_edit():
    told = []
    item = Number("X", 0, 50, 10, live=True, on_change=told.append)
    async with pilot_for(Menu(item)) as pilot:
        await pilot.press()
        await pilot.turn(3)
        item.change(0)
        await pilot.press()
    assert (item.value, told[-1]) == (0, 0)


async def test_turning_down_never_takes_the_machine_up():
    told = []
    async with pilot_for(Menu(Number("N", 40, 80, source=int, on_change=told.append))) as pilot:
        for turn in (-1, 1):
            await pilot.press()
            await pilot.turn(turn)
            await pilot.press()
    assert told == [40]


async def test_options_from_a_set_follow_it_and_none_cannot_be_edited():
    names = {"a"}
    async with pilot_for(Menu(Choice("It", lambda: names))) as pilot:
        names.clear()
        await pilot.press()
        pilot.expect_text("Not available")
        names.add("b")
        await pilot.wait(3)
        pilot.expect("▶It            b")


async def test_a_bound_knob_passes_refused_values_and_a_bound_button_goes_round():
    number, band = Number("N", 0, 9, 1, validate=not_two), Choice("Band", ["FM", "AM"], "AM")
    async with pilot_for(Label()) as pilot:
        for name, item, event in ("n", number, Turn(1)), ("band", band, Press()):
            pilot.app.bind(name, item)
            pilot.app.post(event, input=name)
        await pilot.settle()
    assert (number.value, band.value) == (3, "FM")


async def test_a_choice_by_letter_opens_at_its_option():
    station = Choice("It", ["Alpha", "Zebra", "Zulu"], "Zulu", by_letter=True)
    async with pilot_for(Menu(station)) as pilot:
        for expected in ("▶Z", "▶Zulu", "▶It         Zulu"):
            await pilot.press()
            pilot.expect_text(expected)
