"""What an LCDd.conf asks for, and which of its lines lcdui cannot follow."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from lcdui import LcduiError, hardware
from lcdui.apps.lcdproc._conf_file import Line, Section, on_off_or, read_sections, whole
from lcdui.apps.lcdproc._conf_hd44780 import hd44780
from lcdui.apps.lcdproc._conf_keys import (
    key_name,
    key_options,
    pass_over_roles,
    read_jobs,
    read_roles,
)
from lcdui.apps.lcdproc._conf_panel import Panel
from lcdui.apps.lcdproc._conf_serial import crystalfontz, icp, matrix_orbital
from lcdui.apps.lcdproc._model import WAIT_TIME, frames_in
from lcdui.apps.lcdproc._rules import Rules
from lcdui.apps.lcdproc._server import HOST, PORT

# By the driver's name in lower case. Each raises ValueError if it cannot give a panel.
_DRIVERS: dict[str, Callable[[Section], Panel]] = {
    "hd44780": hd44780,
    "mtxorb": matrix_orbital,
    "cfontzpacket": crystalfontz,
    "icp_a106": icp,
}


@dataclass
class Conf:
    """Its defaults are those of a server with no file."""

    host: str = HOST
    port: int = PORT
    charset: str | None = None
    heartbeat: str | None = None
    wait_time: float = WAIT_TIME
    farewell: tuple[str, ...] | None = None
    rules: Rules = field(default_factory=Rules)
    display: hardware.DisplaySpec | None = None
    unused: list[str] = field(default_factory=list)  # A sentence for each line.


def read_conf(path: str, *, has_display: bool = False) -> Conf:
    """With `has_display`, the file's panel has been overruled, so its lines go unremarked."""
    sections = read_sections(path)
    if "server" not in sections:
        raise LcduiError(f"{path} has no [server] section; give an LCDd.conf")
    server, menu = sections["server"], sections.setdefault("menu", Section())
    conf, roles = _read_server(server, menu), read_roles(menu)
    rules = conf.rules
    of_drivers = [_use_driver(conf, line, sections, roles) for line in server.all("Driver")]
    lines = [*sections[""].lines, *server.lines, *menu.lines]
    if has_display:
        conf.rules, lines = rules, [line for line in lines if line not in server.all("Driver")]
    else:
        lines += [line for each in of_drivers for line in each]
    if not conf.rules.key_names:
        pass_over_roles(menu)
    conf.rules = replace(conf.rules, hello=server.rows("Hello", conf.charset))
    conf.farewell = server.rows("GoodBye", conf.charset)
    # A line that cannot be read may be a damaged heading, so it counts wherever it is.
    lines += [line for section in sections.values() for line in section.lines if not line.key]
    conf.unused = [
        f"{path}:{number}: {line.text[:60]} is not used: {line.problem}"
        for number, line in sorted({line.number: line for line in lines}.items())
        if line.problem
    ]
    return conf


def _read_server(server: Section, menu: Section) -> Conf:
    server.needless("DriverPath", "Foreground", "ReportLevel", "ReportToSyslog")
    server.fixed("User", "it runs as whoever starts it; see `lcdui service --user`")
    server.fixed("FrameInterval", "a frame is always 125000 microseconds", "125000")
    server.fixed("TitleSpeed", "titles scroll at one speed", "10")
    server.fixed_on("AutoRotate", "screens rotate until a press pauses them")
    menu.fixed_off("PermissiveGoto", "a client can go only to its own menus")
    menu_key = menu.get("MenuKey", key_name, None)
    return Conf(
        host=server.try_get("Bind", _host, HOST),
        port=server.try_get("Port", lambda text: read_port(str(whole(text))), PORT),
        heartbeat=server.get("Heartbeat", on_off_or("open"), "open"),
        wait_time=server.try_get("WaitTime", read_wait_time, WAIT_TIME),
        rules=Rules(
            server_screen=server.get("ServerScreen", on_off_or("blank"), "on"),
            backlight=server.get("Backlight", on_off_or("open"), "open"),
            jobs=read_jobs(server, menu_key),
            menu_key=menu_key,
        ),
    )


def _use_driver(
    conf: Conf, line: Line, sections: dict[str, Section], roles: dict[str, str]
) -> list[Line]:
    """Returns the lines of its section. As in LCDd, those of other drivers are not read."""
    name = line.value.lower()
    if name not in _DRIVERS:
        line.problem = "this driver is not supported; name the hardware in --display or --input"
        return []
    if conf.display:
        line.problem = "lcdui drives one panel"
        return []
    section = sections.get(name, Section())
    try:
        if damaged := next((each for each in section.lines if not each.key), None):
            raise ValueError(f"line {damaged.number} is not usable")  # It might name a pin.
        panel = _DRIVERS[name](section)
        options = [*panel.options, *key_options(panel, roles, conf.rules.jobs)]
        conf.display, conf.charset = hardware.parse_display(",".join(options)), panel.charset
    except (ValueError, LcduiError) as error:
        line.problem = f"{error}; nothing in [{line.value}] applies, so give --display"
        return [each for each in section.lines if each.problem != Line.problem]
    backlight = "on" if panel.is_light_fixed else conf.rules.backlight
    conf.rules = replace(conf.rules, backlight=backlight, key_names=panel.key_names or {})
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


def read_wait_time(text: str) -> float:
    try:
        frames_in(seconds := float(text))
    except ValueError:
        raise ValueError(f"{text!r} is not a time of 0.125 seconds or more, such as 2.5") from None
    return seconds
