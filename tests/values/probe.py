import anyio


class Probe:
    """It samples at once, and answers after `delay`."""

    def __init__(self, value, delay=0):
        self.value, self.delay = value, delay

    async def read(self):
        value = self.value
        await anyio.sleep(self.delay)
        if isinstance(value, Exception):
            raise value
        return value
