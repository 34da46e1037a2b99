"""Debian's LCDd drives the models, so that they are not only our own reading of each protocol."""

import asyncio

import pytest

from tests.benchmark.serial import lcdd_bytes, our_bytes
from tests.serial.kinds import KINDS
from tests.serial.rig import lcdd, terminal, until

MATRIX = {"4_1": "Enter", "4_2": "Up", "4_3": "Down", "4_4": "Escape", "5_2": "Left"}
SIX = {name: name.title() for name in ("up", "down", "left", "right", "enter")} | {"exit": "Escape"}
KEYS = {  # LCDd's name for each of ours.
    "matrix-orbital": {"b": "Up", "h": "Down", "e": "Enter", "d": "Escape"},
    "los-panel": MATRIX,
    "ezio": {name: name.title() for name in ("up", "down", "enter", "escape")},
    "cfa533": SIX,
    "cfa631": {
        "upper-left": "Up",
        "lower-left": "Down",
        "upper-right": "Enter",
        "lower-right": "Escape",
    },
    "cfa633": SIX,
    "cfa635": SIX,
    "qnap": {"enter": "Enter", "select": "Down"},
}
MAPS = {
    "[MtxOrb]": [f"KeyMap_{key.upper()}={job}" for key, job in KEYS["matrix-orbital"].items()],
    "[hd44780]": ["Keypad=yes", *(f"KeyMatrix_{key}={job}" for key, job in MATRIX.items())],
}


async def it_shows_the_text_with_no_fewer_bytes(kind, program, folder):
    theirs, ours = await lcdd_bytes(kind, program, folder), await our_bytes(kind)
    assert {name: (ours[name], most) for name, most in theirs.items() if ours[name] > most} == {}, (
        kind
    )


async def it_agrees_about_keys_and_glyphs(kind, program, folder):
    keypad = MAPS.get(kind.lcdd.split()[0], ()) if kind.spec in KEYS else ()
    section = "\n".join([kind.lcdd, *keypad])
    with terminal(kind.spec, folder) as far_end:
        async with lcdd(program, section, far_end) as client:
            client.say("client_add_key Up Down Left Right Enter Escape")
            await client.show(["Hi"])
            for name, its_name in KEYS.get(kind.spec, {}).items():
                far_end.model.key(name, True)
                if kind.spec != "ezio":  # That is polled, so a key must be held until it is seen.
                    far_end.model.key(name, False)
                await until(lambda wanted=its_name: wanted in client.reported(), client.reported)
                far_end.model.key(name, False)
            if far_end.panel.spec.abilities().glyphs:
                client.say("widget_add s bar hbar", "widget_set s bar 1 2 4")
                await until(lambda: far_end.panel.glass.dots(0, 1)[:7] == bytes([0b11110] * 7))
        assert far_end.panel.violations == [], kind


@pytest.mark.asyncio
@pytest.mark.parametrize(
    "check", [it_shows_the_text_with_no_fewer_bytes, it_agrees_about_keys_and_glyphs]
)
async def test_every_kind(check, require_tool, tmp_path):
    """All at once, since LCDd takes two seconds to start on most of them."""
    async with asyncio.TaskGroup() as tasks:
        for kind in (kind for kind in KINDS if kind.lcdd):
            (folder := tmp_path / kind.spec).mkdir()
            tasks.create_task(check(kind, require_tool("LCDd"), folder))
