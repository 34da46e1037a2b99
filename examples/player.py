"""A front panel for mpd, at MPD_HOST and MPD_PORT. Turn for the volume, and press for the menu."""

import asyncio
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, closing
from functools import partial

from lcdui import App, Canvas, Feed, LcduiError, Widget
from lcdui.widgets import Action, Column, Label, Menu, ProgressBar, Slider, Ticker, Toggle, icons

PASSWORD, _, HOST = os.getenv("MPD_HOST", "localhost").rpartition("@")
SIGNS = {"play": icons.PLAY, "pause": icons.PAUSE, "stop": icons.STOP}
ESCAPES = str.maketrans({'"': r"\"", "\\": r"\\"})


@asynccontextmanager
async def connect() -> AsyncIterator[Callable[..., Awaitable[list[tuple[str, str]]]]]:
    async def ask(command: str, *values: object) -> list[tuple[str, str]]:
        quoted = " ".join(f'"{str(value).translate(ESCAPES)}"' for value in values)
        writer.write(f"{command} {quoted}\n".encode())
        fields = []
        while (line := (await reader.readline()).decode(errors="replace")) != "OK\n":
            if not line or line.startswith("ACK "):
                raise LcduiError(line.partition("} ")[2].strip() or "mpd has gone")
            fields.append(line.rstrip("\n").partition(": ")[::2])
        return fields

    reader, writer = await asyncio.open_connection(HOST, os.getenv("MPD_PORT", "6600"))
    with closing(writer):
        await reader.readline()  # Its greeting.
        if PASSWORD:
            await ask("password", PASSWORD)
        yield ask


async def send(*words: object) -> list[tuple[str, str]]:
    async with asyncio.timeout(5), connect() as ask:
        return await ask(*words)


async def follow() -> AsyncIterator[dict[str, str]]:
    async with connect() as ask:  # If mpd goes away, the feed starts this again.
        while True:
            now = dict(await ask("status") + await ask("currentsong"))
            name = os.path.basename(now.get("file", "No music"))
            yield {"Title": name, "Artist": "", "Album": ""} | now
            await ask("idle", "player", "mixer", "playlist")  # mpd answers when one has changed.


async def play(name: str) -> None:
    for words in ["listplaylist", name], ["clear"], ["load", name], ["play"]:
        await send(*words)  # The first fails if the playlist has gone, and so spares the queue.
    app.home()


async def playlists() -> list[Widget]:
    names = sorted(name for field, name in await send("listplaylists") if field == "playlist")
    return [Action(name, partial(play, name)) for name in names]


class Home(Widget):
    def render(self, canvas: Canvas) -> None:
        canvas.draw(Label(f"{icons.HOURGLASS} No mpd") if mpd.error else song)


mpd = Feed(follow)
level = mpd.map(lambda now: int(now.get("volume", 0)))  # With no mixer, setvol says so.
volume = Slider("Volume", 0, 100, step=2, source=level, on_change=partial(send, "setvol"))
is_on = mpd.map(lambda now: now["state"] == "play")
toggle = Toggle("Play", source=is_on, on_change=lambda on: send("play") if on else send("pause", 1))
title = Ticker(mpd.map(lambda now: f"{SIGNS[now['state']]} {now['Title']}"))
bar = ProgressBar(level.map(lambda percent: percent / 100), label=icons.SPEAKER)
song = Column(title, Ticker(mpd["Artist"]), Ticker(mpd["Album"]), bar)
app = App(Home(), menu=Menu(toggle, Menu(title="Playlists", load=playlists)), knob=volume)
app.run()
