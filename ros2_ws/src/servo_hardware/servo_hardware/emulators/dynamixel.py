"""A chain of emulated Dynamixels on one half-duplex line."""

import copy
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from motion_core.errors import InputError
from servo_hardware.emulators.device import BITS_PER_BYTE, Device, Timed
from servo_hardware.emulators.packets import Instruction, Receiver, status_packet
from servo_hardware.emulators.servo import BROADCAST, PING, READ, WRITE, EmulatedServo

SYNC_READ, SYNC_WRITE, BULK_READ, BULK_WRITE = 0x82, 0x83, 0x92, 0x93


class DynamixelChain(Device):
    """The line carries one packet at a time: what is sent while it is busy waits its turn.

    The default latency, with the factory's return delay, makes a reply take 1 ms and its wire time.
    """

    def __init__(
        self, servos: Iterable[EmulatedServo], latency: float = 0.0005, seed: int = 0
    ) -> None:
        self.servos = list(servos)
        super().__init__(round(self.servos[0].baud), latency, seed)
        self.shares["lie"] = 0.0
        self.echoes = False
        self.sync_writes = 0
        self._receivers = {servo.protocol: Receiver(servo.protocol) for servo in self.servos}
        self._free_at = 0.0

    def servo(self, servo: float) -> EmulatedServo:
        for candidate in self.servos:
            if candidate["id"] == servo:
                candidate.advance(self.now)
                return candidate
        raise InputError(f"no emulated servo has ID {servo:g}; `report` lists them")

    def receive(self, data: bytes, baud: int, now: float) -> Timed:
        self.now, byte_time = now, BITS_PER_BYTE / baud
        self._free_at = max(self._free_at, now)
        unsent, delivered = data, []
        for protocol, receiver in self._receivers.items():
            for instruction, following in receiver.feed(data, now):
                count = max(len(unsent) - following, 0)
                delivered += self._send(unsent[:count], byte_time)
                unsent = unsent[count:]
                for delay, reply in self._answer(protocol, instruction, baud):
                    self._free_at += delay + len(reply) * byte_time
                    delivered.append(self.deliver(reply, self._free_at))
        return delivered + self._send(unsent, byte_time)

    def report(self) -> dict[str, Any]:
        for servo in self.servos:
            servo.advance(self.now)
        return {"sync_writes": self.sync_writes, "servos": [s.report() for s in self.servos]}

    def commands(self) -> Mapping[str, Callable[..., None]]:
        own: tuple[Callable[..., None], ...] = (
            self.lie, self.echo, self.dead, self.deaf, self.revive, self.brownout, self.duplicate,
            self.overload, self.free, self.heat, self.voltage, self.turn, self.recount,
        )  # fmt: skip
        return {**super().commands(), **{command.__name__: command for command in own}}

    def lie(self, share: float) -> None:
        """Put random data, under a good checksum, in this share of the replies."""
        self.set_share("lie", share)

    def echo(self, on: float = 1) -> None:
        """Let the adapter hear its own requests."""
        self.echoes = bool(on)

    def dead(self, servo: float | None = None) -> None:
        """Cut the power of a servo, or of all."""
        for chosen in self._chosen(servo):
            chosen.is_dead = True

    def deaf(self, servo: float | None = None) -> None:
        """Cut the data wire of a servo, or of all. Their torque stays."""
        for chosen in self._chosen(servo):
            chosen.is_deaf = True

    def revive(self, servo: float | None = None) -> None:
        """Undo dead, deaf and duplicate."""
        for chosen in self._chosen(servo):
            if chosen.is_dead:
                chosen.restart(self.now)
            chosen.is_dead = chosen.is_deaf = False
            self.servos = [s for s in self.servos if s["id"] != chosen["id"] or s is chosen]

    def brownout(self, servo: float | None = None) -> None:
        """Restart a servo, or all: torque goes off."""
        for chosen in self._chosen(servo):
            chosen.restart(self.now)

    def duplicate(self, servo: float) -> None:
        """Plug in a second servo with this ID."""
        twin = copy.deepcopy(self.servo(servo))
        twin.restart(self.now - 1.0)
        self.servos.append(twin)

    def overload(self, servo: float) -> None:
        """Block a servo, so that it strains and then shuts down."""
        self.servo(servo).is_blocked = True

    def free(self, servo: float) -> None:
        """Undo overload."""
        self.servo(servo).is_blocked = False

    def heat(self, servo: float, celsius: float) -> None:
        """Set a servo's temperature."""
        self.servo(servo).temperature = min(max(celsius, 0), 255)

    def voltage(self, volts: float) -> None:
        """Set the supply."""
        for chosen in self._chosen(None):
            chosen.voltage = min(max(volts, 0), 25)

    def turn(self, servo: float, degrees: float) -> None:
        """Turn a servo by hand, to an angle from its centre."""
        chosen = self.servo(servo)
        steps = chosen.centre + math.radians(degrees) / chosen.step
        chosen.shaft = min(max(steps, 0), 2 * chosen.centre - 1)

    def recount(self) -> None:
        """Set each servo's largest step back to zero."""
        for servo in self.servos:
            servo.tally.largest_step = 0.0

    def _chosen(self, servo: float | None) -> list[EmulatedServo]:
        ids = sorted({s["id"] for s in self.servos}) if servo is None else [servo]
        return [self.servo(each) for each in ids]

    def _send(self, data: bytes, byte_time: float) -> Timed:
        self._free_at += len(data) * byte_time
        return [(self._free_at + self.latency, data)] if self.echoes and data else []

    def _answer(
        self, protocol: int, instruction: Instruction, baud: int
    ) -> Iterator[tuple[float, bytes]]:
        """Each reply, with the pause before it."""
        listeners: dict[int, list[EmulatedServo]] = {}
        for servo in self.servos:
            addressed = instruction.id == BROADCAST or instruction.id == servo["id"]
            if addressed and servo.protocol == protocol and servo.hears(baud, self._free_at):
                listeners.setdefault(servo["id"], []).append(servo)
        self.sync_writes += instruction.code == SYNC_WRITE and bool(listeners)
        for own, replies in _split(protocol, instruction, sorted(listeners)):
            if own.id not in listeners and replies:
                return  # in a group read, each servo waits for the one before it
            servos = listeners.get(own.id, [])
            results = [servo.execute(own, self._free_at) for servo in servos]
            if replies and (given := [result for result in results if result]):
                packets = [self._packet(protocol, own.id, *result) for result in given]
                yield 2e-6 * servos[0]["return_delay"], self._overlay(packets)

    def _packet(self, protocol: int, servo: int, error: int, data: bytes) -> bytes:
        if self.happens("lie"):
            error, data = self.random.randrange(128), self.random.randbytes(len(data))
        if data and self.happens("short") and self.random.random() < 0.5:
            data = data[: self.random.randrange(len(data))]  # well formed, and yet too short
        return status_packet(protocol, servo, error, data)

    def _overlay(self, packets: list[bytes]) -> bytes:
        """Two servos never start in step, so their replies spoil each other past the header."""
        if len(packets) == 1:
            return packets[0]
        return packets[0][:-2] + bytes(
            [packets[0][-2], packets[0][-1] ^ self.random.randint(1, 255)]
        )


