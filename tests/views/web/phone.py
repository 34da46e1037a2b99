"""What the tests of the settings page share."""

import asyncio
from contextlib import asynccontextmanager, suppress

PHONE = {"viewport": {"width": 360, "height": 740}, "reduced_motion": "reduce", "has_touch": True}
OVERFLOWING = """() => [...document.querySelectorAll("header *, .row *")]
    .filter((each) => { const { left, right } = each.getBoundingClientRect();
        return left < 0 || right > 360; }).map((each) => each.outerHTML)"""


def button(page, name):
    return page.get_by_role("button", name=name)


def row(page, label):
    return page.locator(".row", has=page.get_by_text(label, exact=True))


async def enter(control, text):
    await control.fill(text)
    await control.press("Enter")


class Network:
    """It stands between a phone and the app, and can hold up what the phone sends."""

    def __init__(self, port):
        self._port, self._phones = port, []
        self.is_passing = asyncio.Event()
        self.is_passing.set()

    def drop_phones(self):
        """The app is not told, so what has been held up can still reach it."""
        while self._phones:
            self._phones.pop().close()

    async def carry(self, from_phone, to_phone):
        from_app, to_app = await asyncio.open_connection("127.0.0.1", self._port)
        self._phones.append(to_phone)

        async def pump(reader, writer, is_held):
            with suppress(OSError):
                while data := await reader.read(1 << 16):
                    if is_held:
                        await self.is_passing.wait()
                    writer.write(data)
            writer.close()

        await asyncio.gather(pump(from_phone, to_app, True), pump(from_app, to_phone, False))


@asynccontextmanager
async def network_to(served):
    network = Network(served.port)
    server = await asyncio.start_server(network.carry, "127.0.0.1", 0)
    network.url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}/"
    try:
        yield network
    finally:
        network.is_passing.set()
        network.drop_phones()
        server.close()
