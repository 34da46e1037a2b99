"""Naming a display."""

from contextlib import suppress
from dataclasses import fields

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcdui import SpecError
from lcdui._specs.displays import KINDS
from lcdui.hardware import GPIO, PCF8574, ST7032, parse_display
from tests.wiring.rig import LOW_PINS, PINS, POLLED, WIRINGS

EVERY_OPTION = [
    "pcf8574,module=BC2002A,size=20x4,rom=a02,offsets=0x00:0x40:0x14:0x54,response=0.25,wait",
    "pcf8574,size=16x1,linear,font=5x11,refresh=1.23456789,bus=0,address=0x3f,clock=400000",
    "pcf8574,size=16x2,controller=ks0066,backlight_low=off,layout=mjkdz",
    "mcp23008,size=40x4,rs=0,rw=none,e=1,e2=2,d4=3,d5=4,d6=5,d7=6,backlight=7,backlight_low",
    "mcp23017,size=16x2,refresh=0,buttons=off",
    "aip31068,size=16x2,board=grove-v5",
    "st7032,size=8x2,contrast=0,volts=5",
    "us2066,size=20x4,contrast=255,segments=sequential",
    "rw1063-spi,size=20x2,rs=25,device=1,chip=1",
    "gpio,size=16x2,rs=25,rw=27,e=24,d0=5,d1=6,d2=12,d3=13,d4=23,d5=17,d6=18,d7=22,levels_safe",
    "lcd2usb,size=40x4,port=1-1.2,brightness=0.8,off_brightness=0.1,contrast=200",
    "matrix-orbital,size=20x2,port=/dev/ttyUSB0,baud=9600,keys=a:up:b:menu,genuine",
    "matrix-orbital,size=16x2,adafruit",
    "matrix-orbital,size=20x2,brightness=0.8,off_brightness=0.4,vfd",
    "cfa633,size=16x2,old_firmware",
    "los-panel,size=20x4,keys=off,backlight=off,boot=0",
    "serlcd,size=20x4,color=ff8000",
    "ezio,size=16x2,pause=0.01",
    "mcp23017,size=16x2,hold=1.5",
    "mcp23017,size=16x2,keys=up:down:down:up,hold=off",
    "gpio,size=16x2,rs=25,rw=27,e=24,d4=23,d5=17,d6=18,d7=22,write_only",
]


@pytest.mark.parametrize("text", EVERY_OPTION)
def test_a_spec_prints_as_it_was_written(text):
    assert str(parse_display(text)) == text


def test_that_list_has_every_option():
    named = {part.split("=")[0] for text in EVERY_OPTION for part in text.split(",")[1:]}
    assert named == {field.name for kind in KINDS.values() for field in fields(kind)}


@pytest.mark.parametrize("text", WIRINGS.values())
def test_round_trip(text):
    spec = parse_display(text)
    assert parse_display(str(spec)) == spec


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("pcf8574", PCF8574(size=(16, 2), bus=1, refresh=5)),
        (" PCF8574 , Size = 20 X 4 ,ADDRESS=0X3F, ", PCF8574(size=(20, 4), address=0x3F)),
        ("pcf8574,size=20×4,rom=A02,refresh=off", PCF8574(size="20x4", rom="a02", refresh=0)),
        ("pcf8574,backlight-low=yes,address=39", PCF8574(backlight_low=True, address=0x27)),
        ("st7032,volts=5.0", ST7032(volts=5.0)),
        ("gpio,rs=GPIO4,e=bcm5,d4=6,d5=7,d6=8,d7=9", GPIO(rs=4, e=5, d4=6, d5=7, d6=8, d7=9)),
    ],
)
def test_text_and_typed_objects_agree(text, typed):
    assert parse_display(text) == typed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pcf8547", "did you mean 'pcf8574'?"),
        ("", "choose from pcf8574"),
        ("pcf8574,adress=0x27", "did you mean 'address'?"),
        ("pcf8574,size", "size needs a value"),
        ("pcf8574,size=2004", "did you mean size=20x4?"),
        ("pcf8574,size=4x20", "did you mean size=20x4?"),
        ("pcf8574,size=20x3", "did you mean size=20x"),
        ("pcf8574,size=128x64", "did you mean size=40x4?"),
        ("pcf8574,size=16x2,size=20x4", "given twice"),
        ("pcf8574,address=27", "did you mean address=0x27?"),
        ("pcf8574,address=3f", "did you mean address=0x3f?"),
        ("pcf8574,address=0x4e", "did you mean address=0x27?"),
        ("rw1063,address=0x78", "did you mean address=0x3c?"),
        ("pcf8574,address=3", "I2C reserves it"),
        ("pcf8574,clock=400", "from 1000 to"),
        ("pcf8574,rom=a0", "did you mean 'a0"),
        ("pcf8574,rom=~no-such-user/x", "neither a built-in ROM nor a readable file"),
        ("pcf8574,rom=a\0b", "neither a built-in ROM nor a readable file"),
        ("pcf8574,layout=mjkd", "did you mean 'mjkdz'?"),
        ("pcf8574,wait=maybe", "write on or off"),
        ("pcf8574,refresh=0.01", "at least 0.1 s"),
        ("pcf8574,refresh=nan", "give a time in seconds"),
        ("pcf8574,font=5x11", "needs a one-line LCD"),
        ("pcf8574,offsets=0", "one for each of 2 rows"),
        ("pcf8574,offsets=0:8", "overlap"),
        ("pcf8574,offsets=0:0x30", "keep it within 0x00-0x27, 0x40-0x67"),
        ("pcf8574,rs=2", "bit 2 is used twice, by rs= and e=; bit 0 is free"),
        ("pcf8574,e=none", "give its bit"),
        ("mcp23008,size=40x4", "add e2="),
        ("rw1063,size=40x4", "did you mean size=20x4?"),
        ("st7032,contrast=64", "from 0 to 63"),
        ("gpio,rs=25", "gpio needs e=, d4=, d5=, d6=, d7="),
        (f"gpio,{PINS},backlight=25", "GPIO 25 is used twice, by gpio rs= and gpio backlight="),
        (f"gpio,{PINS},backlight=25", "the nearest free pin is 26"),
        (f"gpio,{PINS},backlight=40", "not a place on the header"),
        (f"gpio,{PINS},d0=5", "all of d0= to d3="),
        (f"gpio,{PINS},rw=27", "5 V there damages a Pi"),
        (f"ws0010,{PINS},rom=european", "has no european font"),
        (f"ws0010,{PINS},{LOW_PINS},{POLLED},rom=a02", "has no a02 font"),
        ("rw1063-spi,rs=9", "SPI MISO"),
        ("rw1063-spi,rs=25,device=2", "from 0 to 1"),
    ],
)
def test_errors_name_the_cause_and_the_nearest_valid_choice(text, words):
    with pytest.raises(SpecError) as caught:
        parse_display(text)
    assert words in str(caught.value)


names = st.sampled_from(sorted({field.name for kind in KINDS.values() for field in fields(kind)}))
values = st.sampled_from(["0", "5", "none", "0x40", "8x1", "40x4", "1e9", "-1", "on"]) | st.text()


@settings(max_examples=300)
@given(st.sampled_from([*WIRINGS.values()]), st.dictionaries(names, values, max_size=2))
def test_any_text_is_a_spec_that_round_trips_or_a_spec_error(start, options):
    spec = None
    with suppress(SpecError):
        spec = parse_display(",".join([start, *map("=".join, options.items())]))
    assert spec is None or parse_display(str(spec)) == spec
