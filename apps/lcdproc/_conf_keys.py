"""From the names that LCDd.conf gives keys to what each does, in the server and in its menus."""

import re
from collections.abc import Mapping

from lcdui.apps.lcdproc._conf_file import Section, UnreadableError
from lcdui.apps.lcdproc._conf_panel import Panel
from lcdui.apps.lcdproc._rules import Job

# Each setting, its default, and its meaning. Of two that name one key, the later counts.
_SERVER_KEYS = (
    ("NextScreenKey", "Right", Job.NEXT),
    ("PrevScreenKey", "Left", Job.PREVIOUS),
    ("ToggleRotateKey", "Enter", Job.PAUSE),
)
_MENU_KEYS = (
    ("RightKey", "Right", "select"),
    ("LeftKey", "Left", "back"),
    ("MenuKey", "Escape", "back"),
    ("EnterKey", "Enter", "select"),
    ("DownKey", "Down", "down"),
    ("UpKey", "Up", "up"),
)


def key_name(text: str) -> str:
    if not (text and text.isprintable()):
        raise UnreadableError("name the key with a word, such as Enter")
    return text


def read_jobs(server: Section, menu_key: str | None) -> dict[str, Job]:
    server.needless("ScrollUpKey", "ScrollDownKey")  # LCDd does nothing with them either.
    jobs = {server.get(key, key_name, usual): job for key, usual, job in _SERVER_KEYS}
    return jobs | {menu_key: Job.MENU} if menu_key else {"Escape": Job.MENU} | jobs


def read_roles(menu: Section) -> dict[str, str]:
    """What each name does in a menu. LCDd has no defaults here, so ours yield to the file's."""
    given = {menu.get(key, key_name, ""): role for key, _, role in _MENU_KEYS}
    return {usual: role for _, usual, role in _MENU_KEYS} | given


def pass_over_roles(menu: Section) -> None:
    """For a server whose keys are not the file's."""
    for key, usual, _ in _MENU_KEYS:
        if key != "MenuKey":
            menu.fixed(key, f"the file gives no keys, so that is always {usual}", usual.lower())


def key_options(panel: Panel, roles: Mapping[str, str], jobs: Mapping[str, Job]) -> list[str]:
    if panel.key_names is None:
        return []
    own = {key: roles.get(name) or _as_a_role(name) for key, name in panel.key_names.items()}
    pairs = ":".join(f"{key}:{role}" for key, role in own.items())
    # LCDd has no long press, so one is kept only where it stands in for a key that is missing.
    has_menu_key = Job.MENU in map(jobs.get, panel.key_names.values())
    can = set(own.values())
    has_enough = has_menu_key and {"select", "back"} <= can and can & {"up", "down"}
    return [f"keys={pairs or 'off'}", *(["hold=off"] if panel.times_keys and has_enough else [])]


def _as_a_role(name: str) -> str:
    """A key whose name is one character types it into a menu's text."""
    return name if re.fullmatch(r"[A-Za-z0-9]+|[*#]", name) else "other"
