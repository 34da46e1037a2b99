"""Real commands, mangled at random, among turns of the knob."""

import logging
import random
from pathlib import Path

import pytest

from lcdui import Back, Hold, Key, Press, Turn
from lcdui.apps.lcdproc._commands import execute
from lcdui.apps.lcdproc._hub import Hub
from lcdui.apps.lcdproc._model import Client
from tests.apps.lcdproc.harness import serving

COMMANDS = Path(__file__).with_name("commands.txt").read_bytes().splitlines()
WORDS = sorted({word for line in COMMANDS for word in line.split()})
NUMBERS = [b"0", b"1", b"2", b"7", b"-1", b"-9", b"300", b"99999999999"]
ODD = [b"\xff\xfe", "\U000f0000é".encode(), b"x" * 2000, b"\0", b"\\", b'"', b"{", b"\\n"]
EVENTS = [Turn(1), Turn(1), Turn(-2), Turn(3, 40), Press(), Press(), Hold(), Back(), Key("1")]


def mangled(chance, line):
    words = line.split()
    for place, word in enumerate(words[1:], 1):
        if word.lstrip(b"-").isdigit() and chance.random() < 0.5:
            words[place] = chance.choice(NUMBERS)
        elif chance.random() < 0.04:
            words[place] = chance.choice(chance.choice([WORDS, ODD]))
    return b" ".join(words)


@pytest.mark.parametrize("seed", range(10))
def test_every_line_is_answered_and_a_client_leaves_nothing_behind(seed):
    chance, hub, heard = random.Random(seed), Hub(lambda: (20, 4), charset=None, duration=32), []
    hub.clients += [Client(heard.append), Client(heard.append)]
    for line in COMMANDS * 3:
        noise = b"x" + chance.randbytes(chance.randrange(40)).replace(b"\n", b"")
        for client in hub.clients:
            for each in (mangled(chance, line), noise):
                heard.clear()
                execute(hub, client, each)
                assert heard, each
        hub.rotation.settle(visible=True)
    for client in list(hub.clients):
        hub.drop(client)
    assert (hub.rotation.screens, hub.rotation.current) == ([], None)
    assert (hub.menu.top.items, hub.menu.active, hub.menu.main) == ([], None, None)


@pytest.mark.asyncio
@pytest.mark.parametrize(("seed", "size"), [(0, "20x4"), (1, "16x2"), (2, "8x1"), (3, "8x2")])
async def test_nothing_fails_to_paint_or_to_take_input(seed, size, caplog):
    chance = random.Random(seed)
    lines = [line for line in COMMANDS if not line.startswith((b"test_func", b"menu_del"))]
    async with serving(size) as pilot:
        peer = await pilot.connect()
        for start in range(0, len(lines), 3):
            await peer.ask(*(mangled(chance, line) for line in lines[start : start + 3]))
            for event in chance.choices(EVENTS, k=3):
                pilot.app.post(event)
            await pilot.wait(0.1)
        assert await peer.ask("noop") == ["noop complete"]
    assert [record for record in caplog.records if record.levelno >= logging.ERROR] == []