def _split(
    protocol: int, instruction: Instruction, present: list[int]
) -> Iterator[tuple[Instruction, bool]]:
    """What an instruction means for each servo, and whether that one is to reply."""
    code, rest = instruction.code, instruction.parameters
    if instruction.id != BROADCAST:
        yield instruction, True
    elif not instruction.is_intact:
        return
    elif code == SYNC_WRITE:
        address, size = rest[:protocol], int.from_bytes(rest[protocol : 2 * protocol], "little")
        for start in range(2 * protocol, len(rest) - size, size + 1):
            data = rest[start + 1 : start + 1 + size]
            yield Instruction(rest[start], WRITE, address + data, True), False
    elif protocol == 2 and code == SYNC_READ:
        for servo in rest[4:]:
            yield Instruction(servo, READ, rest[:4], True), True
    elif protocol == 2 and code == BULK_READ:
        for start in range(0, len(rest) - 4, 5):
            yield Instruction(rest[start], READ, rest[start + 1 : start + 5], True), True
    elif protocol == 2 and code == BULK_WRITE:
        while len(rest) > 5:
            end = 5 + int.from_bytes(rest[3:5], "little")
            yield Instruction(rest[0], WRITE, rest[1:3] + rest[5:end], True), False
            rest = rest[end:]
    else:
        for servo in present:
            yield Instruction(servo, code, rest, True), protocol == 2 and code == PING
