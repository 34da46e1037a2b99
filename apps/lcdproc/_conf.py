"""What an LCDd.conf asks for, and which of its lines lcdui cannot follow."""

from dataclasses import dataclass, field

from lcdui import LcduiError, hardware
from lcdui.apps.lcdproc._conf_drivers import DRIVERS
from lcdui.apps.lcdproc._conf_file import Line, Section, flag, read_sections, whole
from lcdui.apps.lcdproc._model import HEARTBEATS, WAIT_TIME, frames_in
from lcdui.apps.lcdproc._server import HOST, PORT

_KEYS = {
    "server": {"ToggleRotateKey": "Enter", "PrevScreenKey": "Up", "NextScreenKey": "Down"},
    "menu": {"MenuKey": "Escape", "EnterKey": "Enter", "UpKey": "Up", "DownKey": "Down"},
}


@dataclass
class Conf:
    """Its defaults are those of a server with no file."""

    host: str = HOST
    port: int = PORT
    charset: str | None = None
    heartbeat: str | None = None
    wait_time: float = WAIT_TIME
    farewell: str | None = None
    display: hardware.DisplaySpec | None = None
    unused: list[str] = field(default_factory=list)  # A sentence for each line.


def read_conf(path: str, *, has_display: bool = False) -> Conf:
    """With `has_display`, the file's panel has been overruled, so its lines go unremarked."""
    sections = read_sections(path)
    if "server" not in sections:
        raise LcduiError(f"{path} has no [server] section; give an LCDd.conf")
    server, menu = sections["server"], sections.setdefault("menu", Section())
    conf = Conf(
        host=server.try_get("Bind", _host, HOST),
        port=server.try_get("Port", lambda text: read_port(str(whole(text))), PORT),
        heartbeat=server.try_get("Heartbeat", read_heartbeat, "open"),
        wait_time=server.try_get("WaitTime", read_wait_time, WAIT_TIME),
        farewell="\n".join(line.value for line in server.all("GoodBye")) or None,
    )
    server.needless("GoodBye", "DriverPath", "Foreground", "ReportLevel", "ReportToSyslog")
    server.fixed("User", "it runs as whoever starts it; see `lcdui service --user`")
    server.fixed("FrameInterval", "a frame is always 125000 microseconds", "125000")
    server.fixed("Backlight", "clients always work the backlight", "open")
    server.fixed("TitleSpeed", "titles scroll at one speed", "10")
    server.fixed_on("AutoRotate", "screens rotate until a press pauses them")
    server.fixed_off("ServerScreen", "the server's screen shows only while there is no other")
    menu.fixed_off("PermissiveGoto", "a client can go only to its own menus")
    for name, keys in _KEYS.items():
        for key, ours in keys.items():
            sections[name].fixed(key, f"that key is always {ours}", ours.lower())

    of_drivers = [_use_driver(conf, line, sections) for line in server.all("Driver")]
    lines = [*sections[""].lines, *server.lines, *menu.lines]
    if has_display:
        server.needless("Driver")
    else:
        lines += [line for each in of_drivers for line in each]
    # A line that cannot be read may be a damaged heading, so it counts wherever it is.
    lines += [line for section in sections.values() for line in section.lines if not line.key]
    conf.unused = [
        f"{path}:{number}: {line.text[:60]} is not used: {line.problem}"
        for number, line in sorted({line.number: line for line in lines}.items())
        if line.problem
    ]
    return conf


def _use_driver(conf: Conf, line: Line, sections: dict[str, Section]) -> list[Line]:
    """Returns the lines of its section. As in LCDd, those of other drivers are not read."""
    name = line.value.lower()
    if name not in DRIVERS:
        line.problem = "this driver is not supported; name the hardware in --display or --input"
        return []
    if conf.display:
        line.problem = "lcdui drives one panel"
        return []
    section = sections.get(name, Section())
    try:
        if damaged := next((each for each in section.lines if not each.key), None):
            raise ValueError(f"line {damaged.number} is not usable")  # It might name a pin.
        panel = DRIVERS[name](section)
        conf.display, conf.charset = hardware.parse_display(panel.spec), panel.charset
    except (ValueError, LcduiError) as error:
        line.problem = f"{error}; nothing in [{line.value}] applies, so give --display"
        return [each for each in section.lines if each.problem != Line.problem]
    line.problem = None
    return section.lines


def _host(text: str) -> str:
    if not text:
        raise ValueError("give an address of this machine")
    return text


def read_port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ValueError(f"{text!r} is not a number from 0 to 65535")
    return int(text)


def read_heartbeat(text: str) -> str:
    try:
        return text.lower() if text.lower() in HEARTBEATS else "on" if flag(text) else "off"
    except ValueError:
        raise ValueError(f"{text!r} is not on, off or open") from None


def read_wait_time(text: str) -> float:
    try:
        frames_in(seconds := float(text))
    except ValueError:
        raise ValueError(f"{text!r} is not a time of 0.125 seconds or more, such as 2.5") from None
    return seconds
