"""Serves an emulated device on a pseudo-terminal, and takes commands from standard input."""

import array
import contextlib
import fcntl
import heapq
import itertools
import json
import os
import select
import signal
import sys
import time
import tty
from collections.abc import Iterable
from pathlib import Path

from motion_core.errors import InputError, TarsusError
from motion_core.typed_lines import TypedLines
from servo_hardware.emulators.device import Device

TCGETS2, TCSETS2, CBAUD, BOTHER = 0x802C542A, 0x402C542B, 0o10017, 0o10000  # Linux's termios2
HELP = {
    "unplug": "Pull the USB cable: the port vanishes.",
    "plug": "Put it back.",
    "report": "Print every servo's state as one line of JSON.",
    "quit": "End, as Ctrl-C does.",
}


class Terminal:
    """`link` is a name for the port that stays the same after `unplug` and `plug`."""

    def __init__(self, device: Device, link: Path | None = None) -> None:
        if link and os.path.lexists(link) and not _is_stale_link(link):
            raise InputError(f"{link} exists already; choose another --link")
        self._device, self._link = device, link
        self._ends: tuple[int, int] | None = None
        self._name = ""
        self._replies: list[tuple[float, int, bytes]] = []
        self._order = itertools.count()
        self._running = True

    def serve(self, script: Iterable[tuple[float, str]] = ()) -> None:
        """Print the port, and run until a signal or `quit`. `script` holds timed commands."""
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.signal(number, lambda received, frame: self._quit())
        pending = sorted((time.monotonic() + after, line) for after, line in script)
        typed = TypedLines(chunk=4096, kept=1000)
        try:
            self._plug()
            print("Type `help` for the faults, and Ctrl-C to end.", file=sys.stderr, flush=True)
            while self._running:
                due = [queue[0][0] for queue in (self._replies, pending) if queue]
                wait = max(min([*due, time.monotonic() + 0.1]) - time.monotonic(), 0.0)
                ready = select.select([*typed.descriptors, *(self._ends or ())[:1]], [], [], wait)[
                    0
                ]
                self._exchange(ready)
                while pending and pending[0][0] <= time.monotonic():
                    self._obey(pending.pop(0)[1])
                for line in typed.take(ready):
                    self._obey(line.decode(errors="replace").strip())
        finally:
            self._unplug()

    def _exchange(self, ready: list[int]) -> None:
        if not self._ends:
            return
        master = self._ends[0]
        if master in ready and (data := _read(master)):
            baud = _settings(master)[10] or self._device.baud
            for due, reply in self._device.receive(data, baud, time.monotonic()):
                heapq.heappush(self._replies, (due, next(self._order), reply))
        while self._replies and self._replies[0][0] <= time.monotonic():
            with contextlib.suppress(BlockingIOError):  # a host that does not read loses bytes
                os.write(master, heapq.heappop(self._replies)[2])

    def _obey(self, line: str) -> None:
        own = {"unplug": self._unplug, "plug": self._plug, "quit": self._quit}
        try:
            if line == "help":
                for usage, meaning in {**self._device.help(), **HELP}.items():
                    print(f"  {usage:<20}{meaning}", flush=True)
            elif line == "report":
                self._device.now = time.monotonic()
                print(json.dumps({"time": self._device.now, **self._device.report()}), flush=True)
            elif line:
                own[line]() if line in own else self._device.obey(line, time.monotonic())
                print(f"done: {line}", flush=True)
        except TarsusError as error:
            print(f"tarsus: {error}", file=sys.stderr, flush=True)

    def _plug(self) -> None:
        if self._ends:
            return
        # Like a USB adapter, it gets its old name back if that is free.
        tried = [os.openpty()]
        while self._name and _number(os.ttyname(tried[-1][1])) < _number(self._name):
            tried.append(os.openpty())
        self._ends = master, slave = tried.pop()
        for end in itertools.chain(*tried):
            os.close(end)
        self._name = os.ttyname(slave)
        tty.setraw(slave)
        os.set_blocking(master, False)
        settings = _settings(slave)
        settings[2] = settings[2] & ~CBAUD | BOTHER
        settings[9] = settings[10] = self._device.baud
        fcntl.ioctl(slave, TCSETS2, settings)
        if self._link:
            try:
                if _is_stale_link(self._link) or self._link.resolve() == Path(self._name):
                    self._link.unlink()
                self._link.symlink_to(self._name)
            except OSError as error:
                raise InputError(
                    f"cannot make {self._link}: {error.strerror}; choose another --link"
                ) from None
        print(self._link or self._name, flush=True)

    def _unplug(self) -> None:
        if self._link and self._link.is_symlink() and self._link.resolve() == Path(self._name):
            self._link.unlink()
        for end in self._ends or ():
            os.close(end)
        self._ends = None
        self._replies.clear()

    def _quit(self) -> None:
        self._running = False


def _settings(descriptor: int) -> "array.array[int]":
    """The flags are item 2, and the baud rates items 9 and 10."""
    settings = array.array("I", [0] * 16)
    fcntl.ioctl(descriptor, TCGETS2, settings)
    return settings


def _read(descriptor: int) -> bytes:
    try:
        return os.read(descriptor, 4096)
    except OSError:
        return b""


def _number(name: str) -> int:
    return int(Path(name).name)


def _is_stale_link(path: Path) -> bool:
    """Left by an emulator that was killed."""
    return path.is_symlink() and path.readlink().parent == Path("/dev/pts") and not path.exists()
