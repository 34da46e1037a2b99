"""The kernel's own LCD driver, with the panel on bus 1 behind it."""

import json
import re
from random import Random

import pytest

from lcdui.testing import Emulator
from tests.vm.guest import PANEL

SPEC = "charlcd,size=20x4"
HARM = "/sys/module/panel/parameters/harm"
RULES = "/etc/udev/rules.d/60-charlcd.rules"
HEART = bytes([0, 10, 31, 31, 14, 4, 0, 0])

# It shows a step, and waits for SIGUSR1 before the next.
STEPS = f"""
import signal, sys, anyio
from lcdui import Glyph, open_display

async def main():
    with anyio.open_signal_receiver(signal.SIGUSR1) as signals:
        async with open_display(sys.argv[1]) as lcd:
            lcd.cursor = (1, 2)
            await lcd.show(f"I{{Glyph({list(HEART)})}}←[L-", "", "Third", "0123456789" * 2)
            print("first", flush=True)
            await anext(signals)
            lcd.cursor, lcd.backlight = None, 0
            await lcd.flush()
            print("second", flush=True)

anyio.run(main)
"""
# What the first cell holds after each code is written to it. A newline ends a sequence.
EACH_CODE = r"""
for code in {0..3}{0..7}{0..7}; do
    printf "\n\033[Lx0y0;?\033[Lx0y0;\\$code" >/dev/lcd
    read -r held </proc/controller; echo ${held:11:2}
    printf '\033[Lx20y0;' >/dev/lcd
done
"""
FIRST_STEP = ["I##[L-", "", "Third", "0123456789" * 2]


@pytest.fixture
def guest(guest):
    guest.run("modprobe -a gpio-pcf857x lcd_overlay hd44780; udevadm settle")
    guest.write("/tmp/steps.py", STEPS)
    yield guest
    guest.call("end_all")
    guest.run(f"modprobe -r hd44780 lcd_overlay gpio-pcf857x; rm -f {RULES}; udevadm control -R")


def controller(guest):
    return json.loads(guest.read("/proc/controller"))


def send(guest, data):
    guest.run(f"echo {data.hex()} | busybox xxd -r -p >/dev/lcd")


def start_steps(guest, options):
    program = guest.start(f"exec python /tmp/steps.py {SPEC},rom=a02,{options}")
    program.prints("first")
    return program


def shows_first_step(guest):
    held = controller(guest)
    slot = bytes.fromhex(held["codes"])[1]
    heart = bytes.fromhex(held["glyphs"])[8 * slot :][:8]
    seen = guest.glass.rows, heart, held["cursor"], held["shown"], held["light"]
    return seen == (FIRST_STEP, HEART, [41, 1, 0], 1, 1)


def refusal(guest, spec=SPEC, user=None):
    status, said = guest.start(f"lcdui show --display {spec} Hello", user).wait()
    assert status == 1
    return said


def test_text_a_glyph_the_cursor_and_the_light_through_an_unloading(guest):
    program = start_steps(guest, "refresh=0")
    assert shows_first_step(guest)
    assert f"/dev/lcd is in use by steps.py (process {program.pid}" in refusal(guest, user="pi")

    guest.run("modprobe -r hd44780")
    program.prints("lost the panel (/dev/lcd has gone)")
    guest.run("modprobe hd44780")
    program.prints("the panel is connected")
    assert shows_first_step(guest)

    guest.run(f"kill -USR1 {program.pid}")
    assert program.wait()[0] == 0
    held = controller(guest)
    assert (guest.glass.rows, held["cursor"][1:], held["light"]) == (FIRST_STEP, [0, 0], 0)
    assert "BUG" not in guest.run("dmesg")


def test_refreshes_mend_a_power_cut_and_a_stray_pulse_and_never_flicker(guest):
    program = start_steps(guest, "refresh=0.2")
    flickers, sent = controller(guest)["flickers"], guest.glass.bytes
    program.until(lambda: guest.glass.bytes > sent + 3000)  # Two rounds.
    assert controller(guest)["flickers"] == flickers
    program.stop()

    for harm in "cut", "pulse":
        # It is harmed between two refreshes, so that the outcome does not depend on the moment.
        program = start_steps(guest, "refresh=1")
        guest.run(
            f"until kill -STOP {program.pid}; sleep 0.2; printf '' >/dev/lcd\n"
            f"do kill -CONT {program.pid}; sleep 0.1; done"
        )
        send(guest, b"\x1b[Lx0y0;?")
        guest.write(HARM, harm)
        assert not shows_first_step(guest)
        guest.run(f"kill -CONT {program.pid}")
        program.until(lambda: shows_first_step(guest))
        program.stop()


