"""A real mpd on loopback, with a null output and a few tagged songs of silence."""

import socket
import struct
import subprocess
import time

from tests.remote.mqtt.rig import free_port

SONGS = {
    "kettle.wav": {"INAM": "Kettle Song", "IART": "The Boilers", "IPRD": "Steam"},
    "noir.wav": {"INAM": "Café: noir", "IART": "Trio Crema"},
    "untagged.wav": {},
}
_RATE, _SECONDS = 8000, 60


def chunk(name, body):
    return name.encode() + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)


def silence(tags):
    form = chunk("fmt ", struct.pack("<HHIIHH", 1, 1, _RATE, _RATE, 1, 8))
    info = b"".join(chunk(name, text.encode() + b"\0") for name, text in tags.items())
    samples = chunk("data", b"\x80" * _RATE * _SECONDS)
    return chunk("RIFF", b"WAVE" + form + chunk("LIST", b"INFO" + info) + samples)


class Mpd:
    def __init__(self, program, folder, mixer="null", password=None):
        self._log_in = [f"password {password}"] if password else []
        self.port, self.process = free_port(), None
        self.playlists, music = folder / "playlists", folder / "music"
        self._log, self._command = folder / "mpd.log", [program, "--no-daemon", folder / "mpd.conf"]
        self.playlists.mkdir()
        music.mkdir()
        for name, tags in SONGS.items():
            (music / name).write_bytes(silence(tags))
        options = {
            "bind_to_address": "127.0.0.1",
            "port": self.port,
            "zeroconf_enabled": "no",
            "music_directory": music,
            "playlist_directory": self.playlists,
            "db_file": folder / "database",
        }
        if password:
            options["password"] = f"{password}@read,add,control,admin"
        lines = [f'{name} "{value}"' for name, value in options.items()]
        lines += ["audio_output {", 'type "null"', 'name "null"', f'mixer_type "{mixer}"', "}\n"]
        self._command[-1].write_text("\n".join(lines))

    def start(self):
        """It returns once mpd knows the songs."""
        with self._log.open("a") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log)
        deadline = time.monotonic() + 30
        while not self._is_ready():
            assert self.process.poll() is None, self._log.read_text()
            assert time.monotonic() < deadline, self._log.read_text()
            time.sleep(0.01)

    def _is_ready(self):
        try:
            answer = self.ask("stats", "status")
        except ConnectionError:
            return False
        return answer.get("songs") == str(len(SONGS)) and "updating_db" not in answer

    def stop(self):
        """It forgets its queue."""
        if self.process:
            self.process.kill()
            self.process.wait()

    def ask(self, *commands):
        """As another client. Returns the fields of the answers."""
        with socket.create_connection(("127.0.0.1", self.port), timeout=30) as link:
            lines = ["command_list_begin", *self._log_in, *commands, "command_list_end\n"]
            link.sendall("\n".join(lines).encode())
            fields = {}
            with link.makefile(encoding="utf-8") as answer:
                for line in answer:
                    assert not line.startswith("ACK "), line
                    if line == "OK\n":
                        break
                    fields.update([line.rstrip("\n").partition(": ")[::2]])
            return fields
