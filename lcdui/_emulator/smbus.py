"""A stand-in for `smbus2.SMBus`, with the kernel's limits and the wire's timing."""

import ctypes
import errno
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from smbus2 import I2cFunc, i2c_msg

from lcdui._emulator.bench import NO_ACKNOWLEDGE, Bench, os_error
from lcdui._emulator.i2c_chips import I2CChip


class Adapter(NamedTuple):
    funcs: I2cFunc
    longest_write: int = 8192
    joins_writes: bool = True  # Otherwise a call is one message, or a write and then a read.
    longest_write_before_read: int = 8192


_SIMPLEST = I2cFunc.SMBUS_QUICK | I2cFunc.SMBUS_BYTE | I2cFunc.SMBUS_BYTE_DATA
_PLAIN = _SIMPLEST | I2cFunc.SMBUS_I2C_BLOCK | I2cFunc.I2C
ADAPTERS = {
    "i2c": Adapter(_PLAIN),
    "smbus": Adapter(_SIMPLEST | I2cFunc.SMBUS_I2C_BLOCK),
    "smbus-bytes": Adapter(_SIMPLEST),
    "cp2112": Adapter(
        _PLAIN ^ I2cFunc.SMBUS_QUICK, 61, joins_writes=False, longest_write_before_read=16
    ),
    "mcp2221": Adapter(_PLAIN, joins_writes=False),
}
_READ = 0x0001

Message = tuple[int, bytes | int]  # An address, and the bytes to write or the count to read.


class _ShortToGround(I2CChip):
    def read(self, now: float) -> int:
        return 0


class EmulatedSMBus:
    def __init__(
        self, bench: Bench, chips: Mapping[int, I2CChip], clock: int, adapter: str = "i2c"
    ) -> None:
        self._adapter = ADAPTERS[adapter]
        self.funcs = self._adapter.funcs
        self.closed = False
        self._bench = bench
        self._chips = chips
        self._byte_time = 9 / clock

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.closed = True

    def i2c_rdwr(self, *messages: i2c_msg) -> None:
        self._require(I2cFunc.I2C)
        self._check_limits(messages)
        answer = self._transfer(
            [(m.addr, m.len if m.flags & _READ else bytes(m)) for m in messages]
        )
        ctypes.memmove(messages[-1].buf, answer, len(answer))

    def write_quick(self, address: int) -> None:
        self._require(I2cFunc.SMBUS_QUICK)
        self._transfer([(address, b"")])

    def write_byte(self, address: int, value: int) -> None:
        self._transfer([(address, bytes([value & 0xFF]))])

    def write_byte_data(self, address: int, register: int, value: int) -> None:
        self._transfer([(address, bytes([register, value & 0xFF]))])

    def write_i2c_block_data(self, address: int, register: int, data: Sequence[int]) -> None:
        self._require(I2cFunc.SMBUS_WRITE_I2C_BLOCK)
        if len(data) > 32:
            raise ValueError("an SMBus block holds at most 32 bytes")
        self._transfer([(address, bytes([register, *data]))])

    def read_byte(self, address: int) -> int:
        return self._transfer([(address, 1)])[0]

    def read_byte_data(self, address: int, register: int) -> int:
        return self._transfer([(address, bytes([register])), (address, 1)])[0]

    def _check_limits(self, messages: Sequence[i2c_msg]) -> None:
        adapter = self._adapter
        if len(messages) > 42 or any(message.len > 8192 for message in messages):
            raise os_error(errno.EINVAL)
        if any(message.flags & _READ for message in messages[:-1]):
            raise os_error(errno.EOPNOTSUPP)  # A Pi allows one read, and it must be last.
        writes = [message.len for message in messages if not message.flags & _READ]
        if len(writes) > 1 and not adapter.joins_writes:
            raise os_error(errno.EOPNOTSUPP)
        if len(writes) < len(messages) and sum(writes[-1:]) > adapter.longest_write_before_read:
            raise os_error(errno.EOPNOTSUPP)
        if max(writes, default=0) > adapter.longest_write:
            raise os_error(errno.EINVAL)

    def _require(self, function: I2cFunc) -> None:
        if not self.funcs & function:
            raise os_error(errno.EOPNOTSUPP)

    def _transfer(self, messages: Sequence[Message]) -> bytes:
        if self.closed:
            raise os_error(errno.EBADF)
        bench = self._bench
        with bench.lock:
            started = bench.time
            bench.traffic.transfers += 1
            try:
                return b"".join(self._message(*message) for message in messages)
            finally:
                bench.traffic.longest = max(bench.traffic.longest, bench.time - started)

    def _message(self, address: int, payload: bytes | int) -> bytes:
        bench, byte_time = self._bench, self._byte_time
        bench.carry_byte(byte_time)
        chip = self._chips.get(address) if bench.plugged_in else None
        if bench.sda_is_low:
            chip = _ShortToGround()
        if chip is None or (isinstance(payload, int) and not chip.answers_reads):
            raise os_error(NO_ACKNOWLEDGE)
        answer = bytearray()
        if isinstance(payload, int):
            for _ in range(payload):
                answer.append(chip.read(bench.time))
                bench.carry_byte(byte_time)
        else:
            chip.start()
            for byte in payload:
                bench.carry_byte(byte_time)
                chip.write(byte, bench.time)
        return bytes(answer)
