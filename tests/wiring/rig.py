"""Every wiring, and an open display on an emulator of it."""

from contextlib import asynccontextmanager, contextmanager

import pytest

from lcdui import Glyph, open_display
from lcdui.testing import Emulator, virtual_clock

PINS = "rs=25,e=24,d4=23,d5=17,d6=18,d7=22"
LOW_PINS = "d0=5,d1=6,d2=12,d3=13"
POLLED = "rw=27,levels_safe"

# One of each front end and controller.
FAMILIES = {
    "pcf8574": "pcf8574",
    "mcp23008": "mcp23008",
    "mcp23017": "mcp23017",
    "gpio": f"gpio,{PINS},backlight=19",
    "gpio-8": f"gpio,{PINS},{LOW_PINS}",
    "gpio-polled": f"gpio,{PINS},{POLLED}",
    "rw1063": "rw1063",
    "rw1063-spi": "rw1063-spi,rs=25",
    "grove": "aip31068,board=grove",
    "st7032": "st7032",
    "us2066": "us2066,size=20x4",
    "ws0010": f"ws0010,{PINS}",
}
LAYOUTS = ("lcm1602", "mjkdz", "lcdxio", "lcdproc")
BOARDS = ("grove-v5", "waveshare", "waveshare-mono", "dfrobot", "dfrobot-mono", "dfrobot-v2")
WIRINGS = {
    **FAMILIES,
    **{layout: f"pcf8574,layout={layout}" for layout in LAYOUTS},
    "own-pins": "pcf8574,rs=7,rw=none,e=0,d4=4,d5=3,d6=2,d7=1,backlight=5",
    "pcf8574-40x4": "pcf8574,size=40x4",
    "pcf8574-ws0010": "pcf8574,controller=ws0010,rom=cyrillic",
    "gpio-8-polled": f"gpio,{PINS},{LOW_PINS},{POLLED}",
    "gpio-40x4-polled": f"gpio,size=40x4,{PINS},e2=4,{POLLED}",
    "ws0010-8": f"ws0010,{PINS},{LOW_PINS},rom=european",
    "aip31068": "aip31068",
    **{board: f"aip31068,board={board}" for board in BOARDS},
    "st7032-5v": "st7032,volts=5",
    "us2066-16x2": "us2066",
}
ON_I2C = {name: s for name, s in WIRINGS.items() if not s.startswith(("gpio", "ws", "rw1063-"))}
PARALLEL = {name: s for name, s in WIRINGS.items() if s.startswith(("pcf", "mcp", "gpio", "ws"))}

FLAG = Glyph("#.... ###.. ##### ###.. #.... #.... #.... .....", fallback="F")
FLAG_DOTS = bytes([0x10, 0x1C, 0x1F, 0x1C, 0x10, 0x10, 0x10, 0x00])
_MODES = (
    *("on", "underline", "blink", "increment", "shifts_on_entry", "shift", "two_lines"),
    *("tall_font", "eight_bit", "extended", "follower", "contrast", "oled_set", "four_lines"),
    *("supply", "graphics", "font_table"),
)


def each(wirings):
    return pytest.mark.parametrize("spec", wirings.values(), ids=wirings)


@asynccontextmanager
async def opened(panel, **options):
    """The display and its emulator, on a virtual clock."""
    panel = panel if isinstance(panel, Emulator) else Emulator(panel, **options)
    with virtual_clock():
        async with open_display(panel) as lcd:
            yield lcd, panel


def text(panel):
    return "\n".join(row.rstrip() for row in panel.rows).rstrip()


async def show_everything(lcd):
    """Text, glyphs in the first and last rows, and a cursor."""
    await lcd.show(f"{FLAG} 61.5 €", *["between"] * (lcd.rows - 2), f"Žluť {FLAG}")
    lcd.cursor, lcd.blink = (3, lcd.rows - 1), True
    await lcd.flush()


def state(panel):
    """All that a person sees, and the modes that decide what the next write does."""
    glass = panel.glass
    dots = [glass.dots(col, row) for row in range(len(glass.rows)) for col in range(glass.columns)]
    modes = [{name: getattr(chip, name, None) for name in _MODES} for chip in panel._controllers]
    phases = [bus._high_nibble for bus in panel._buses]
    return glass.rows, dots, glass.cursor, glass.light, modes, phases


def record(panel, controller=0):
    """A list that gathers the instructions which the chip executes from now on."""
    panel._controllers[controller].trace = trace = []
    return trace


def spelt(trace):
    """Instructions in hex, with `d:` before data."""
    return " ".join(f"{'d:' * each.is_data}{each.byte:02X}" for each in trace)


@contextmanager
def wiretap(panel, address=None):
    """A list that gathers the bytes of each I2C write message to a device."""
    chip = panel._chips[address or panel.spec._addresses()[0]]
    start, write, messages = chip.start, chip.write, []
    chip.start = lambda: (messages.append(bytearray()), start())
    chip.write = lambda byte, now: (messages[-1].append(byte), write(byte, now))
    try:
        yield messages
    finally:
        del chip.start, chip.write


def in_hex(messages):
    return [message.hex(" ").upper() for message in messages if message]
