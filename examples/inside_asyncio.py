"""A panel as one task of a program that already has an event loop."""

import asyncio
from contextlib import suppress

from lcdui import App
from lcdui.widgets import Column, Label, ProgressBar

status = Label("Starting")
progress = ProgressBar(0, percent=True)
app = App(Column(status, progress))


async def back_up(files: int) -> None:
    for done in range(1, files + 1):
        await asyncio.sleep(0.25)
        status.text = f"File {done} of {files}"
        progress.value = done / files
    app.exit("Backup done")


async def main() -> None:
    async with asyncio.TaskGroup() as tasks:
        work = tasks.create_task(back_up(12))
        await app.serve()
        work.cancel()  # In case the panel stopped first.


with suppress(KeyboardInterrupt):  # Unlike `run`, `serve` leaves Ctrl-C to the program.
    asyncio.run(main())
