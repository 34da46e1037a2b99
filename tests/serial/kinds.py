"""The serial panels. Add one here, and it must pass every test of test_conformance.py."""

from typing import NamedTuple


class Kind(NamedTuple):
    spec: str
    lcdd: str | None = None  # The section of LCDd.conf for its driver, without `Device=`.
    answers: bool = False  # Whether a wrong baud rate can be noticed.
    at_once: str = ""  # Options that spare a test in real time a wait.
    has_terminal: bool = True  # Whether it is behind a serial port.
    saves_light: bool = False  # Whether going dark and coming on each write its EEPROM.
    keyless: str = ",keys=off"  # Options that stop it from being asked for keys.

    def __str__(self):
        return self.spec


KINDS = [
    Kind("matrix-orbital", "[MtxOrb]\nSize=20x4\nType=lkd\nSpeed=19200"),
    Kind("matrix-orbital,genuine"),
    Kind("matrix-orbital,adafruit"),
    Kind(
        "los-panel",
        "[hd44780]\nConnectionType=los-panel\nSize=20x4\nSpeed=9600\nCharMap=none",
        at_once=",boot=0",
    ),
    Kind(
        "ezio",
        "[hd44780]\nConnectionType=ezio\nSize=16x2\nSpeed=2400\nCharMap=none",
        at_once=",pause=0",
    ),
    *(
        Kind(name, f"[hd44780]\nConnectionType={name}\nSize=20x4\nSpeed=9600\nCharMap=none")
        for name in ("lcdserializer", "pertelian", "picanlcd", "vdr-lcd", "vdr-wakeup")
    ),
    Kind("cfa533", "[CFontzPacket]\nModel=533\nReboot=no", answers=True),
    Kind("cfa631", "[CFontzPacket]\nModel=631\nReboot=no", answers=True),
    Kind("cfa633", "[CFontzPacket]\nModel=633\nReboot=no", answers=True),
    Kind("cfa635", "[CFontzPacket]\nModel=635\nReboot=no", answers=True),
    Kind("qnap", "[icp_a106]\nSize=16x2"),
    Kind("lcd2usb", has_terminal=False, saves_light=True),
    Kind("charlcd", has_terminal=False, keyless=""),
    Kind("charlcd,size=20x4", has_terminal=False, keyless=""),
    Kind("serlcd", at_once=",boot=0"),
]
