"""Real programs on a pseudo-terminal, seen through a terminal emulator."""

import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress

import pyte
import pytest

ENTER, LEAVE = b"\x1b[?1049h", b"\x1b[?1049l"
PRELUDE = """
import asyncio, logging, os, subprocess, sys, threading
from lcdui import *

class Echo(Widget):
    focusable = True
    text = "ready"
    def render(self, canvas):
        canvas.text(self.text)
    def handle(self, event):
        self.text = f"got {getattr(event, 'name', type(event).__name__)}"
        if event == Key("1"):
            globals().get("on_key", int)()
        return True

app = App(Echo())
"""
# Gives the program a controlling terminal, and signals as a login would.
LOGIN = """
import os, signal, sys
os.login_tty(0)
for name in "INT QUIT HUP TSTP TTIN TTOU".split():
    signal.signal(getattr(signal, "SIG" + name), signal.SIG_DFL)
import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
os.execvp(sys.argv[1], sys.argv[1:])
"""


class Terminal:
    def __init__(self, command, environment):
        self.master, self.slave = os.openpty()
        self.screen = pyte.Screen(80, 24)
        self.stream = pyte.ByteStream(self.screen)
        self.raw = b""
        self.resize(80, 24)
        self.first_modes = self.modes
        usual = {"TERM": "xterm", "COLORTERM": "", "NO_COLOR": "", "LC_ALL": "C.UTF-8"}
        usual["PYTHON_COLORS"] = "0"  # Of tracebacks.
        self.process = subprocess.Popen(
            [sys.executable, "-c", LOGIN, *command],
            stdin=self.slave,
            env={**os.environ, **usual, **environment},
        )

    @property
    def modes(self):
        return termios.tcgetattr(self.master)

    @property
    def text(self):
        return "\n".join(self.screen.display)

    @property
    def afterwards(self):
        return self.raw.rpartition(LEAVE)[2].decode()

    def resize(self, columns, lines):
        self.screen.resize(lines, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))

    def type(self, keys):
        os.write(self.master, keys.encode())

    def read(self, seconds=0.02):
        if not select.select([self.master], [], [], seconds)[0]:
            return b""
        data = os.read(self.master, 1 << 16)
        self.raw += data
        self.stream.feed(data)
        return data

    def until(self, wanted):
        deadline = time.monotonic() + 60
        while not (wanted() if callable(wanted) else wanted in self.text):
            assert time.monotonic() < deadline, f"{wanted!r} never came:\n{self.text}"
            self.read()

    def finish(self):
        self.until(lambda: self.process.poll() is not None)
        while self.read(0):
            pass
        assert self.modes == self.first_modes
        assert self.raw.count(ENTER) == self.raw.count(LEAVE)
        assert not self.screen.cursor.hidden
        return self.process.returncode


@pytest.fixture
def program(tmp_path):
    def write(code):
        (path := tmp_path / "program.py").write_text(PRELUDE + code)
        return [sys.executable, str(path)]

    return write


@pytest.fixture
def start(program):
    terminals = []

    def start(code="app.run()", *, command=None, until="ready", **environment):
        terminals.append(terminal := Terminal(command or program(code), environment))
        terminal.until(until)
        return terminal

    yield start
    for terminal in terminals:
        os.close(terminal.master)
        os.close(terminal.slave)
        terminal.process.kill()
        terminal.process.wait()


def test_keys_work_the_app_resizes_are_followed_and_nothing_is_drawn_while_idle(start):
    terminal = start(COLORTERM="truecolor")
    for keys, answer in [("\x1b[C", "Turn"), ("\r", "Press"), ("\x1b", "Back"), ("h", "Hold")]:
        terminal.type(keys)
        terminal.until(f"got {answer}")
    terminal.resize(130, 40)
    terminal.until("▄" * 120)
    terminal.resize(30, 10)
    terminal.until(lambda: "got Hold" in terminal.screen.display[1] and "Esc q" in terminal.text)
    terminal.until(lambda: terminal.raw.endswith(b"\x1b[?2026l"))
    assert terminal.read(0.5) == b""
    terminal.type("q")
    assert terminal.finish() == 0
    assert b"48;2;" in terminal.raw


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
def test_a_signal_that_nobody_handles_restores_the_terminal_and_still_kills(start, name):
    terminal = start("asyncio.run(app.serve())")
    terminal.process.send_signal(getattr(signal, name))
    assert terminal.finish() == -getattr(signal, name)


def test_ctrl_c_stops_cleanly_and_no_color_is_respected(start):
    terminal = start(NO_COLOR="1")
    terminal.type("\x03")
    assert terminal.finish() == 0
    assert b"38;" not in terminal.raw and b"48;" not in terminal.raw


def test_a_crash_is_printed_on_the_normal_screen(start):
    terminal = start("""
async def main():
    async with open_display() as lcd:
        await lcd.show("last words")
        raise RuntimeError("boom")
asyncio.run(main())
""", until="boom")  # fmt: skip
    assert terminal.finish() == 1
    assert terminal.afterwards.index("last words") < terminal.afterwards.index("RuntimeError: boom")


def test_output_from_anywhere_goes_under_the_picture_and_is_kept_within_bounds(start):
    terminal = start("""
def noise():
    for number in range(30_000):
        print("line", number)
    logging.warning("\\x1b[2Ja log")
    subprocess.run(["echo", "a child"])
def on_key():
    threading.Thread(target=noise).start()
app.run()
""")
    terminal.type("1")
    terminal.until(lambda: all(each in terminal.text for each in ("a child", "got 1", "q quit")))
    assert terminal.text.index("got 1") < terminal.text.index("a log")
    assert terminal.screen.display[0].strip() == "▄" * 62
    terminal.type("q")
    assert terminal.finish() == 0
    kept = terminal.afterwards.splitlines()
    assert kept[-1] == "a child"
    assert kept[0] == f"[{30_002 - len(kept[1:])} earlier lines were dropped]"
    assert len(terminal.afterwards) < 100_000


