"""The emulator, driven by hand: it must refuse what a chip would, or it proves nothing."""

import errno

import pytest
from smbus2 import i2c_msg

from lcdui import HardwareError
from lcdui.testing import Emulator
from tests.wiring.rig import PINS, text

RS, RW, E = 0x01, 0x02, 0x04


def put(panel, *stream, address=0x27):
    panel.smbus().i2c_rdwr(i2c_msg.write(address, bytes(stream)))


def pulses(byte, rs=0):
    high, low = byte & 0xF0 | rs, byte << 4 & 0xF0 | rs
    return high | E, high, low | E, low


def send(panel, *codes, rs=0):
    for code in codes:
        put(panel, rs, *pulses(code, rs))
        panel.sleep(0.003)


def backpack(options=""):
    panel = Emulator(f"pcf8574,{options}")
    panel.sleep(0.05)
    put(panel, 0xFB)
    for nibble in (0x30, 0x30, 0x30, 0x20):
        put(panel, nibble, nibble | E, nibble)
        panel.sleep(0.005)
    send(panel, 0x28, 0x0C)
    return panel


def native(spec, *codes):
    panel = Emulator(spec)
    panel.sleep(0.1)
    for code in codes:
        put(panel, 0x00, code, address=panel.spec._addresses()[0])
        panel.sleep(0.003)
    return panel


def refused(panel, words):
    return bool(panel.violations) and all(words in each for each in panel.violations)


def test_a_careful_write_is_taken():
    send(panel := backpack(), *b"Hi", rs=RS)
    assert (text(panel), panel.violations) == ("Hi", [])


def test_a_pulse_before_the_power_on_reset_ends_is_lost():
    put(panel := Emulator("pcf8574"), 0xFB, 0x20, 0x24, 0x20)
    assert refused(panel, "busy")
    assert panel._controllers[0].eight_bit


def test_the_first_letter_after_a_clear_is_lost():
    put(panel := backpack(), 0, *pulses(0x01), RS, *pulses(ord("A"), RS))
    assert (text(panel), refused(panel, "busy")) == ("", True)


@pytest.mark.parametrize(("clock", "is_lost"), [(100_000, False), (400_000, True)])
def test_an_unpadded_stream_is_too_fast_at_400_khz(clock, is_lost):
    put(panel := backpack(f"clock={clock}"), RS, *pulses(ord("A"), RS), *pulses(ord("B"), RS))
    assert (text(panel) != "AB", refused(panel, "busy")) == (is_lost, is_lost)


@pytest.mark.parametrize(
    ("stream", "words"),
    [
        ([0x40 | RS | E, 0x40 | RS], "not set up"),
        ([RS, 0x40 | RS | E, 0x50 | RS], "as it fell"),
        ([RS, 0x40 | RS | E, 0x40], "as it fell"),
    ],
)
def test_set_up_and_hold_times(stream, words):
    put(panel := backpack(), *stream)
    assert refused(panel, words)
    assert panel._buses[0]._high_nibble is None


def test_the_counter_runs_through_rows_0_2_1_3_of_a_20x4_and_round():
    send(panel := backpack("size=20x4"), *b"a" * 20, *b"b" * 20, *b"c" * 20, *b"d" * 20, 33, rs=RS)
    assert panel.rows == ["!" + "a" * 19, "c" * 20, "b" * 20, "d" * 20]


def test_a_display_shift_scrolls_row_0_into_row_2():
    send(panel := backpack("size=20x4"), 0x93)
    send(panel, ord("A"), rs=RS)
    send(panel, 0x1C)
    assert text(panel) == "\n\nA"


def test_addresses_between_the_lines_do_not_exist():
    send(panel := backpack(), 0xA8)
    send(panel, ord("A"), rs=RS)
    assert refused(panel, "no DDRAM")


def test_one_line_mode_leaves_the_second_row_dark():
    send(panel := backpack(), 0xC0)
    send(panel, ord("A"), rs=RS)
    send(panel, 0x20)
    assert text(panel) == ""


