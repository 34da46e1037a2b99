"""Regenerate the manual's pictures: `python docs/make_pictures.py [FOLDER]`.

It records the demo, draws each example, and draws each python block of the manual that a picture
follows. Between the two, `<!-- pilot: press, turn 2, wait 1 -->` gives steps to take first.
"""

import argparse
import asyncio
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from lcdui import App, load_app
from lcdui.apps.demo import make_app
from lcdui.apps.kiosk import load_menu
from lcdui.testing import Pilot

ROOT = Path(__file__).resolve().parent.parent
NOW = datetime(2026, 3, 9, 10, 8, 20)
DEMO_STEPS = """
    wait 2.5, select Settings, wait 0.5, press, wait 0.8,
    press, wait 0.5, turn 2 3, wait 0.5, press, wait 0.5, select Milk, wait 0.3, press, wait 1,
    hold, wait 0.4, turn -2 4, wait 0.5, press, wait 6.3,
    select Dashboard, wait 0.5, press, wait 1.6,
    turn 1, wait 1.6, turn 1, wait 3.5, turn 1, wait 2, turn 1, wait 2.5
"""

_MOMENT = 0.5
_ILLUSTRATED_BLOCK = re.compile(
    r"^```python\n(?P<code>(?:(?!```).*\n)*)```\n\s*"
    r"(?:<!--\s*pilot:(?P<steps>.*?)-->\s*)?"
    r"!\[[^\]]*\]\((?:docs/)?pictures/(?P<name>[\w.-]+)\)",
    re.MULTILINE,
)


class Picture(NamedTuple):
    name: str
    app: App
    steps: str = ""


def manual() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def find_pictures(scratch: Path) -> Iterator[Picture]:
    yield Picture("demo.gif", make_app(), DEMO_STEPS)
    for path in sorted((ROOT / "examples").glob("*.py")):
        if "App(" in path.read_text(encoding="utf-8"):  # The others have no app to pilot.
            yield Picture(f"{path.stem}.svg", load_app(path))
    for path in sorted((ROOT / "examples").rglob("*.toml")):
        name = path.parent.name if path.stem == "menu" else path.stem
        yield Picture(f"{name}.svg", load_menu(path))
    for page in manual():
        for block in _ILLUSTRATED_BLOCK.finditer(page.read_text(encoding="utf-8")):
            script = scratch / "block.py"
            script.write_text(block["code"], encoding="utf-8")
            yield Picture(block["name"], load_app(script), block["steps"] or "")


async def take_steps(pilot: Pilot, steps: str) -> None:
    for step in filter(str.strip, steps.split(",")):
        match step.split():
            case ["press" | "hold" | "back" as action]:
                await getattr(pilot, action)()
            case ["turn", detents]:
                await pilot.turn(int(detents))
            case ["turn", detents, speed]:
                await pilot.turn(int(detents), speed=float(speed))
            case ["wait", seconds]:
                await pilot.wait(float(seconds))
            case ["keys" | "key", *names]:
                await pilot.keys(*(key for n in names for key in (n if n.isdigit() else [n])))
            case ["select" | "choose" as action, *words]:
                await getattr(pilot, action)(" ".join(words))
            case _:
                known = "press, hold, back, turn, wait, keys, select or choose"
                raise ValueError(f"there is no step {step.strip()!r}; use {known}")


async def draw(picture: Picture, path: Path) -> None:
    async with Pilot(picture.app, now=NOW, raise_errors=True) as pilot:
        if path.suffix == ".gif":
            async with pilot.recording(path):
                await take_steps(pilot, picture.steps)
        else:
            await take_steps(pilot, picture.steps or f"wait {_MOMENT}")
            pilot.save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Regenerate the manual's pictures.")
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "docs" / "pictures")
    folder = parser.parse_args().folder.resolve()
    os.environ["TZ"] = "UTC"  # So that a clock with a zone of its own reads the same everywhere.
    time.tzset()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        drawn = Path(scratch, "pictures")  # So that a failure spoils none of the old ones.
        for picture in find_pictures(Path(scratch)):
            if (drawn / picture.name).exists():
                parser.exit(1, f"two pictures are called {picture.name}; rename one\n")
            print(picture.name, flush=True)
            asyncio.run(draw(picture, drawn / picture.name))
        shutil.copytree(drawn, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
