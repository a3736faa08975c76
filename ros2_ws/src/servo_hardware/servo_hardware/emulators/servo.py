"""What emulated Dynamixels of both series share: memory, instructions and a moving shaft."""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from servo_hardware.emulators.packets import Instruction

PING, READ, WRITE, REG_WRITE, ACTION, FACTORY_RESET, REBOOT = 1, 2, 3, 4, 5, 6, 8
BROADCAST = 0xFE
BOOT_TIME = 0.1  # seconds; assumed
OVERLOAD_TIME = 0.5  # seconds for which a blocked servo strains before it trips; assumed


@dataclass(frozen=True)
class Item:
    """An entry of a control table. It is read-only unless it has a range."""

    address: int
    size: int = 1
    default: int = 0
    range: tuple[int, int] | None = None


@dataclass
class Tally:
    """What a servo has been through. A step is how far a new goal would make it leap, in rad."""

    goals: int = 0
    reads: int = 0
    refused_goals: int = 0
    largest_step: float = 0.0
    lowest_goal: float = math.inf
    highest_goal: float = -math.inf


class EmulatedServo(ABC):
    """`shaft` is in steps. A physics engine may follow it, and put the true one in `measured`."""

    protocol: ClassVar[int]
    items: ClassVar[Mapping[str, Item]]
    memory_size: ClassVar[int]
    ram_start: ClassVar[int]
    centre: ClassVar[int]
    step: ClassVar[float]  # rad
    speed_unit: ClassVar[float]  # rpm
    errors: ClassVar[Mapping[str, int]]

    def __init__(self, servo: int, defaults: Mapping[str, int], rpm: float, volts: float) -> None:
        self.rpm, self.voltage, self.temperature = rpm, volts, 35.0
        self.shaft = float(self.centre)
        self.measured: float | None = None
        self.is_dead = False  # without power
        self.is_deaf = False  # with power, but off the data line
        self.is_blocked = False
        self.tally = Tally()
        self.now = self.awake_at = 0.0
        self._defaults = {name: item.default for name, item in self.items.items()} | dict(defaults)
        self._velocity = self._strained_for = 0.0
        self._registered: bytes | None = None
        self._values: dict[str, int] = {}
        self._reset(from_address=0)
        self["id"] = servo

    def __getitem__(self, name: str) -> int:
        return self._values[name]

    def __setitem__(self, name: str, value: int) -> None:
        self._values[name] = value % 256 ** self.items[name].size

    @property
    @abstractmethod
    def baud(self) -> float: ...

    @property
    @abstractmethod
    def has_torque(self) -> bool: ...

    @property
    def position(self) -> float:
        return self.shaft if self.measured is None else self.measured

    def angle(self, steps: float) -> float:
        return (steps - self.centre) * self.step

    def hears(self, baud: int, now: float) -> bool:
        awake = not (self.is_dead or self.is_deaf) and now >= self.awake_at
        return awake and abs(baud / self.baud - 1) < 0.03

    def restart(self, now: float) -> None:
        """As after a brown-out: EEPROM stays, RAM is reset, and torque is off."""
        self.advance(now)
        self._reset(from_address=self.ram_start)
        self.awake_at = now + BOOT_TIME

    def advance(self, now: float) -> None:
        if now <= self.now:
            return
        dt, self.now = now - self.now, now
        powered = self.has_torque and not self.is_dead
        self._strained_for = self._strained_for + dt if powered and self.is_blocked else 0.0
        rpm = min(self["goal_speed"] * self.speed_unit or self.rpm, self.rpm)
        reach = rpm * math.tau / 60 / self.step * self._moving_time(dt)
        moves = powered and not self.is_blocked
        move = min(max(self["goal"] - self.shaft, -reach), reach) if moves else 0.0
        self.shaft += move
        self._velocity += (move / dt - self._velocity) * min(dt / 0.02, 1.0)
        self._protect(overloaded=self._strained_for >= OVERLOAD_TIME)

    def execute(self, instruction: Instruction, now: float) -> tuple[int, bytes] | None:
        """The error and the data of its reply, if its Status Return Level lets it give one."""
        self.advance(now)
        self._on_packet()
        code, level = instruction.code, self["status_return_level"]
        if instruction.is_intact:
            error, data = self._carry_out(code, instruction.parameters, now)
        else:
            error, data = self.errors["checksum"], b""
        if level >= {PING: 0, READ: 1}.get(code, 2):
            return error | self._standing_error(), data
        return None

    def report(self) -> dict[str, Any]:
        tally = {k: v for k, v in vars(self.tally).items() if math.isfinite(v)}
        return {
            "id": self["id"],
            "torque": self.has_torque and not self.is_dead,
            "goal": self.angle(self["goal"]),
            "position": self.angle(self.position),
            **tally,
        }

    def _carry_out(self, code: int, parameters: bytes, now: float) -> tuple[int, bytes]:
        word = self.protocol
        if code == PING:
            return 0, b"" if word == 1 else self._memory(0, 2) + self._memory(6, 1)
        if code == READ:
            return self._read(parameters)
        if code in (WRITE, REG_WRITE) and len(parameters) <= word:
            return self.errors["length"], b""
        if code == REG_WRITE:
            self._registered, self["registered"] = parameters, 1
        elif code == WRITE or (code == ACTION and self._registered):
            if code == ACTION:
                parameters, self._registered, self["registered"] = self._registered or b"", None, 0
            return self._write(int.from_bytes(parameters[:word], "little"), parameters[word:]), b""
        elif code == FACTORY_RESET:
            kept = {b"\x01": ("id",), b"\x02": ("id", "baud")}.get(parameters, ())
            settings = {name: self[name] for name in kept}
            self._reset(from_address=0)
            for name, value in settings.items():
                self[name] = value
        elif code == REBOOT and word == 2:
            self.restart(now)
        else:
            return self.errors["instruction"], b""
        return 0, b""

    def _read(self, parameters: bytes) -> tuple[int, bytes]:
        word = self.protocol
        if len(parameters) != 2 * word:
            return self.errors["length"], b""
        address, count = (int.from_bytes(parameters[i : i + word], "little") for i in (0, word))
        if address + count > self.memory_size:
            return self.errors["access"], b""
        self._sense(self._velocity * self.step * 60 / math.tau, 1.0 if self._strained_for else 0.0)
        self.tally.reads += address <= self.items["position"].address < address + count
        return 0, self._memory(address, count)

    def _memory(self, address: int, count: int) -> bytes:
        memory = bytearray(self.memory_size)
        for name, item in self._items_within(address, address + count):
            data = self._values[name].to_bytes(item.size, "little")
            memory[item.address : item.address + item.size] = data
        return bytes(memory[address : address + count])

    @classmethod
    @functools.lru_cache(maxsize=256)
    def _items_within(cls, start: int, end: int) -> list[tuple[str, Item]]:
        return [
            (n, i) for n, i in cls.items.items() if i.address < end and start < i.address + i.size
        ]

    def _write(self, address: int, data: bytes) -> int:
        """A write that any of its values spoils is dropped whole."""
        end = address + len(data)
        if end > self.memory_size:
            return self.errors["access"]
        values = {}
        for name, item in self._items_within(address, end):
            start = item.address - address
            partly = start < 0 or start + item.size > len(data)
            own = data[max(start, 0) : start + item.size]
            if partly:
                old = self._memory(item.address, item.size)
                own = old[: max(-start, 0)] + own + old[max(-start, 0) + len(own) :]
            values[name] = int.from_bytes(own, "little")
            if error := self._objection(name, values[name], partly):
                self.tally.refused_goals += name == "goal"
                return error
        had_torque, old_goal = self.has_torque, self["goal"]
        self._values.update(values)
        self._on_write(values)
        self._count(values, old_goal if had_torque else None)
        return 0

    def _count(self, values: Mapping[str, int], old_goal: int | None) -> None:
        tally, goal = self.tally, self["goal"]
        tally.goals += "goal" in values
        if self.has_torque:
            leap = abs(goal - self.position)
            leap = leap if old_goal is None else min(leap, abs(goal - old_goal))
            tally.largest_step = max(tally.largest_step, leap * self.step)
            tally.lowest_goal = min(tally.lowest_goal, self.angle(goal))
            tally.highest_goal = max(tally.highest_goal, self.angle(goal))

    def _reset(self, from_address: int) -> None:
        for name, item in self.items.items():
            if item.address >= from_address:
                self[name] = self._defaults[name]
        self["goal"], self._registered = round(self.position), None
        self._on_power_up()

    def _moving_time(self, dt: float) -> float:
        return dt

    @abstractmethod
    def _on_power_up(self) -> None: ...

    @abstractmethod
    def _on_packet(self) -> None: ...

    @abstractmethod
    def _on_write(self, values: Mapping[str, int]) -> None: ...

    @abstractmethod
    def _objection(self, name: str, value: int, partly: bool) -> int:
        """The error with which a write of this value is refused, or 0."""

    @abstractmethod
    def _protect(self, overloaded: bool) -> None:
        """Shut down if need be."""

    @abstractmethod
    def _sense(self, rpm: float, load: float) -> None:
        """Fill in the registers that measure."""

    @abstractmethod
    def _standing_error(self) -> int:
        """The error bits that every reply carries."""
