"""Emulated Pololu Maestro boards on one serial line, with a hobby servo on each channel."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from servo_hardware.emulators.device import BITS_PER_BYTE, Device, Timed

FACTORY_LIMITS = (992.0, 2000.0)  # µs
SERVO_SPEED = 1000 / 0.32  # µs a second: a servo that takes 0.16 s for 60° of its 120°
PROTOCOL_ERROR, TIMEOUT_ERROR = 1 << 4, 1 << 5
DATA_BYTES = {0x84: 3, 0x87: 3, 0x89: 3, 0x90: 1, 0x93: 0, 0x9F: 2, 0xA1: 0, 0xA2: 0}


@dataclass
class Channel:
    """In quarter-microseconds, but for `shaft`, the pulse in µs that the servo has reached."""

    target: int = 0
    pulse: float = 0.0
    speed: int = 0
    acceleration: int = 0
    velocity: float = 0.0
    shaft: float = 1500.0
    goals: int = 0
    largest_step: float = 0.0  # µs
    powered_at: float | None = None

    def advance(self, dt: float) -> None:
        gap = self.target - self.pulse
        limit = self.speed * 100 or math.inf
        if self.acceleration:
            rate = self.acceleration * 100 / 0.08
            limit = min(limit, self.velocity + rate * dt, math.sqrt(2 * rate * abs(gap)))
        move = min(abs(gap), limit * dt)
        self.pulse, self.velocity = self.pulse + math.copysign(move, gap), move / dt
        if self.pulse:
            reach = SERVO_SPEED * dt
            self.shaft += min(max(self.pulse / 4 - self.shaft, -reach), reach)


@dataclass
class Board:
    device: int = 12
    size: int = 24
    limits: tuple[float, float] = FACTORY_LIMITS
    timeout: float = 0.0  # seconds of silence that count as an error; 0 is never
    errors: int = 0
    channels: list[Channel] = field(init=False)
    _now: float = 0.0
    _heard_at: float = math.inf

    def __post_init__(self) -> None:
        self.channels = [Channel() for _ in range(self.size)]

    def advance(self, now: float) -> None:
        if now > self._now:
            for channel in self.channels:
                channel.advance(now - self._now)
            self._now = now
        if self.timeout and now - self._heard_at > self.timeout:
            self.fail(TIMEOUT_ERROR)
            self._heard_at = math.inf

    def fail(self, error: int) -> None:
        """Any error sends the channels home, which stops their pulses."""
        self.errors |= error
        for channel in self.channels:
            channel.target, channel.pulse = 0, 0.0

    def execute(self, code: int, data: bytes) -> bytes:
        self._heard_at = self._now
        values = [low | high << 7 for low, high in zip(data[1::2], data[2::2], strict=False)]
        if code == 0x9F:
            count, first = data[:2]
            if self.size == 6 or first + count > self.size:
                self.fail(PROTOCOL_ERROR)
                return b""
            for index in range(count):
                self._aim(
                    self.channels[first + index], data[2 + 2 * index] | data[3 + 2 * index] << 7
                )
        elif data and data[0] >= self.size:
            self.fail(PROTOCOL_ERROR)
        elif code == 0x84:
            self._aim(self.channels[data[0]], values[0])
        elif code == 0x87:
            self.channels[data[0]].speed = values[0]
        elif code == 0x89:
            self.channels[data[0]].acceleration = values[0]
        elif code == 0x90:
            return round(self.channels[data[0]].pulse).to_bytes(2, "little")
        elif code == 0x93:
            return bytes([any(abs(c.pulse - c.target) > 0.5 for c in self.channels)])
        elif code == 0xA1:
            errors, self.errors = self.errors, 0
            return errors.to_bytes(2, "little")
        elif code == 0xA2:
            self.fail(0)
        return b""

    def _aim(self, channel: Channel, target: int) -> None:
        if target:
            target = round(min(max(target, 4 * self.limits[0]), 4 * self.limits[1]))
            channel.goals += 1
            if channel.target:
                channel.largest_step = max(channel.largest_step, abs(target - channel.target) / 4)
            else:
                channel.powered_at = self._now
        if not (target and channel.pulse and (channel.speed or channel.acceleration)):
            channel.pulse = target
        channel.target = target


class MaestroLine(Device):
    """Boards set to USB Dual Port, where the baud rate does not matter to them."""

    def __init__(self, boards: Sequence[Board], latency: float = 0.0005, seed: int = 0) -> None:
        super().__init__(115_200, latency, seed)
        self.boards = list(boards)
        self.is_deaf = False
        self._packet = b""
        self._free_at = self._replied_at = 0.0

    def receive(self, data: bytes, baud: int, now: float) -> Timed:
        self.now, byte_time, delivered = now, BITS_PER_BYTE / baud, []
        self._free_at = max(self._free_at, now)
        for board in self.boards:
            board.advance(self._free_at)
        for byte in b"" if self.is_deaf else data:
            self._free_at += byte_time
            if reply := self._take(byte):
                self._replied_at = max(self._replied_at, self._free_at) + len(reply) * byte_time
                due, reply = self.deliver(reply, self._replied_at)
                self._replied_at = due - self.latency  # a late reply holds up those behind it
                delivered.append((due, reply))
        return delivered

    def report(self) -> dict[str, Any]:
        servos = []
        for number, board in enumerate(self.boards):
            board.advance(self.now)
            servos += [
                {
                    "board": number, "channel": index, "torque": bool(channel.pulse),
                    "goal": channel.pulse / 4, "position": channel.shaft, "goals": channel.goals,
                    "largest_step": channel.largest_step, "powered_at": channel.powered_at,
                }
                for index, channel in enumerate(board.channels)
            ]  # fmt: skip
        return {"servos": servos}

    def commands(self) -> Mapping[str, Callable[..., None]]:
        own = {"deaf": self.deaf, "revive": self.revive, "brownout": self.brownout}
        return {**super().commands(), **own}

    def deaf(self) -> None:
        """Ignore every command, as in the factory's serial mode. The pulses go on."""
        self.is_deaf = True

    def revive(self) -> None:
        """Undo deaf."""
        self.is_deaf = False

    def brownout(self) -> None:
        """Restart the boards: the pulses stop."""
        self._packet = b""
        for board in self.boards:
            board.fail(0)
            board.errors = 0

    def _take(self, byte: int) -> bytes:
        if bool(byte & 0x80) == bool(self._packet):  # a command in mid packet, or stray data
            self._fail(self._addressed(self._packet))
            self._packet = b""
            if not byte & 0x80:
                return b""
        self._packet = packet = self._packet + bytes([byte])
        if packet[0] == 0xAA and len(packet) < 3:
            return b""
        code, data = (
            (packet[2] | 0x80, packet[3:]) if packet[0] == 0xAA else (packet[0], packet[1:])
        )
        if code not in DATA_BYTES:
            self._fail(self._addressed(packet))
        elif len(data) < DATA_BYTES[code] + (2 * data[0] if code == 0x9F and data else 0):
            return b""
        self._packet = b""
        boards = self._addressed(packet) if code in DATA_BYTES else []
        replies = [board.execute(code, data) for board in boards]
        # Chained boards join their outputs by AND, so two that answer at once spoil the reply.
        joined = replies[0] if replies else b""
        for reply in replies[1:]:
            joined = bytes(a & b for a, b in zip(joined, reply, strict=False))
        return joined

    def _addressed(self, packet: bytes) -> list[Board]:
        if packet[:1] == b"\xaa" and len(packet) > 1:
            return [board for board in self.boards if board.device == packet[1]]
        return self.boards

    def _fail(self, boards: Sequence[Board]) -> None:
        for board in boards:
            board.fail(PROTOCOL_ERROR)
