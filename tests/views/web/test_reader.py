"""What a screen reader is told, on a clock that the test owns."""

import pytest

from tests.views.web.serving import serving_display

pytestmark = pytest.mark.asyncio(loop_scope="module")

START = """async () => {
    const { Reader } = await import("./static/reader.js");
    window.spoken = [];
    const speech = { set textContent(words) { spoken.push(words); } };
    window.reader = new Reader(document.createElement("div"), speech);
}"""
PLAY = """(script) => {
    for (const [seconds, rows] of script) {
        setTimeout(() => (rows ? reader.show(rows) : reader.expectAnswer()), seconds * 1000);
    }
}"""
INPUT = None
NEWS = "Fresh coffee all day    "


def ticker(laps, *below):
    """It rests for four seconds at the start of each lap."""
    script, now = [], 0
    for step in range(laps * len(NEWS) + 1):
        offset = step % len(NEWS)
        script.append((now, [(NEWS * 2)[offset : offset + 12], *below]))
        now += 0.3 if offset else 4
    return script


async def test_answers_and_news_are_spoken_but_movement_is_not(visit):
    async with serving_display() as served:
        page = await visit(served.url, own_clock=True)

    async def spoken(script):
        await page.evaluate(START)
        await page.evaluate(PLAY, script)
        await page.clock.run_for(round(script[-1][0] + 15) * 1000)
        return await page.evaluate("spoken")

    assert await spoken(ticker(3, ">Tea")) == ["Fresh coffee, >Tea"]

    before, after = ticker(1, ">Tea")[:6], ticker(1, ">Milk   off")[6:]
    script = [*before, (after[0][0] - 0.05, INPUT), *after]
    assert await spoken(script) == ["Fresh coffee, >Tea", ">Milk off"]

    spin = [(1 + n / 10, each) for n in range(1, 9) for each in (INPUT, [f"Sugar {n}"])]
    assert await spoken([(0, ["Sugar 0"]), *spin]) == ["Sugar 0", "Sugar 8"]

    past_the_end = [(0, ["Tea"]), (1, INPUT), (1.1, ["Milk"]), (1.2, INPUT), (2, ["Done"])]
    assert await spoken(past_the_end) == ["Tea", "Milk", "Done"]

    clock = [(n, ["Boiler", f"12:00:{n:02}"]) for n in range(20)]
    alarm = [(20, ["Too hot", "12:00:19"]), (20.05, ["Too hot", "95°C"])]
    assert await spoken(clock + alarm) == ["Boiler, 12:00:00", "Too hot, 95°C"]
