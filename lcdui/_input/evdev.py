"""The kernel's input devices: found, read on the loop, and picked up again when they are lost."""

import asyncio
import errno
import logging
import math
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

import anyio

from lcdui._concurrency import Wakeup, background_tasks, run_in_thread
from lcdui._errors import Brief, HardwareError, describe, with_brief
from lcdui._input.decoders import Post
from lcdui._input.healing import RETRY_TIME
from lcdui._input.keycodes import KernelDecoder
from lcdui._libraries import require_library
from lcdui._specs.inputs import Evdev

log = logging.getLogger("lcdui")

SYSFS, DEVICES = Path("/sys/class/input"), Path("/dev/input")


def list_devices() -> dict[str, str]:
    """Each device's name by its path. It opens none, so it needs no permission."""
    names = {}
    for entry in sorted(SYSFS.glob("event*"), key=lambda entry: (len(entry.name), entry.name)):
        with suppress(OSError):  # It has just been unplugged.
            name = (entry / "device/name").read_text(errors="replace")
            names[str(DEVICES / entry.name)] = name.strip()
    return names


def _import_evdev() -> Any:
    require_library("evdev", "an evdev input", HardwareError)
    import evdev

    return evdev


class _Source:
    """Every device that a spec names: one USB keypad is often two or three."""

    def __init__(self, spec: Evdev, post: Post) -> None:
        self._spec = spec
        self._post = post
        self._loop = asyncio.get_running_loop()
        self._wakeup = Wakeup()
        self._open: dict[str, tuple[Any, KernelDecoder]] = {}
        self._most = 1  # With fewer devices than this, one is missing.
        self._name_at_path: str | None = None
        self._reported_down = False

    async def start(self) -> None:
        self._evdev = await run_in_thread(_import_evdev)
        try:
            await self._connect()
        except HardwareError as error:
            if not self._spec.wait:
                raise
            self._report_down(f"waiting for the device: {error}")

    async def run(self) -> None:
        retry_at = self._wakeup.now() + RETRY_TIME
        while True:
            deadlines = [decoder.deadline for _, decoder in self._open.values()]
            await self._wakeup.wait(
                min([retry_at if self._reported_down else math.inf, *deadlines])
            )
            for path in list(self._open):
                try:
                    self._read(*self._open[path])
                except OSError as error:
                    self._report_down(f"lost the device ({describe(error)}); waiting for it")
                    await self._drop(path)
                    retry_at = self._wakeup.now() + RETRY_TIME
            if self._reported_down and self._wakeup.now() >= retry_at:
                with suppress(HardwareError):
                    await self._connect()
                retry_at = self._wakeup.now() + RETRY_TIME

    async def close(self) -> None:
        for path in list(self._open):
            await self._drop(path)

    def _read(self, device: Any, decoder: KernelDecoder) -> None:
        now = self._wakeup.now()
        try:
            for event in device.read():
                decoder.event(event.type, event.code, event.value, now)
        except BlockingIOError:  # Only with nothing left to read is a key known to be held.
            decoder.advance(now)

    async def _drop(self, path: str) -> None:
        device, _ = self._open.pop(path)
        self._loop.remove_reader(device.fd)
        with anyio.CancelScope(shield=True), suppress(OSError):
            await run_in_thread(device.close)

    async def _connect(self) -> None:
        try:
            await run_in_thread(self._open_missing)
        finally:
            for device, _ in self._open.values():
                self._loop.add_reader(device.fd, self._wakeup.set)
        if self._reported_down and len(self._open) >= self._most:
            self._reported_down = False
            log.warning("%s: the device is connected", self._spec)
        self._most = max(self._most, len(self._open))

    def _open_missing(self) -> None:
        present = list_devices()
        paths = self._choose(present)
        thing = os.path.basename(self._spec.path or "") or self._spec._device_name()
        if not paths:
            raise with_brief(HardwareError(self._explain_absence(present)), Brief.MISSING, thing)
        for path in paths:
            if path not in self._open:
                try:
                    self._open[path] = self._open_device(path)
                except OSError as error:
                    failure = HardwareError(self._explain(path, error, present))
                    raise with_brief(failure, Brief.of(error), thing) from error
        if self._spec.path:
            self._name_at_path = present.get(paths[0])

    def _choose(self, present: dict[str, str]) -> list[str]:
        if path := self._spec.path:
            if self._name_at_path is None or Path(path).parent != DEVICES or os.path.islink(path):
                return [path]
            # Plugged in again it may have another number, and another device may have its own.
            same = [each for each, name in present.items() if name == self._name_at_path]
            return [path] if path in same else same[:1]
        wanted = (self._spec._device_name() or "").casefold()
        exact = [path for path, name in present.items() if wanted == name.casefold()]
        return exact or [path for path, name in present.items() if wanted in name.casefold()]

    def _open_device(self, path: str) -> tuple[Any, KernelDecoder]:
        device = self._evdev.InputDevice(path)
        try:
            if self._spec.grab:
                device.grab()
            names, capabilities = self._evdev.ecodes.keys, device.capabilities()
        except OSError:
            device.close()
            raise
        spec = self._spec
        return device, KernelDecoder(self._post, names, capabilities, spec.reverse, spec.hold)

    def _explain(self, path: str, error: OSError, present: dict[str, str]) -> str:
        if isinstance(error, FileNotFoundError):
            return self._explain_absence(present)
        if isinstance(error, PermissionError):
            return (
                f"no permission to read {path}; "
                "run `sudo usermod -aG input $USER`, then log in again"
            )
        if error.errno == errno.EBUSY:
            return f"{path} is already grabbed; stop the program that has it, or name it only once"
        return f"cannot use {path} as an input device: {describe(error)}; {_offer(present)}"

    def _explain_absence(self, present: dict[str, str]) -> str:
        path = self._spec.path
        which = f"at {path}" if path else f"named {self._spec._device_name()!r}"
        advice = (
            "plug it in" if self._spec.wait else "plug it in, or add `wait` to start without it"
        )
        return f"there is no input device {which}; {advice}; {_offer(present)}"

    def _report_down(self, message: str) -> None:
        if not self._reported_down:
            log.warning("%s: %s", self._spec, message)
        self._reported_down = True


def _offer(present: dict[str, str]) -> str:
    devices = ", ".join(f"{name!r} at {path}" for path, name in present.items())
    return f"this computer has {devices or 'no input devices'}"


@asynccontextmanager
async def open_evdev(spec: Evdev, post: Post) -> AsyncIterator[None]:
    source = _Source(spec, post)
    try:
        await source.start()
        async with background_tasks() as tasks:
            tasks.start_soon(source.run)
            yield
    finally:
        await source.close()
