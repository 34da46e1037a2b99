import socket
import subprocess
import sys

import pytest


def serve(*flags):
    command = [sys.executable, "-m", "lcdui", "serve", *flags]
    return subprocess.run(command, capture_output=True, text=True, input="", timeout=60)


def test_a_busy_port_is_one_line_and_the_panel_is_left_alone():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = serve("--port", str(port))
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(f"lcdui: cannot listen on 127.0.0.1 port {port}: Address")
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("port", ["65536", "-1", "lcd"])
def test_a_port_that_cannot_be(port):
    result = serve("--port", port)
    assert (result.returncode, "not a number from 0 to 65535" in result.stderr) == (2, True)
