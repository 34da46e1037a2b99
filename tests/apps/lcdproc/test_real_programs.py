"""LCDproc's own clients and pylcddc against this server, and LCDd beside it."""

import asyncio
import getpass
import re
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.apps.lcdproc.harness import END, serving, until

pytestmark = pytest.mark.asyncio

COMMANDS = Path(__file__).with_name("commands.txt").read_text().splitlines()


@contextmanager
def running(*command):
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(list(map(str, command)), **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def lcdd(require_tool, tmp_path):
    """The port of an LCDd that has a 20x4 text display."""
    program = Path(require_tool("LCDd"))
    drivers = next(program.parent.parent.glob("lib/*/lcdproc"))
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    config = tmp_path / "LCDd.conf"
    config.write_text(
        f"[server]\nDriverPath={drivers}/\nDriver=text\nBind=127.0.0.1\nPort={port}\n"
        f"User={getpass.getuser()}\nForeground=yes\nReportToSyslog=no\n[text]\nSize=20x4\n"
    )
    with running(program, "-c", config) as process:
        while True:
            assert process.poll() is None, "LCDd did not start"
            try:
                socket.create_connection(("127.0.0.1", port)).close()
                break
            except ConnectionRefusedError:
                time.sleep(0.02)
        yield port


def converse(port):
    """Each command with all that it caused, but for the events that depend on the time."""
    answers = []
    with socket.create_connection(("127.0.0.1", port), 20) as link, link.makefile("rb") as stream:

        def line():
            data = stream.readline()
            assert data, f"the server hung up after {answers[-1:]}"
            return data.decode().removesuffix("\n")

        for start in range(0, len(COMMANDS), 10):  # LCDd loses a line that a read splits.
            batch = COMMANDS[start : start + 10]
            link.sendall("".join(f"{command}\ntest_func END\n" for command in batch).encode())
            for command in batch:
                replies = list(iter(line, END))[:-1]
                timed = ("listen ", "ignore ")
                answers.append((command, [each for each in replies if not each.startswith(timed)]))
    return answers


async def test_replies_are_those_of_lcdd(lcdd):
    theirs = converse(lcdd)
    async with serving() as pilot:
        ours = await asyncio.to_thread(converse, pilot.port)
    assert ours == theirs


@pytest.mark.parametrize(
    ("screen", "pattern"),
    [
        ("C", r"██ CPU.*\nUsr +[\d.]+%.*\n.*Idle? +[\d.]+%"),
        ("M", r"Totl.*\n.*Free"),
        ("K", r"(.*▋.*\n){3}.*▋"),  # The big clock.
    ],
)
async def test_lcdproc(screen, pattern, require_tool, tmp_path):
    config = tmp_path / "lcdproc.conf"
    config.write_text("[lcdproc]\nReportToSyslog=false\n")
    async with serving() as pilot:
        flags = "-c", config, "-f", "-s", "127.0.0.1", "-p", pilot.port
        with running(require_tool("lcdproc"), *flags, screen):
            await until(pilot, lambda: re.search(pattern, pilot.text), step=0.01)
        await until(pilot, lambda: "No clients" in pilot.text)


async def test_lcdexec(require_tool, tmp_path):
    config, result = tmp_path / "lcdexec.conf", tmp_path / "result"
    config.write_text(
        "[lcdexec]\nReportToSyslog=false\nShell=/bin/sh\nDisplayName=Tools\n"
        "[MainMenu]\nEntry=Tea\nEntry=Boil\n"
        "[Tea]\nExec=true\nParameter=Cups\nParameter=Milk\n"
        "[Cups]\nType=Slider\nValue=2\nMinValue=1\nMaxValue=6\n"
        "[Milk]\nType=Checkbox\nValue=on\n"
        f'[Boil]\nExec="echo boiled > {result}"\nFeedback=yes\n'
    )
    async with serving() as pilot:

        def showing(text):
            return until(pilot, lambda: text in pilot.text)

        flags = "-c", config, "-f", "-a", "127.0.0.1", "-p", pilot.port
        with running(require_tool("lcdexec"), *flags):
            await showing("Press for menu")
            await pilot.press()
            await showing("Boil")
            await pilot.choose("Tea")
            pilot.expect_text("▶Cups 2 Milk ☑ Apply!")
            await pilot.hold()
            await pilot.choose("Boil")
            await showing("successfully")
    assert result.read_text() == "boiled\n"


async def test_pylcddc():
    from pylcddc import client, screen, widgets

    text = widgets.String("text", 1, 2, 'Say "a" {x}')
    inner = widgets.String("inner", 1, 1, "framed")
    parts = [
        widgets.Title("title", "Python"),
        text,
        widgets.HorizontalBar("bar", 1, 3, 12),
        widgets.Frame("frame", [inner], 3, 4, 5, 1, 6, 1, widgets.Frame.Direction.VERTICAL, 0),
    ]
    page = screen.Screen("page", parts)
    async with serving() as pilot:
        lcd = await asyncio.to_thread(client.Client, "127.0.0.1", pilot.port, 20)
        try:
            await asyncio.to_thread(lcd.add_screen, page)
            await pilot.settle()
            pilot.expect("██ Python ██████████", 'Say "a" {x}', "██▍", "  frame")
            text.text = "Changed"
            await asyncio.to_thread(lcd.update_screens, [page])
            await pilot.settle()
            pilot.expect(..., "Changed", ..., ...)
        finally:
            await asyncio.to_thread(lcd.close)
