"""One device on a Linux I2C bus, with whatever calls its adapter has."""

import errno
from collections.abc import Callable, Sequence
from contextlib import suppress

from smbus2 import I2cFunc, SMBus, i2c_msg

from lcdui._controller.panel import Panel
from lcdui._errors import Taken, describe
from lcdui._specs.i2c import I2CDisplay
from lcdui._wiring import holders
from lcdui._wiring.board import Board
from lcdui._wiring.link import Link

LIKELY_ADDRESSES = (*range(0x20, 0x28), *range(0x38, 0x40))
STUCK = (errno.ETIMEDOUT, errno.EAGAIN)  # Some adapters take a low SDA for another master.
_CLOCKS_PER_BYTE = 9
_FASTEST_USUAL_CLOCK, _USUAL_CLOCK = 400_000, 100_000
_MESSAGES_PER_CALL = 42  # The kernel's limit.
_BLOCK = 32  # SMBus's limit.
# USB bridges claim plain I2C but take less. They refuse before they send, so it is safe to retry.
_REFUSALS = (errno.EINVAL, errno.EOPNOTSUPP)
_MESSAGE_LIMITS = (8192, 61, 32, 16, 8)  # The kernel's, a CP2112's, and guesses.

# Cuts a message into two that mean the same, the first of at most so many bytes.
Cut = Callable[[bytes, int], tuple[bytes, bytes]]

_RESERVED_ADDRESS = 0x03  # No device may have it.


class Diagnosed(OSError):
    """A failure whose message already gives the cause and the next step."""


def check_sda(bus: SMBus, number: int) -> None:
    """A line that is held low reads as an acknowledge from every address, and then as zeros."""
    try:
        is_low = bool(bus.funcs & I2cFunc.SMBUS_READ_BYTE) and bus.read_byte(_RESERVED_ADDRESS) == 0
    except OSError:
        return
    if is_low:
        raise Diagnosed(
            f"SDA is held low on I2C bus {number}, so every address seems to answer; "
            "check SDA (header pin 3) for a short to ground, and that each chip on it has power"
        )


def probe(bus: SMBus, address: int, *, may_read: bool = False) -> bool:
    """Address a device without giving it a byte. Raises OSError if nothing answers.

    Returns False if the adapter has no way to do that.
    """
    if bus.funcs & I2cFunc.SMBUS_QUICK:
        bus.write_quick(address)
    elif may_read and bus.funcs & I2cFunc.SMBUS_READ_BYTE:
        bus.read_byte(address)
    else:
        return False
    return True


def answering(bus: SMBus, addresses: Sequence[int] = LIKELY_ADDRESSES) -> list[int]:
    found = []
    for address in addresses:
        with suppress(OSError):
            if probe(bus, address, may_read=True):
                found.append(address)
    return found


def explain_bus(number: int, error: OSError) -> str:
    """Why a bus did not open, and the next step."""
    path = f"/dev/i2c-{number}"
    if isinstance(error, FileNotFoundError):
        return (
            f"{path} does not exist; on a Pi, enable I2C with "
            "`sudo raspi-config nonint do_i2c 0` and check bus=, and elsewhere add --simulate"
        )
    if isinstance(error, PermissionError):
        return f"no permission to use {path}; run `sudo usermod -aG i2c $USER`, then log in again"
    return f"cannot open {path}: {describe(error)}; check bus="


def _descriptor(bus: object) -> int | None:
    """An emulated bus has none."""
    return getattr(bus, "fd", None)


class I2CDevice:
    def __init__(self, bus: SMBus, address: int) -> None:
        self._bus = bus
        self.address = address
        self.has_plain_i2c = bool(bus.funcs & I2cFunc.I2C)
        self.can_read = bool(bus.funcs & I2cFunc.SMBUS_READ_BYTE)
        self._messages_per_call = _MESSAGES_PER_CALL
        self._longest_message = _MESSAGE_LIMITS[0]
        self._reads_after_writing = self.has_plain_i2c

    def write(self, stream: bytes | bytearray, *, register: int | None = None) -> None:
        """Write bytes that all go to one register, or that need none."""
        head = b"" if register is None else bytes([register])
        if self.has_plain_i2c:
            self.write_messages([head + stream], lambda whole, at: (whole[:at], head + whole[at:]))
            return
        size = _BLOCK if self._bus.funcs & I2cFunc.SMBUS_WRITE_I2C_BLOCK else 1
        for start in range(0, len(stream), size):
            # A chip without registers takes SMBus's "register" as one more byte of the stream.
            first, *rest = head + stream[start : start + size]
            if len(rest) > 1:
                self._bus.write_i2c_block_data(self.address, first, rest)
            elif rest:
                self._bus.write_byte_data(self.address, first, rest[0])
            else:
                self._bus.write_byte(self.address, first)

    def write_messages(self, messages: Sequence[bytes | bytearray], cut: Cut) -> None:
        """Write in as few calls as the adapter takes. More calls only give a chip more time."""
        pending = [bytes(each) for each in messages]
        while pending:
            if len(pending[0]) > self._longest_message:
                pending[:1] = cut(pending[0], self._longest_message)
            batch = pending[: self._messages_per_call]
            try:
                self._bus.i2c_rdwr(*(i2c_msg.write(self.address, each) for each in batch))
            except OSError as error:
                if error.errno not in _REFUSALS or not self._settle_for_less(batch):
                    raise
            else:
                del pending[: len(batch)]

    def _settle_for_less(self, refused: Sequence[bytes]) -> bool:
        self._messages_per_call = 1
        if len(refused) > 1:
            return True
        shorter = [limit for limit in _MESSAGE_LIMITS if limit < len(refused[0])]
        self._longest_message = max(shorter, default=self._longest_message)
        return bool(shorter)

    def exchange(self, stream: bytes | bytearray, register: int | None = None) -> int:
        """Write, then read one byte: in one call, if the adapter takes that.

        A chip with registers must be set to keep its pointer still.
        """
        if self._reads_after_writing:
            head = b"" if register is None else bytes([register])
            answer = i2c_msg.read(self.address, 1)
            try:
                self._bus.i2c_rdwr(i2c_msg.write(self.address, head + stream), answer)
                return bytes(answer)[0]
            except OSError as error:
                if error.errno not in _REFUSALS:
                    raise
                self._reads_after_writing = False
        self.write(stream, register=register)
        return self.read(register)

    def write_registers(self, *writes: tuple[int, int]) -> None:
        for register, value in writes:
            self.write(bytes([value]), register=register)

    def read(self, register: int | None = None) -> int:
        if register is None:
            return self._bus.read_byte(self.address)
        return self._bus.read_byte_data(self.address, register)


