import pytest

from lcdui.widgets import (
    Action,
    Choice,
    Column,
    IPEntry,
    Item,
    Label,
    Menu,
    Number,
    ProgressBar,
    Reading,
    Toggle,
)
from tests.widgets.menu.helpers import SIZES, actions, pilot_for

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize("size", SIZES)
async def test_hints_show_exactly_when_rows_are_out_of_view(size):
    labels = [f"Row{n}" for n in range(6)]
    last = Item("Secret", hidden=True)
    async with pilot_for(Menu(*actions(*labels), last), size) as pilot:
        for step, label in [
            *((1, each) for each in labels),
            *((-1, each) for each in labels[::-1]),
        ]:
            text = pilot.text
            assert f"▶{label}" in text
            assert ("▲" in text or "↕" in text) == ("Row0" not in text)
            assert ("▼" in text or "↕" in text) == ("Row5" not in text)
            await pilot.turn(step)


@pytest.mark.parametrize("size", SIZES)
async def test_the_value_stays_while_a_long_label_scrolls(size):
    label = "Temperature of the water in the upstairs tank, wanted"
    async with pilot_for(Menu(Number(label, 0, 99, 61, unit="°C"), Toggle("B")), size) as pilot:
        for _ in range(200):
            pilot.expect_text("61°C")
            if "wanted" in pilot.text:
                break
            await pilot.wait(0.25)
        pilot.expect_text("wanted")


async def test_an_unselected_long_label_is_cut_and_still():
    async with pilot_for(Menu(Toggle("A"), Toggle("Keep the water warm"))) as pilot:
        await pilot.wait(3)
        pilot.expect("▶A           off", " Keep the w… off")


async def test_a_long_value_takes_a_second_row_when_selected():
    async with pilot_for(Menu(Toggle("DHCP"), IPEntry("Gateway", "192.168.1.254"))) as pilot:
        pilot.expect("▶DHCP        off", " Ga… 192.168.1.…")
        await pilot.turn(1)
        pilot.expect("▶Gateway       ▲", "  192.168.1.254")


async def test_a_long_value_on_a_narrow_panel_leaves_the_hint():
    async with pilot_for(Menu(Reading("Song", "Blue in green"), Toggle("B")), "8x2") as pilot:
        pilot.expect("▶Song", "▼Blue in")


@pytest.mark.parametrize("size", SIZES)
async def test_the_knob_alone_goes_in_and_out(size):
    ran = []
    inner = Menu(*actions("Deep", ran=ran), title="Inner")
    menu = Menu(Toggle("First"), Menu(inner, title="Outer"))
    async with pilot_for(menu, size, knob=True) as pilot:
        await pilot.choose("Outer", "Inner", "Deep", "Back")
        pilot.expect_text("▶Inner")
        await pilot.hold()
        pilot.expect_text("▶Outer")
        await pilot.hold()
        pilot.expect_text("▶Outer")
    assert ran == ["Deep"]


async def test_a_keypad_alone_moves_types_and_goes_back():
    cup, grams = Choice("Cup", ["Small", "Large"]), Number("Grams", 0, 999)
    async with pilot_for(Menu(Toggle("Milk"), Menu(cup, grams, title="More"))) as pilot:
        await pilot.keys(*"8#", *"#8#", *"8#285#")
        pilot.expect(" Cup      Large", "▶Grams      285▼")
        await pilot.keys("*")
        pilot.expect(" Milk        off", "▶More          →")


async def test_a_title_shows_only_where_there_is_room():
    menu = Menu(Toggle("Milk"), title="Coffee")
    async with pilot_for(menu, "20x4") as pilot:
        pilot.expect("------ Coffee ------", "▶Milk            off")
    async with pilot_for(menu) as pilot:
        pilot.expect("▶Milk        off")


async def test_an_empty_submenu_says_so():
    async with pilot_for(Menu(Menu(title="Jobs"))) as pilot:
        await pilot.press()
        pilot.expect("    (empty)", "▶Back          ←")


async def test_a_disabled_item_is_marked_and_does_nothing():
    ran = []
    async with pilot_for(Menu(Action("Brew", lambda: ran.append(1), disabled=True))) as pilot:
        pilot.expect("▷(Brew)")
        await pilot.press()
        pilot.expect_text("Not available")
    assert not ran


async def test_idle_time_returns_to_the_top():
    menu = Menu(Toggle("First"), Menu(Toggle("Deep"), title="More"))
    async with pilot_for(menu, home_after=20) as pilot:
        await pilot.choose("More")
        await pilot.wait(21)
        pilot.expect("▶First       off", " More          →")


@pytest.mark.parametrize("ending", ["hold", "close", "idle"])
async def test_a_pushed_menu_starts_afresh_each_time(ending):
    sugar = Number("Sugar", 0, 5)
    menu = Menu(Toggle("Milk"), Menu(sugar, title="More"))
    async with pilot_for(Label("Home"), home_after=20) as pilot:
        screen = pilot.app.push(menu)
        await pilot.settle()
        await pilot.choose("More", "Sugar")
        await pilot.turn(2)
        if ending == "hold":
            for _ in range(3):
                await pilot.hold()
        elif ending == "close":
            screen.close()
        await pilot.wait(21 if ending == "idle" else 0)
        pilot.expect("Home")
        pilot.app.push(menu)
        await pilot.settle()
        pilot.expect("▶Milk       off", " More         →▼")
        await pilot.choose("More")
        pilot.expect("▶Sugar         0", " Back          ←")
        await pilot.choose("Back", "Back")
        pilot.expect("Home")


