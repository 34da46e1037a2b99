"""How makers wired their boards: expander pin layouts, and backlight chips."""

from lcdui._records import record

Writes = tuple[tuple[int, int], ...]  # (register, value)


@record()
class Layout:
    """The port bit behind each of the panel's pins."""

    rs: int
    rw: int | None
    e: int
    d4: int
    d5: int
    d6: int
    d7: int
    backlight: int | None
    backlight_low: bool = False  # The light is on while its bit is low.
    e2: int | None = None

    @property
    def data(self) -> tuple[int, int, int, int]:
        return self.d4, self.d5, self.d6, self.d7


PCF8574_LAYOUTS = {
    "common": Layout(0, 1, 2, 4, 5, 6, 7, backlight=3),
    "lcm1602": Layout(0, 1, 2, 4, 5, 6, 7, backlight=3, backlight_low=True),
    "mjkdz": Layout(6, 5, 4, 0, 1, 2, 3, backlight=7, backlight_low=True),
    "lcdxio": Layout(4, 5, 6, 0, 1, 2, 3, backlight=7, backlight_low=True),
    "lcdproc": Layout(4, 5, 6, 0, 1, 2, 3, backlight=7, backlight_low=True),
}
ADAFRUIT_BACKPACK = Layout(1, None, 2, 3, 4, 5, 6, backlight=7)
# Port B of the RGB plate, where the backlight bit is its blue.
ADAFRUIT_PLATE = Layout(7, 6, 5, 4, 3, 2, 1, backlight=0, backlight_low=True)


@record()
class LightChip:
    """A backlight that is an I2C device of its own."""

    address: int
    channels: tuple[int, ...]  # The registers for red, green and blue, or the one for white.
    setup: Writes = ()
    reset: Writes = ()  # Puts the light out, so it is not for a panel in use.
    apply: Writes = ()


_PCA9633 = ((0x00, 0x00), (0x08, 0xFF), (0x01, 0x20))
_SN3193 = LightChip(
    0x6B,
    channels=(0x04,),
    setup=((0x00, 0x20), (0x01, 0x00), (0x02, 0x01), (0x03, 0x04)),
    reset=((0x2F, 0x00),),
    apply=((0x07, 0xFF),),
)
LIGHT_CHIPS = {
    "grove": LightChip(0x62, (0x04, 0x03, 0x02), _PCA9633),
    "grove-v5": LightChip(0x30, (0x06, 0x07, 0x08), ((0x04, 0x15),), reset=((0x00, 0x07),)),
    "waveshare": LightChip(0x60, (0x04, 0x03, 0x02), _PCA9633),
    "waveshare-mono": _SN3193,
    "dfrobot": LightChip(0x60, (0x04, 0x03, 0x02), _PCA9633),
    "dfrobot-mono": _SN3193,
    "dfrobot-v2": LightChip(0x2D, (0x01, 0x02, 0x03)),
}
