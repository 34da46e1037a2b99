import pytest

from lcdui.widgets import (
    Label,
    Row,
    Spinner,
)
from tests.widgets.panels import showing

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(
    ("label", "row"),
    [
        (Label("Tea"), "Tea"),
        (Label("Tea", align="center"), "      Tea"),
        (Label(61.5, align="right"), "            61.5"),
        (Label(None), ""),
        (Label("Sixteen letters!"), "Sixteen letters!"),
        (Label("Seventeen letters"), "Seventeen lette…"),
        (Label("Seventeen letters", ellipsis=False, align="right"), "Seventeen letter"),
        (Label("x" * 1_000_000), "x" * 15 + "…"),
    ],
)
async def test_text_is_aligned_and_cut(label, row):
    async with showing(label) as pilot:
        pilot.expect(row)


async def test_shorter_text_leaves_nothing_behind():
    label = Label("Boiler room\r\nis warm")
    async with showing(label) as pilot:
        pilot.expect("Boiler room", "is warm")
        label.text = "Off"
        await pilot.settle()
        pilot.expect("Off", "")


async def test_a_misspelt_alignment_gets_a_suggestion():
    with pytest.raises(ValueError, match="center"):
        Label("Tea", align="centre")


async def test_a_spinner_turns_beside_its_label():
    async with showing(Row(Spinner(), Spinner("Joining"), gap=1)) as pilot:
        seen = set()
        for _ in range(20):
            seen.add(pilot.rows[0].rstrip())
            await pilot.wait(0.1)
    assert seen == {f"{wheel} {wheel} Joining" for wheel in "◴◷◶◵"}
