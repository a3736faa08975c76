"""Pololu Maestro boards, on USB or on their UART pins."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from descriptions.robot import Robot
from motion_core.notice import Level, Notice
from servo_hardware.bus import Poll
from servo_hardware.buses.pulses import PulseBus, runs
from servo_hardware.calibration import Calibration
from servo_hardware.serial_port import BITS_PER_BYTE, SerialPort

SET_TARGET, SET_SPEED, SET_ACCELERATION, GET_POSITION = 0x84, 0x87, 0x89, 0x90
GET_MOVING_STATE, SET_MULTIPLE_TARGETS, GET_ERRORS, GO_HOME = 0x93, 0x9F, 0xA1, 0xA2
POLOLU = 0xAA
DEFAULT_BAUD = 115_200
MICRO_CHANNELS = 6  # the Micro Maestro's, which lacks Set Multiple Targets
SERVO_BYTES = 10  # the most that setting and reading one channel takes
REPLY_LIMIT = 0.15  # seconds, beyond the wire time
SHOWN = 5.0
ERRORS = (
    "a serial signal error", "a serial overrun", "a full receive buffer", "a CRC error",
    "a protocol error", "its serial timeout", "a script error",
)  # fmt: skip


def command(device: int | None, code: int, *data: int) -> bytes:
    """In the compact protocol, or in the Pololu protocol when a device number is given."""
    return bytes([code, *data] if device is None else [POLOLU, device, code & 0x7F, *data])


def seven_bits(value: int) -> tuple[int, int]:
    return value & 0x7F, value >> 7 & 0x7F


@dataclass
class _Line:
    """A port, and the one board on it whose replies are awaited. Replies have no framing."""

    port: SerialPort
    boards: list[int]
    due_at: float | None = None
    received: bytes = b""
    expected: dict[int, int] = field(default_factory=dict)  # the targets when it was asked


class MaestroBus(PulseBus):
    board_name = "Maestro"
    channels = 24
    first_address = 12

    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        super().__init__(calibration, ports, robot)
        self._lines: dict[str, _Line] = {}
        self._wired = [self.joints_on(board) for board in range(len(self.board_ports))]
        self._targets: dict[int, int] = {}  # quarter-microseconds, by joint
        self._mismatches = [0] * len(self.places)
        self._events: dict[str, float] = {}

    def open(self) -> None:
        baud = self.calibration.baud or DEFAULT_BAUD
        for board, path in enumerate(self.board_ports):
            if path not in self._lines:
                self._lines[path] = _Line(SerialPort(path, baud), [])
                # On the UART pins, the first AA tells a board the baud rate. Device 127 is nobody.
                self._lines[path].port.write(command(0x7F, GET_MOVING_STATE))
            if self._wired[board]:
                self._lines[path].boards.append(board)
        self._targets.clear()
        self.period = max(PulseBus.period, SERVO_BYTES * len(self.places) * BITS_PER_BYTE / baud)

    def close(self) -> None:
        for line in self._lines.values():
            line.port.close()
        self._lines.clear()

    def enable(self, goals: Mapping[int, float]) -> None:
        for joint in goals:  # limits stored in the board would make it lag behind the goals
            board, channel = self.places[joint]
            self._send(board, SET_SPEED, channel, 0, 0)
            self._send(board, SET_ACCELERATION, channel, 0, 0)
        self.write(goals)

    def disable(self, joints: Sequence[int]) -> None:
        self._set_targets(dict.fromkeys(joints, 0))

    def write(self, goals: Mapping[int, float]) -> None:
        joints = self.calibration.joints
        self._set_targets({j: round(4 * joints[j].pulse(goal)) for j, goal in goals.items()})

    def poll(self, joints: Sequence[int], seconds: float) -> Poll:
        """The line is full duplex, so a whole board is asked at once, and heard a cycle later."""
        poll = Poll()
        for line in self._lines.values():
            if line.boards:
                self._collect(line, poll)
                if line.due_at is None and joints:
                    self._ask(line, poll)
        return poll

    def explain(self, silent: Sequence[int]) -> str:
        board = self.places[silent[0]][0]
        path, line = self.board_ports[board], self._lines[self.board_ports[board]]
        while line.port.read(REPLY_LIMIT) and time.monotonic() < (line.due_at or 0.0) + 1.0:
            pass
        self._send(board, GET_ERRORS)
        if line.port.read(2 * REPLY_LIMIT):
            return (
                f"the Maestro on {path} answers, but not for all channels up to "
                f"{max(self._wired[board])}; check the calibration's channels against its size"
            )
        device = f" as device {self.addresses[board]}" if self._device(board) is not None else ""
        return (
            f"no Maestro answers on {path}{device}; use the first of its two ports, and set its "
            "serial mode to USB Dual Port, with CRC off, in the Maestro Control Center"
        )

    def notices(self) -> Iterator[Notice]:
        yield from super().notices()
        now = time.monotonic()
        yield from (Notice(Level.WARN, text) for text, end in self._events.items() if end > now)

    def _device(self, board: int) -> int | None:
        return self.addresses[board] if self.shares_port or self.calibration.addresses else None

    def _send(self, board: int, code: int, *data: int) -> None:
        self._lines[self.board_ports[board]].port.write(command(self._device(board), code, *data))

    def _set_targets(self, targets: Mapping[int, int]) -> None:
        self._targets.update(targets)
        for board, wired in enumerate(self._wired):
            chosen = {channel: targets[j] for channel, j in wired.items() if j in targets}
            longest = self.channels if max(wired, default=0) >= MICRO_CHANNELS else 1
            for run in runs(list(chosen), longest):
                data = [part for channel in run for part in seven_bits(chosen[channel])]
                if len(run) == 1:
                    self._send(board, SET_TARGET, run[0], *data)
                else:
                    self._send(board, SET_MULTIPLE_TARGETS, len(run), run[0], *data)

    def _ask(self, line: _Line, poll: Poll) -> None:
        line.boards.append(line.boards.pop(0))
        board = line.boards[0]
        device, wired = self._device(board), self._wired[board]
        requests = b"".join(command(device, GET_POSITION, channel) for channel in wired)
        line.port.write(requests + command(device, GET_ERRORS))
        line.due_at = time.monotonic() + 2 * self.period + REPLY_LIMIT
        line.expected = dict(self._targets)
        poll.asked += wired.values()

    def _collect(self, line: _Line, poll: Poll) -> None:
        line.received += line.port.read(0.0)
        board = line.boards[0]
        joints, data = list(self._wired[board].values()), line.received
        if len(data) < 2 * len(joints) + 2 and time.monotonic() < (line.due_at or -math.inf):
            return
        if line.due_at is not None and len(data) == 2 * len(joints) + 2:
            *pulses, errors = (data[i] | data[i + 1] << 8 for i in range(0, len(data), 2))
            for joint, pulse in zip(joints, pulses, strict=True):
                poll.readings.append(self.reading(joint, pulse / 4))
                self._compare(joint, line.expected.get(joint, 0), pulse)
            if 0 < errors < 1 << 9 and any(line.expected.values()):
                self._tell(
                    f"the Maestro on {line.port.path} reported "
                    f"{ERRORS[min(errors.bit_length() - 1, 6)]}, which interrupts its pulses; "
                    "check its cable and its serial settings"
                )
        line.due_at, line.received = None, b""

    def _compare(self, joint: int, target: int, pulse: int) -> None:
        """A board silently keeps each pulse within limits of its own."""
        cut_off = target and pulse and abs(target - pulse) > 4
        self._mismatches[joint] = self._mismatches[joint] + 1 if cut_off else 0
        if self._mismatches[joint] >= 3:
            shortest, longest = self.calibration.joints[joint].pulse_range
            self._tell(
                f"the Maestro cuts off the pulses of {self.label(joint)}; set that channel's Min "
                f"and Max to {shortest:g} and {longest:g} µs in the Maestro Control Center"
            )

    def _tell(self, text: str) -> None:
        self._events[text] = time.monotonic() + SHOWN
