"""Real `lcdui` processes, for what only a process can show: signals, exits and restarts."""

import subprocess
import sys
import threading
import time
from contextlib import contextmanager

PATIENCE = 60


def eventually(condition, detail=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (answer := condition()):
        assert time.monotonic() < deadline, f"it never happened\n{detail()}"
        time.sleep(0.02)
    return answer


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


class Running:
    def __init__(self, process):
        self.process = process
        self.output = ""
        self._seen = 0
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        for line in self.process.stdout:
            self.output += line

    def expect(self, text):
        """Wait until this is printed, after whatever was last expected."""
        eventually(lambda: text in self.output[self._seen :], lambda: self.output)
        self._seen = self.output.index(text, self._seen) + len(text)

    def type(self, keys):
        self.process.stdin.write(keys)
        self.process.stdin.flush()

    def finish(self):
        status = self.process.wait(PATIENCE)
        self._reader.join(PATIENCE)
        return status


@contextmanager
def python(*arguments, cwd=None):
    with subprocess.Popen(
        [sys.executable, "-u", *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        cwd=cwd,
    ) as process:
        running = Running(process)
        try:
            yield running
        finally:
            process.terminate()
            try:
                running.finish()
            finally:
                process.kill()


def lcdui(*arguments, cwd=None):
    return python("-m", "lcdui", *arguments, cwd=cwd)
