"""What only Crystalfontz's packet modules do."""

import pytest

from lcdui import App, HardwareError, SpecError
from lcdui import widgets as w
from lcdui._serial.packets import Command, Packet, crc, packet, take_packets
from lcdui.hardware import parse_display
from lcdui.testing import Emulator, Pilot
from tests.serial.rig import lcdd, terminal, until

UP_PRESSED = bytes.fromhex("80 01 01 71 C2")


def tap(panel, name):
    panel._model.key(name, True)
    panel._model.key(name, False)


def test_packets_match_the_published_ones():
    assert crc(b"123456789") == b"\x6e\x90"
    assert packet(Command.CLEAR).hex(" ") == "06 00 97 5b"
    assert packet(Command.TEXT, 0, 0, *b"Hi").hex(" ") == "1f 04 00 00 48 69 c7 d3"


@pytest.mark.parametrize("noise", [b"", b"\xff", b"\x5f\x16", b"\x80\x01\x02\x71\xc2", b"\0\0\0"])
def test_a_report_is_found_behind_noise_however_it_is_split(noise):
    heard, found = bytearray(), []
    for byte in noise + UP_PRESSED:
        heard.append(byte)
        found += take_packets(heard, patient=False)
    assert (found, heard) == ([Packet(0x80, b"\1")], b"")


@pytest.mark.asyncio
async def test_signs_that_are_not_at_their_ascii_codes():
    signs = "$@[\\]{|}^_~`°█äÑ§"
    async with Pilot(App(w.Label(signs)), "cfa635") as pilot:
        pilot.expect(signs)
        codes = bytes(pilot.panel.glass.codes)
        assert codes[:14].hex(" ") == "a2 a0 fa fb fc fd fe ff 1d c4 ce 00 80 d6"


@pytest.mark.asyncio
@pytest.mark.parametrize(
    ("kind", "down", "enter", "back"),
    [
        ("cfa635", "down", "enter", "exit"),
        ("cfa533", "down", "right", "left"),
        ("cfa631", "lower-left", "upper-right", "lower-right"),
    ],
)
async def test_its_keys_work_a_menu(kind, down, enter, back):
    menu = w.Menu(w.Toggle("Milk"), w.Menu(w.Toggle("Inner"), title="More"))
    async with Pilot(App(menu), kind) as pilot:
        for key, shown in ((down, "▶More"), (enter, "▶Inner"), (back, "▶More")):
            await pilot.wait(0.5)
            tap(pilot.panel, key)
            await pilot.wait(0.2)
            pilot.expect_text(shown)


@pytest.mark.asyncio
async def test_a_report_before_an_answer_is_a_key_and_the_next_packet_still_waits():
    number, panel = w.Number("Cups", 0, 99), Emulator("cfa635")
    model, order = panel._model, []
    async with Pilot(App(w.Menu(number, w.Toggle("Milk"))), panel) as pilot:
        answer, receive, arrive = model.answer, model.receive, model.port.on_bytes

        def report_first(data):
            model.answer = answer
            tap(panel, "down")
            answer(data)

        model.answer = report_first
        model.receive = lambda byte: (order.append("sent"), receive(byte))
        model.port.on_bytes = lambda data: (order.append(data[0]), arrive(data))
        number.value = 7
        await pilot.wait(0.2)
        pilot.expect(" Cups              7", "▶Milk            off")
    assert order[:11] == [*["sent"] * 7, 0x80, 0x80, 0x5F, "sent"]


@pytest.mark.asyncio
async def test_a_damaged_packet_is_sent_again(caplog):
    label = w.Label("Before")
    async with Pilot(App(label), "cfa635") as pilot:
        pilot.panel._model.receive(0xFF)
        pilot.panel._model.receive(0x08)  # The start of a packet that swallows the next.
        label.text = "B"
        await pilot.wait(1)
        pilot.expect("B")
    assert "lost" not in caplog.text


@pytest.mark.asyncio
async def test_an_early_633_gets_whole_rows():
    panel, label = Emulator("cfa633"), w.Label("Tea")
    panel._model.has_text_command = False
    async with Pilot(App(label), panel) as pilot:
        label.text = "Ten"
        await pilot.settle()
        pilot.expect("Ten")


@pytest.mark.asyncio
async def test_old_firmware_that_is_declared_is_never_tried_with_a_new_command():
    async with Pilot(App(label := w.Label("Tea")), "cfa633,old_firmware") as pilot:
        label.text = "Ten"
        await pilot.wait(6)
        pilot.expect("Ten")
        assert (pilot.panel._model.has_text_command, pilot.panel.violations) == (False, [])


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "slots"), [("cfa533", 4), ("cfa631", 4), ("cfa633", 8)])
async def test_live_fields_of_the_boot_state_are_turned_off(kind, slots):
    panel = Emulator(kind)
    panel._model.saved_fields = {slot: (2 * slot, 1, b"21") for slot in range(slots)}
    panel.cut_power()
    async with Pilot(App(w.Label("Tea")), panel) as pilot:
        pilot.expect("Tea", "")
        panel.cut_power()
        await pilot.wait(5.5)
        pilot.expect("Tea", "")
    assert panel.violations == []