def test_the_codes_that_the_kernel_does_not_print_are_those_that_lcdui_never_sends(guest):
    printed = bytes.fromhex(guest.run(EACH_CODE))
    controls = bytes(code for code in range(256) if printed[code] != code)
    assert controls == Emulator(SPEC).spec.abilities().unsendable


def test_the_model_agrees_with_the_kernel(guest):
    pick, panel = Random(0), Emulator(SPEC)
    printable = [code for code in range(256) if code not in b"\b\t\n\f\r\x1b"]
    pieces = [
        lambda: bytes(pick.choices(printable, k=pick.randrange(25))),
        lambda: b"\x1b[Lx%dy%d;" % (pick.randrange(22), pick.randrange(4)),
        lambda: b"\x1b[LG%d%s;" % (pick.randrange(8), pick.randbytes(8).hex().encode()),
        lambda: b"\x1b[L%c" % pick.choice(b"+-CcBbDDDdFf"),
        lambda: pick.choice([b"\n", b"\x1b[Lx1\n", b"\x1b\n", b"\x1b[LG1ff\n"]),
    ]
    glyphs = b"".join(b"\x1b[LG%d%s;" % (slot, HEART.hex().encode()) for slot in range(8))
    mend = b"\x1b[Lx3y0;\x1b[Lx2y0;\x1b[LF\x1b[Lf\x1b[LD\x1b[LC\x1b[Lc"
    for turn in range(60):
        data = b"".join(pick.choice(pieces)() for _ in range(6))
        if turn % 20 == 0:
            data = b"\x1b[LI" + glyphs + data
        elif turn % 20 == 10:
            guest.write(HARM, "cut")
            panel.cut_power()
            data = b"\x1b[Lx0y0;lost" + b"\x1b[Lx1y0;" * (turn > 20) + mend + glyphs + data
        send(guest, data)
        for byte in data:
            panel._model.receive(byte)
        held, glass = controller(guest), panel.glass
        assert bytes.fromhex(held["glyphs"]) == glass.cgram
        assert held["light"] == panel.backlight
        if held["shown"]:
            assert tuple(bytes.fromhex(held["codes"])) == glass.codes
            has_cursor = held["cursor"][0] >= 0 and any(held["cursor"][1:])
            assert glass.cursor == (tuple(held["cursor"]) if has_cursor else None)
        else:
            assert set(glass.codes) == {None}
    assert panel.violations == []


def test_a_busy_address_leads_to_charlcd_only_while_that_driver_has_it(guest):
    assert "LCD driver has I2C address 0x27 on bus 1; use the display charlcd" in refusal(
        guest, PANEL, "pi"
    )
    said = " ".join(guest.start("lcdui doctor", "pi").wait()[1].split())
    assert "0x27 belongs to the kernel's LCD driver" in said
    assert "lcdui doctor --display charlcd" in said
    guest.run("modprobe -r hd44780")
    said = refusal(guest, PANEL, "pi")
    assert "a kernel driver has I2C address 0x27" in said and "LCD driver has" not in said
    assert "dtoverlay=hd44780-i2c-lcd" in refusal(guest)


def test_a_busy_device_is_named(guest):
    holder = guest.start("exec 3>/dev/lcd; echo open; exec sleep 1000")
    holder.prints("open")
    assert "another program has /dev/lcd" in refusal(guest)


def test_the_printed_rule_lets_a_service_in_and_the_kernel_has_the_last_word(own_guest):
    guest = own_guest
    guest.run("modprobe -a gpio-pcf857x lcd_overlay hd44780; udevadm settle")
    rule, trigger, _ = re.findall("`(.*?)`", refusal(guest, user="visitor"))
    guest.write(RULES, f"{rule}\n")
    guest.run(f"{trigger}; udevadm settle")
    assert "`sudo usermod -aG dialout $USER`" in refusal(guest, user="visitor")

    unit = "/etc/systemd/system/lcdui-demo.service"
    guest.run(f"lcdui service demo --display {SPEC} --user visitor >{unit}")
    guest.run("systemctl daemon-reload; systemctl start lcdui-demo")
    guest.shows("#Espresso")
    assert "sudo systemctl stop lcdui-demo.service" in refusal(guest, user="pi")
    assert guest.until_off("systemctl poweroff").text == "Power off."
