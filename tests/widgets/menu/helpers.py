import json

from lcdui import App
from lcdui.testing import Pilot
from lcdui.widgets import Action

SIZES = ["8x2", "16x1", "16x2", "20x2", "16x4", "20x4", "40x2", "40x4"]
KNOB = "encoder,a=17,b=27,button=22"


def pilot_for(root, size="16x2", *, knob=False, state=None, patience=5.0, **options):
    """With `knob`, the pilot works the pins of a mock encoder."""
    display = f"pcf8574,size={size}"
    inputs = [KNOB] if knob else []
    return Pilot(App(root, **options), display, inputs=inputs, state=state, patience=patience)


def actions(*labels, ran=None):
    """Items that note their labels in `ran` when pressed."""
    ran = [] if ran is None else ran

    async def note(label):
        ran.append(label)

    return [Action(label, lambda label=label: note(label)) for label in labels]


def store(path, **values):
    path.write_text(json.dumps({"format": 1, "values": values}))
    return path


def stored(path):
    return json.loads(path.read_text())["values"]


async def ask(pilot, dialog):
    """Open a dialog. The list that is returned gets its answer."""
    answers = []

    async def asking():
        answers.append(await pilot.app.ask(dialog))

    pilot.app.start_task(asking)
    await pilot.settle()
    return answers


async def spell(pilot, *entries):
    """Turn the ribbon clockwise to each entry, by what the glass shows, and press it."""
    for entry in entries:
        for _ in range(120):
            if f"[{entry}]" in pilot.text:
                break
            await pilot.turn(1)
        pilot.expect_text(f"[{entry}]")
        await pilot.press()