class I2CLink(Link):
    """Finds a display's address, and knows how long a byte takes on its bus."""

    _device: I2CDevice
    _answers_reads = True

    def __init__(self, spec: I2CDisplay, panel: Panel, board: Board) -> None:
        super().__init__(panel, board)
        self._spec = spec
        self._addresses = spec._addresses()
        self._bus: SMBus | None = None

    def open(self) -> None:
        self._close_bus()  # A USB adapter that was unplugged comes back as a new file.
        self._bus = self._board.open_i2c(self._spec.bus)
        self.node = self._board.i2c_node(self._spec.bus)
        clock = self._spec.clock or self._board.i2c_clock(self._spec.bus)
        # An unknown bus is padded as if it were fast, and its bursts sized as if it were slow.
        self._shortest_byte = _CLOCKS_PER_BYTE / (clock or _FASTEST_USUAL_CLOCK)
        self._longest_byte = _CLOCKS_PER_BYTE / (clock or _USUAL_CLOCK)
        check_sda(self._bus, self._spec.bus)
        self._device = I2CDevice(self._bus, self._find(self._bus))

    def _find(self, bus: SMBus) -> int:
        for address in self._addresses:
            # While there is a choice of addresses, only the one that answers is kept from others.
            self._ask_for(address, holders.require_free if self._addresses[1:] else holders.reserve)
            try:
                probe(bus, address, may_read=self._answers_reads)
            except OSError as error:
                if error.errno == errno.EBUSY:
                    self._addresses = (address,)
                if address == self._addresses[-1]:
                    raise
            else:
                break
        self._addresses = (address,)  # The other factory address may be another panel's.
        self._ask_for(address, holders.reserve)
        return address

    def _ask_for(self, address: int, ask: Callable[[int, int, str], None]) -> None:
        if descriptor := _descriptor(self._bus):
            ask(descriptor, address, f"I2C address {address:#04x} on bus {self._spec.bus}")

    def close(self) -> None:
        self._close_bus()

    def _close_bus(self) -> None:
        bus, self._bus = self._bus, None
        if descriptor := _descriptor(bus):
            holders.release(descriptor)
        if bus is not None:
            bus.close()

    def explain(self, error: OSError) -> str:
        number = self._spec.bus
        if self._bus is None:
            return explain_bus(number, error)
        if isinstance(error, Diagnosed | Taken):
            return str(error)
        from lcdui._wiring import kernel_lcd

        where = f"{' or '.join(f'{address:#04x}' for address in self._addresses)} on bus {number}"
        if error.errno == errno.EBUSY:
            return kernel_lcd.explain_busy(number, self._addresses[0])
        if error.errno in STUCK:
            return f"I2C bus {number} is stuck; check SDA and SCL for a short or an unpowered chip"
        found = answering(self._bus)
        if set(found) & set(self._addresses):
            return (
                f"the device at I2C address {where} answers, but a write failed "
                f"({describe(error)}); check the wires, and that it is a {self._spec.kind}"
            )
        if not found:
            for address in () if self._board.is_emulated else LIKELY_ADDRESSES:
                if kernel_lcd.has_address(number, address):
                    taken = kernel_lcd.explain_busy(number, address)
                    return f"no {self._spec.kind} answers at I2C address {where}, but {taken}"
            return (
                f"no {self._spec.kind} answers at I2C address {where}, nor at any likely address; "
                "check its power, SDA (header pin 3) and SCL (pin 5)"
            )
        return (
            f"no {self._spec.kind} answers at I2C address {where}, but something does at "
            f"{', '.join(f'{address:#04x}' for address in found)}; "
            f"if that is the panel, add address={found[0]:#04x}"
        )
