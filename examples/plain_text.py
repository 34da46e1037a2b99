"""No app and no widgets: put text on the glass, and leave it there."""

import anyio

import lcdui

heart = lcdui.Glyph("..... .#.#. ##### ##### ##### .###. ..#.. .....", fallback="*")


async def main() -> None:
    async with lcdui.open_display() as lcd:
        await lcd.show(f"Boiler room {heart}\n61.5°C")


anyio.run(main)
