"""What is particular to GPIO and SPI."""

import anyio
import pytest
from gpiozero import Device, OutputDevice, PinInvalidState

from lcdui import HardwareError, open_display
from lcdui.hardware import parse_display
from lcdui.testing import Emulator
from tests.wiring.rig import LOW_PINS, PINS, POLLED, opened, text

pytestmark = pytest.mark.asyncio


def count_reads(panel):
    chip, reads = panel._controllers[0], []
    peek = chip.peek
    chip.peek = lambda *args: reads.append(args) or peek(*args)
    return reads


def slow_down(panel):
    chip = panel._controllers[0]
    chip.times = chip.times._replace(command=0.0005, data=0.0005)


@pytest.mark.parametrize(("options", "polls"), [("", False), (POLLED, True)])
async def test_it_reads_the_busy_flag_only_with_rw_and_until_the_chip_proves_quick(options, polls):
    async with opened(f"gpio,{PINS},{options}") as (lcd, panel):
        reads = count_reads(panel)
        await lcd.show("Hello")
        assert (text(panel), bool(reads)) == ("Hello", polls)
        reads.clear()
        await lcd.show("Timed now")
        assert (text(panel), reads) == ("Timed now", [])


async def test_polling_waits_for_a_chip_slower_than_any_datasheet():
    async with opened(f"gpio,{PINS},{POLLED}") as (lcd, panel):
        slow_down(panel)
        for rows in ("Slow", "clone"), ("and still", "polled"):
            await lcd.show(*rows)
            assert (text(panel), panel.violations) == ("\n".join(rows), [])


@pytest.mark.parametrize("width", ["", LOW_PINS])
async def test_with_rw_grounded_after_all_it_falls_back_to_timed_writes(width, caplog):
    panel = Emulator(f"gpio,{PINS},{width}")
    panel.spec = parse_display(f"gpio,{PINS},{width},{POLLED}")
    async with opened(panel) as (lcd, _):
        await lcd.show("Timed")
        assert text(panel) == "Timed"
        await anyio.sleep(21)
        assert text(panel) == "Timed"
    assert [each.message for each in caplog.records] == [
        "the panel's busy flag does not clear, so writes are timed; check R/W"
    ]


async def test_a_power_cut_does_not_end_reading_for_good(caplog):
    async with opened(f"gpio,{PINS},{POLLED}") as (lcd, panel):
        await anyio.sleep(7)
        panel.cut_power()
        await lcd.show("Back")
        await anyio.sleep(6)
        reads = count_reads(panel)
        await anyio.sleep(1)
        await lcd.show("Read")
        assert text(panel) == "Read"
    assert reads
    assert caplog.records == []


@pytest.mark.parametrize(("low", "duties"), [("off", [0.25, 0, 1]), ("on", [0.75, 1, 0])])
async def test_the_backlight_uses_pwm_only_while_it_is_dimmed(low, duties):
    async with opened(f"gpio,{PINS},backlight=19,backlight_low={low}") as (lcd, panel):
        pin = panel.pin_factory.pin(19)
        for level, duty in zip((0.25, False, True), duties, strict=True):
            lcd.backlight = level
            await lcd.flush()
            assert (pin.state, pin.frequency is not None) == (duty, level == 0.25)


async def test_data_pins_carry_the_bits_that_they_are_named_for():
    async with opened(f"gpio,{PINS},{LOW_PINS}") as (lcd, panel):
        await lcd.show("M")  # 0x4D
        levels = [panel.pin_factory.pin(pin).state for pin in (22, 18, 17, 23, 13, 12, 6, 5)]
        assert levels == [0, 1, 0, 0, 1, 1, 0, 1]


async def test_lines_of_another_chip_are_emulated_too():
    async with opened("gpio,rs=200,e=2,d4=64,d5=65,d6=66,d7=67,chip=1") as (lcd, panel):
        await lcd.show("Orange")
        assert (text(panel), panel.violations) == ("Orange", [])


async def test_spi_is_mode_3_and_slow_enough_to_stream():
    async with opened("rw1063-spi,rs=25") as (_, panel):
        port = panel.pin_factory.spi_port
        assert port.clock_mode == 3
        assert port.rate <= 300_000


@pytest.mark.parametrize("spec", [f"gpio,{PINS}", "rw1063-spi,rs=25"])
async def test_a_pin_factorys_own_error_is_a_lost_panel_and_no_crash(spec):
    def fail():
        raise PinInvalidState("the chip is gone")

    async with opened(spec) as (lcd, panel):
        pin = panel.pin_factory.pin(25)
        pin.on_write = fail
        await lcd.show("Later")
        assert not lcd.connected
        pin.on_write = None
        await anyio.sleep(6)
        assert text(panel) == "Later"


@pytest.mark.parametrize("spec", [f"gpio,{PINS}", "rw1063-spi,rs=25"])
async def test_a_pin_in_use_is_explained_and_pins_are_given_back(spec):
    panel = Emulator(spec)
    taken = OutputDevice(25, pin_factory=panel.pin_factory)
    with taken, pytest.raises(HardwareError, match=r"cannot use the pins .* no other program"):
        async with opened(panel):
            pass
    for word in ("once", "twice"):
        async with opened(panel) as (lcd, _):
            await lcd.show(word)
        assert text(panel) == word


async def test_no_pin_factory_is_explained(monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", None)
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "none-such")
    with pytest.raises(HardwareError, match=r"no working pin factory.*lcdui\[pi\]"):
        async with open_display(f"gpio,{PINS}"):
            pass