def test_text_after_a_cgram_address_goes_into_the_glyph_and_codes_8_to_15_repeat():
    send(panel := backpack(), 0x01, 0x09, rs=RS)
    send(panel, 0x48)
    send(panel, *b"AAAAAAAA", rs=RS)
    assert panel.glass.dots(0, 0) == panel.glass.dots(1, 0) == b"\x01" * 8
    assert text(panel) == "▒▒"


def test_a_stray_pulse_swaps_the_nibbles():
    (panel := backpack()).stray_pulse()
    send(panel, *b"Hello", rs=RS)
    assert "ello" not in text(panel)


def test_a_read_with_rw_grounded_writes_instead():
    put(panel := backpack("rw=none"), *[0xF0 | RS | RW | e for e in (0, E, 0, E, 0)])
    assert text(panel) == "█"


@pytest.mark.parametrize(
    ("kind", "clock", "message", "is_lost"),
    [
        ("rw1063", 100_000, b"\x40AB", False),
        ("rw1063", 400_000, b"\x40AB", True),
        ("rw1063", 400_000, b"\xc0A\xc0B", False),
        ("aip31068", 400_000, b"\xc0A\xc0B", True),
    ],
)
def test_streaming_to_a_native_chip(kind, clock, message, is_lost):
    panel = native(f"{kind},clock={clock}", 0x38, 0x0C)
    put(panel, *message, address=panel.spec._addresses()[0])
    assert (text(panel), refused(panel, "busy")) == ("A" if is_lost else "AB", is_lost)


def test_an_rw1063_refuses_4_bit_mode_and_reads():
    panel = native("rw1063", 0x28)
    assert refused(panel, "DL = 0")
    with pytest.raises(OSError, match="I/O"):
        panel.smbus().read_byte(0x3C)


def test_a_plain_start_up_leaves_an_st7032_blank():
    put(panel := native("st7032", 0x38, 0x0C), *b"\x40A", address=0x3E)
    assert text(panel) == ""


def test_spi_at_lgpios_defaults_is_refused():
    (panel := Emulator("rw1063-spi,rs=25")).sleep(0.05)
    panel.pin_factory.spi(port=0, device=0).write([0x38])
    assert refused(panel, "SPI mode 0")


def test_two_drivers_on_the_data_lines():
    (panel := Emulator(f"gpio,{PINS},rw=27,levels_safe")).sleep(0.05)
    for number in (23, 27, 24):
        pin = panel.pin_factory.pin(number)
        pin.function, pin.state = "output", True
    assert refused(panel, "both drive")


def test_an_mcp23017_in_bank_0_alternates_ports_in_a_stream():
    bus = Emulator("mcp23017").smbus()
    bus.write_byte_data(0x20, 0x0A, 0x20)
    bus.write_i2c_block_data(0x20, 0x13, [1, 2, 3, 4])
    assert (bus.read_byte_data(0x20, 0x14), bus.read_byte_data(0x20, 0x15)) == (4, 3)


@pytest.mark.parametrize(
    ("adapter", "messages", "number"),
    [
        ("i2c", [i2c_msg.write(0x27, b"\xff")] * 43, errno.EINVAL),
        ("i2c", [i2c_msg.write(0x27, bytes(8193))], errno.EINVAL),
        ("i2c", [i2c_msg.read(0x27, 1)] * 2, errno.EOPNOTSUPP),
        ("smbus", [i2c_msg.write(0x27, b"\xff")], errno.EOPNOTSUPP),
    ],
)
def test_the_kernels_limits(adapter, messages, number):
    with pytest.raises(OSError, match=rf"Errno {number}\]"):
        Emulator("pcf8574", adapter=adapter).smbus().i2c_rdwr(*messages)


def test_traffic_counts_the_address_byte_and_nine_clocks_each():
    put(panel := Emulator("pcf8574"), 0xFF, 0xFF)
    assert (panel.traffic.bytes, panel.traffic.transfers) == (3, 1)
    assert panel.traffic.seconds == pytest.approx(270e-6)


def test_misuse_is_explained():
    with pytest.raises(ValueError, match="did you mean 'smbus'"):
        Emulator(adapter="smbuss")
    with pytest.raises(ValueError, match="did you mean 'glyph'"):
        Emulator().noise("glyphs")
    with pytest.raises(HardwareError, match="no E line"):
        Emulator("rw1063").stray_pulse()
