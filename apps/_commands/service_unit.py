"""The text of a systemd unit. Its settings each have their own rules for special characters."""

import os
import re
from dataclasses import dataclass, field

_WATCHDOG_SECONDS = 30
_PLAIN = re.compile(r"[\w@+=:,./%$-]+", re.ASCII)


@dataclass
class Unit:
    name: str
    command: list[str]
    user: str
    groups: list[str]
    environment: dict[str, str]
    folder: str | None = None  # Where it works. Without one, systemd makes `own_folder` for it.
    notes: list[str] = field(default_factory=list)
    after_stop: list[list[str]] = field(default_factory=list)

    @property
    def own_folder(self) -> str:
        return f"/var/lib/lcdui/{self.name}"

    @property
    def runtime_folder(self) -> str:
        return f"/run/{self.name}"

    @property
    def unplug_words(self) -> str:
        return f"{self.runtime_folder}/unplug-words"

    def __str__(self) -> str:
        folder = self.folder if self.folder and _fits_a_line(self.folder) else self.own_folder
        in_own_folder = self.own_folder in (folder, *self.environment.values())
        lines = [
            f"# Save as /etc/systemd/system/{self.name}.service, then run:",
            f"#   sudo systemctl daemon-reload && sudo systemctl enable --now {self.name}",
            *(f"# {escaped(note)}" for note in self.notes),
            "",
            "[Unit]",
            f"Description={self.name} (lcdui)",
            "# Never give up: a bus or a USB device may turn up late.",
            "StartLimitIntervalSec=0",
            "",
            "[Service]",
            "Type=notify",
            f"ExecStart={_command_line(self.command)}",
            # After a command that fails, systemd would skip the rest, but for the "-".
            *(f"ExecStopPost=-{_command_line(each)}" for each in self.after_stop[:-1]),
            *(f"ExecStopPost={_command_line(each)}" for each in self.after_stop[-1:]),
            f"User={self.user.replace('%', '%%')}",
            *([f"SupplementaryGroups={' '.join(self.groups)}"] if self.groups else []),
            "# lgpio, if it is used, makes a pipe in the working directory.",
            *([f"StateDirectory=lcdui/{self.name}"] if in_own_folder else []),
            f"WorkingDirectory={folder.replace('%', '%%')}",
            *(f"Environment={_word(f'{key}={value}')}" for key, value in self.environment.items()),
            "# As it stops, the app leaves a shutdown hook its words here.",
            f"RuntimeDirectory={self.name}",
            "RuntimeDirectoryPreserve=yes",
            f"Environment=LCDUI_UNPLUG_WORDS={self.unplug_words}",
            "Restart=always",
            "RestartSec=5",
            f"WatchdogSec={_WATCHDOG_SECONDS}",
            "# SIGTERM goes to the app alone, which ends its commands and shows its farewell.",
            "KillMode=mixed",
            "TimeoutStopSec=15",
            "# An app that is blocked is ended by SIGABRT, so the journal gets its traceback.",
            "TimeoutStartFailureMode=abort",
            "TimeoutStopFailureMode=abort",
            f"SyslogIdentifier={self.name}",
            "",
            "[Install]",
            "WantedBy=multi-user.target",
        ]
        return "\n".join(lines)


def _command_line(command: list[str]) -> str:
    program = command[0]
    # systemd refuses a program with these in its path, however they are escaped.
    if not program.isprintable() or set(program) & set("\"'\\$"):
        command = ["/usr/bin/env", *command]
    return " ".join(_word(word).replace("$", "$$") for word in command)


def _word(text: str) -> str:
    if not _PLAIN.fullmatch(text):
        text = '"' + escaped(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'
    return text.replace("%", "%%")


def escaped(text: str) -> str:
    return "".join(
        char if char.isprintable() else "".join(f"\\x{byte:02x}" for byte in os.fsencode(char))
        for char in text
    )


def _fits_a_line(path: str) -> bool:
    """WorkingDirectory= takes neither quotes nor escapes."""
    return path.isprintable() and not path.endswith((" ", "\\"))