def test_a_terminal_that_stops_reading_does_not_stop_the_app(start, tmp_path):
    done = tmp_path / "done"
    terminal = start(f"""
async def chatter():
    for number in range(30):
        app.root.text = f"step {{number}}"
        print("x" * 10_000)
        await asyncio.sleep(0.02)
    open({str(done)!r}, "w").close()
def on_key():
    app.start_task(chatter)
app.run()
""")
    termios.tcflow(terminal.slave, termios.TCOOFF)
    terminal.type("1")
    terminal.until(done.exists)
    assert "step 29" not in terminal.text
    termios.tcflow(terminal.slave, termios.TCOON)
    terminal.until("step 29")


def test_ctrl_z_gives_the_shell_its_terminal_and_fg_takes_it_back(start, program, require_tool):
    shell = [require_tool("bash"), "--norc", "--noediting", "-i"]
    terminal = start(command=shell, until="prompt>", PS1="prompt>", HISTFILE=os.devnull)
    terminal.type(" ".join(program("print('pid', os.getpid(), 'end'); app.run()")) + "\n")
    terminal.until("ready")
    pid = int(terminal.raw.partition(b"pid ")[2].split()[0])
    try:
        for visit, commands in enumerate(["fg\n", "bg; sleep 0.3; fg\n"], 1):
            terminal.type("\x1a")
            terminal.until(lambda n=visit: terminal.raw.count(b"Stopped") == n)
            assert terminal.raw.count(LEAVE) == visit
            terminal.type(commands)
            terminal.until(lambda n=visit: terminal.raw.count(ENTER) == n + 1)
            terminal.until(lambda: not terminal.modes[3] & termios.ICANON)
            terminal.type(str(visit))
            terminal.until(f"got {visit}")
        terminal.type("q")
        terminal.until(lambda: "prompt>" in terminal.afterwards and terminal.raw.count(LEAVE) == 3)
        terminal.type("exit\n")
        assert terminal.finish() == 0
    except BaseException:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
        raise


def test_a_forked_child_that_is_killed_leaves_the_terminal_alone(start):
    terminal = start("""
import multiprocessing, time
def sleep(started):
    started.set()
    time.sleep(60)
def on_key():
    forking = multiprocessing.get_context("fork")
    child = forking.Process(target=sleep, args=[started := forking.Event()])
    child.start(), started.wait(), child.terminate(), child.join()
    print("child ended", child.exitcode)
asyncio.run(app.serve())
""")
    terminal.type("1")
    terminal.until("child ended -15")
    assert LEAVE not in terminal.raw and not terminal.modes[3] & termios.ECHO


def test_two_apps_share_the_terminal_and_tab_moves_the_keys(start):
    terminal = start("""
async def main():
    await asyncio.gather(app.serve(), App(Echo()).serve())
asyncio.run(main())
""")
    terminal.until(lambda: terminal.text.count("ready") == 2)
    terminal.type("2\t3")
    terminal.until(lambda: "got 2" in terminal.text and "got 3" in terminal.text)
    terminal.type("q")
    terminal.until(lambda: "got 3" not in terminal.text and "Tab" not in terminal.text)
    terminal.type("q")
    assert terminal.finish() == 0
    assert terminal.raw.count(ENTER) == 1


def test_a_display_leaves_standard_input_to_the_program(start):
    terminal = start("""
async def main():
    async with open_display() as lcd:
        await lcd.show("ready")
        await lcd.show(input("Your name? ").upper())
asyncio.run(main())
""", LC_ALL="C")  # fmt: skip
    terminal.until("Your name?")
    terminal.type("quentin\n")
    assert terminal.finish() == 0
    assert "QUENTIN" in terminal.afterwards
    assert terminal.raw.isascii()


def test_a_dumb_terminal_gets_plain_frames_and_its_keys_work(start):
    terminal = start(TERM="dumb")
    terminal.type("5")
    terminal.until("│got 5")
    terminal.type("q")
    assert terminal.finish() == 0
    assert b"\x1b" not in terminal.raw and b"q quit" in terminal.raw


def first_rows(output):
    lines = output.decode().splitlines()
    assert {len(line) for line in lines} == {22}
    return [line.strip("│ ") for line in lines[1::6]]


def test_piped_keys_give_each_changed_frame_once(program):
    done = subprocess.run(program("app.run()"), input=b"4\x1b[B\x1b[B\nq", capture_output=True)
    assert first_rows(done.stdout) == ["ready", "got 4", "got Turn", "got Press"]
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("stdin", ["</dev/null", "<&-"])
def test_with_no_input_the_app_neither_quits_nor_spins(program, stdin):
    command = program("""
import time
async def measure():
    before = time.process_time()
    await asyncio.sleep(1)
    app.exit("calm" if time.process_time() - before < 0.25 else "spinning")
app.after(0.2, measure)
app.run()
""")
    done = subprocess.run(["sh", "-c", f'"$@" {stdin}', "sh", *command], capture_output=True)
    assert b"calm" in done.stdout and done.stderr == b""


def test_frames_are_flushed_and_a_reader_that_leaves_ends_the_app(program):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(program("app.run()"), **pipes) as process:
        assert b"ready" in process.stdout.readline() + process.stdout.readline()
        process.stdout.close()
        process.stdin.write(b"2")
        process.stdin.flush()
        assert process.wait(60) == 0
        assert process.stderr.read() == b""
