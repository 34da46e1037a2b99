from datetime import datetime

import pytest

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import BigText, Clock, Label, ProgressBar, Spinner, Text, Ticker

pytestmark = pytest.mark.asyncio
SMALL = "pcf8574,size=16x2"


@pytest.mark.parametrize(
    "make",
    [
        *(Label, Ticker, Text, BigText, Spinner),
        lambda label: ProgressBar(label=label),
        lambda _: Clock("%A"),
    ],
)
async def test_words_change_with_the_language(make):
    app = App(make("Monday"), translations={"de": {"Monday": "Montag"}})
    async with Pilot(app, SMALL, now=datetime(2030, 1, 7, 12)) as pilot:
        pilot.expect_text("Monday")
        app.language = "de"
        await pilot.settle()
        pilot.expect_text("Montag")


@pytest.mark.parametrize(
    ("text", "restarts"),
    [("The rain in 9 big towns today", True), ("The snow in 10 big towns today", False)],
)
async def test_only_a_changed_figure_scrolls_on(text, restarts):
    ticker = Ticker("The snow in 9 big towns today")
    async with Pilot(App(ticker), SMALL) as pilot:
        await pilot.wait(3)
        ticker.text = text
        await pilot.settle()
        assert pilot.rows[0].startswith("The") == restarts