async def test_a_submenu_can_also_be_pushed():
    more = Menu(Toggle("Milk"), title="More")
    async with pilot_for(Menu(more)) as pilot:
        await pilot.hold()
        screen = pilot.app.push(more)
        await pilot.settle()
        await pilot.choose("Back")
        assert screen.closed
        await pilot.choose("More", "Back")
        pilot.expect("▶More          →")


async def test_a_menu_does_not_open_within_itself():
    menu = Menu(title="Loop")
    menu.items.append(menu)
    async with pilot_for(menu) as pilot:
        await pilot.press()
        pilot.expect("▶Loop          →")


async def test_items_stand_alone_in_a_column():
    sugar, address = Number("Sugar", 0, 5), IPEntry("IP")
    root = Column(Reading("Water", "61°C"), sugar, address)
    async with pilot_for(root, "20x4") as pilot:
        await pilot.press()
        await pilot.turn(2)
        await pilot.press()
        await pilot.choose("IP")
        await pilot.keys(*"10#")
        pilot.expect(" Water          61°C", " Sugar             2", "▶IP         10.0.0.0")


async def test_an_open_submenu_keeps_the_knob_from_its_neighbours():
    root = Column(Menu(Menu(Toggle("Deep"), title="More")), Toggle("Other"))
    async with pilot_for(root) as pilot:
        await pilot.press()
        await pilot.turn(5)
        pilot.expect("▶Back         ←▲", " Other       off")
        await pilot.press()
        await pilot.turn(1)
        pilot.expect(" More          →", "▶Other       off")


async def test_plain_widgets_are_rows_too():
    label = Label("Tank")
    async with pilot_for(Menu(label, ProgressBar(0.2), Toggle("Pump")), "16x4") as pilot:
        await pilot.press()
        await pilot.turn(1)
        label.text = "Tank 2"
        await pilot.settle()
        pilot.expect(" Tank 2", "▶███", " Pump        off")


async def test_pressing_a_plain_row_does_not_close_a_pushed_menu():
    async with pilot_for(Label("Home"), menu=Menu(Label("Tank"))) as pilot:
        await pilot.press()
        await pilot.press()
        pilot.expect("▶Tank", " Back          ←")


async def test_an_item_of_ones_own_and_one_that_fails():
    class Counter(Item):
        count = 0

        def summary(self):
            return str(self.count)

        def activate(self):
            self.count += 1

    class Broken(Item):
        def summary(self):
            raise RuntimeError("oops")

    async with pilot_for(Menu(Counter("Cups"), Broken("Bad"))) as pilot:
        await pilot.press()
        await pilot.turn(1)
        pilot.expect(" Cups          1", "Error: oops")


async def test_a_reading_is_taken_only_while_it_shows():
    calls = []
    reading = Reading("Count", lambda: calls.append(1) or len(calls), every=2)
    async with pilot_for(Menu(reading, Toggle("B")), "16x1") as pilot:
        await pilot.wait(4.5)
        pilot.expect("▶Count        3▼")
        await pilot.turn(1)
        await pilot.wait(9)
        assert len(calls) == 3
        reading.text = "off"
        await pilot.turn(-1)
        pilot.expect("▶Count      off▼")


async def test_live_readings_do_not_keep_the_panel_awake():
    ticks = iter(range(1000))
    milk = Toggle("Milk")
    async with pilot_for(Menu(milk, Reading("N", lambda: next(ticks))), sleep_after=5) as pilot:
        await pilot.wait(6)
        assert not pilot.panel.backlight
        await pilot.press()
        pilot.expect_text("▶Milk        off")


async def test_a_step_among_100000_items_costs_what_it_does_among_10():
    async def cost(count):
        reads = 0

        class Counted(Item):
            def __getattribute__(self, name):
                nonlocal reads
                reads += 1
                return super().__getattribute__(name)

        pool = [Counted(f"Row{n}") for n in range(10)]
        rest = [Counted("Far")] * (count - 10)
        async with pilot_for(Menu(*pool, *rest)) as pilot:
            await pilot.turn(2)
            reads = 0
            await pilot.turn(3)
            await pilot.press()
            pilot.expect_text("▶Row5")
            return reads

    assert 0 < await cost(100_000) == await cost(10)


@pytest.mark.parametrize(("count", "accelerates"), [(101, False), (2000, True)])
async def test_only_a_long_list_accelerates(count, accelerates):
    menu = Menu(*(Item(str(n)) for n in range(count)))
    async with pilot_for(menu, knob=True) as pilot:
        await pilot.turn(20, speed=40)
        reached = int(menu.selected.label)
        assert reached > 200 if accelerates else reached == 20
        await pilot.wait(1)
        await pilot.turn(-1)
        pilot.expect_text(f"▶{reached - 1} ")


async def test_mistakes_in_building_a_menu_are_named():
    async def condition():
        return True

    with pytest.raises(TypeError, match="title='Main'"):
        Menu("Main")
    with pytest.raises(TypeError, match=r"unpack the list with \*"):
        Menu([Toggle("A")])
    with pytest.raises(TypeError, match="is async"):
        Toggle("A", hidden=condition)
    with pytest.raises(TypeError, match="leave off the"):
        Menu(load=[])