@pytest.mark.asyncio
async def test_firmware_without_live_fields_still_works(caplog):
    panel = Emulator("cfa533")
    panel._model.live_slots = 0
    async with Pilot(App(w.Label("Tea")), panel) as pilot:
        await pilot.wait(11)
        pilot.expect("Tea")
    assert caplog.text == ""


@pytest.mark.asyncio
async def test_leds_are_sent_as_they_change_and_are_healed():
    app = App(w.Label("Tea"), dim_after=5, sleep_after=10)
    async with Pilot(app, "cfa635") as pilot:
        panel, costs = pilot.panel, []
        for bits in (0b0001_0010, 0b1001_0010, 0b1001_0000):
            before, app.display.leds = panel.traffic.transfers, bits
            await pilot.settle()
            assert panel.leds == bits
            costs.append(panel.traffic.transfers - before)
        assert costs == [8, 1, 1]
        panel._model.saved_leds = 0b0000_1111
        for harm in (panel.cut_power, lambda: (panel.unplug(), panel.plug_in())):
            harm()
            assert panel.leds == 0b0000_1111
            await pilot.wait(6)
            assert panel.leds == 0b1001_0000
        app.display.leds = None
        await pilot.settle()
        panel.cut_power()
        await pilot.wait(6)
        assert (panel.leds, panel.violations) == (0b0000_1111, [])


@pytest.mark.asyncio
@pytest.mark.parametrize(("kind", "leds"), [("cfa635", None), ("cfa633", 255), ("cfa631", 255)])
async def test_no_pin_is_set_unasked_or_on_a_model_without_leds(kind, leds):
    panel = Emulator(kind)
    panel._model.saved_leds = lit = 0b0101_1010 * (kind == "cfa635")
    panel.cut_power()
    async with Pilot(app := App(w.Label("Tea")), panel) as pilot:
        app.display.leds = leds
        await pilot.wait(11)
    assert (panel.leds, panel.violations) == (lit, [])


@pytest.mark.asyncio
async def test_the_light_dims_between_its_two_levels():
    app = App(w.Label("Tea"), dim_after=5, sleep_after=10)
    async with Pilot(app, "cfa635,brightness=0.555,off_brightness=0.29") as pilot:
        for level in (0.55, 0.34, 0.29):
            assert pilot.panel.backlight == level
            await pilot.wait(6)


@pytest.mark.asyncio
async def test_lcdd_agrees_about_levels_and_leds(require_tool, tmp_path):
    section = "[CFontzPacket]\nModel=635\nBrightness=555\nOffBrightness=290"
    with terminal("cfa635", tmp_path) as far_end:
        async with lcdd(require_tool("LCDd"), section, far_end) as client:
            panel = far_end.panel
            client.say("output 0x35")
            await until(lambda: (panel.backlight, panel.leds) == (0.55, 0x35))
            client.say("backlight off", "output 0xc6")
            await until(lambda: (panel.backlight, panel.leds) == (0.29, 0xC6))
    assert panel.violations == []


@pytest.mark.asyncio
async def test_lcdd_agrees_about_old_firmware_and_live_fields(require_tool, tmp_path):
    section = "[CFontzPacket]\nModel=633\nOldFirmware=yes"
    with terminal("cfa633,old_firmware", tmp_path) as far_end:
        far_end.model.saved_fields = {0: (0, 0, b"21C"), 7: (0, 1, b"900")}
        far_end.panel.cut_power()
        async with lcdd(require_tool("LCDd"), section, far_end) as client:
            await client.show(["Tea", "Milk"])
    assert far_end.panel.violations == []


@pytest.mark.asyncio
async def test_another_model_is_named():
    panel = Emulator("cfa631")
    panel._model._obey = lambda command, data: b"CFA635:h1.1,v1.6"
    with pytest.raises(HardwareError, match="is a CFA635; use cfa635"):
        async with Pilot(App(w.Label("Tea")), panel):
            pass


@pytest.mark.asyncio
async def test_contrast_is_left_alone_unless_given_and_the_light_dims():
    for spec, contrast in (("cfa635", None), ("cfa635,contrast=95", 95)):
        async with Pilot(App(w.Label("Tea"), dim_after=5), spec) as pilot:
            await pilot.wait(6)
            assert (pilot.panel._model.contrast, pilot.panel.backlight) == (contrast, 0.2)


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("cfa633,size=20x4", "a cfa633 is 16x2"),
        ("cfa533,contrast=95", "from 0 to 50"),
        ("cfa635,old_firmware", "has no option"),
        ("cfa635,brightness=555", "from 0 to 1"),
    ],
)
def test_what_a_model_cannot_do_is_refused(spec, words):
    with pytest.raises(SpecError, match=words):
        parse_display(spec)
