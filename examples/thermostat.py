"""A thermostat in two languages: a big reading, settings that last, and an alarm for frost."""

from lcdui import App
from lcdui.widgets import BigText, Choice, Menu, Number, Reading, icons

GERMAN = {
    "Heating": "Heizung",
    "Target": "Soll",
    "Mode": "Modus",
    "On": "Ein",
    "Off": "Aus",
    "Boiler": "Kessel",
    f"{icons.FLAME} on": f"{icons.FLAME} ein",
    "off": "aus",
    "Language": "Sprache",
    "Risk of frost": "Frostgefahr",
}


class Room:
    """Stands in for a sensor and a relay. Replace it with gpiozero devices."""

    celsius = 19.0
    heating = False

    def read(self) -> float:
        self.celsius += 0.02 if self.heating else -0.01
        return self.celsius


def speak(code: str) -> None:
    app.language = code


room = Room()
display = BigText()
target = Number("Target", 5, 30, value=20.5, step=0.5, unit="°C", key="target")
mode = Choice("Mode", ["Auto", "On", "Off"], key="mode")
language = Choice("Language", {"English": "en", "Deutsch": "de"}, key="language", on_change=speak)
menu = Menu(
    target,
    mode,
    Reading("Boiler", lambda: f"{icons.FLAME} on" if room.heating else "off"),
    language,
    title="Heating",
)
app = App(display, menu=menu, home_after=30, translations={"de": GERMAN})


def regulate() -> None:
    celsius = room.read()
    display.text = f"{celsius:.1f}°"
    margin = 0.25 if room.heating else -0.25  # So that the relay does not chatter.
    room.heating = mode.value == "On" or (mode.value == "Auto" and celsius < target.value + margin)
    if celsius < 4:
        app.alert("Risk of frost", priority=1, alarm=True)


@app.on_stop
def switch_off() -> None:
    room.heating = False


app.start_task(lambda: speak(language.value))  # Stored values are there once the app runs.
app.every(2, regulate, critical=True)  # If it fails, the app stops, and so does the boiler.
app.run()
