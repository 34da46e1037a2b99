"""A plain menu on the real `Board`, over a bus that only accepts bytes. It ends at its first frame.

It prints its CPU seconds and its modules. With `--floor` it only starts anyio and imports smbus2.
Every import here counts towards the figure.
"""

import os
import sys
import time

import smbus2


def report():
    print(time.process_time(), *sys.modules, flush=True)
    os._exit(0)


class Bus:
    """A PCF8574 whose R/W is not wired, so that it reads back what was last written."""

    funcs = smbus2.I2cFunc.I2C

    def __init__(self, bus):
        self.port, self.nibbles = 0xFF, ""

    def i2c_rdwr(self, *messages):
        for message in messages:
            if message.flags & smbus2.smbus2.I2C_M_RD:
                message.buf[0] = bytes([self.port])
            else:
                for byte in bytes(message):
                    self.write_byte(message.addr, byte)

    def read_byte(self, address):
        return self.port

    def write_byte(self, address, byte):
        if self.port & 0x05 == 0x05 and not byte & 0x04:  # E falls, with RS high.
            self.nibbles += f"{self.port >> 4:x}"
            if self.nibbles.endswith(b"Last".hex()):
                report()
        self.port = byte

    def close(self):
        pass


def menu():
    from lcdui import App
    from lcdui.widgets import Action, Menu, Number, Toggle

    smbus2.SMBus = Bus
    items = Toggle("Keep warm"), Number("Heat", 40, 100), Action("Last", print)
    App(Menu(*items, title="Kettle"), display="pcf8574,size=20x4,address=0x27").run()


def floor():
    import anyio

    async def main():
        report()

    anyio.run(main)


if __name__ == "__main__":
    floor() if "--floor" in sys.argv else menu()
