"""Control tables and models, from ROBOTIS's e-Manual. A new model is a new row in `MODELS`."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

RPM = math.tau / 60  # rad/s


@dataclass(frozen=True)
class Register:
    """A "magnitude" keeps its size in bits 0 to 9, and sets bit 10 when it is clockwise."""

    address: int
    size: int = 1
    coding: Literal["plain", "signed", "magnitude"] = "plain"

    def encode(self, value: int) -> bytes:
        """Raises OverflowError for a value that does not fit, where the SDK would wrap it."""
        if self.coding == "magnitude":
            value = min(abs(value), 1023) | (1024 if value < 0 else 0)
        return value.to_bytes(self.size, "little", signed=self.coding == "signed")

    def decode(self, data: bytes) -> int:
        value = int.from_bytes(data, "little", signed=self.coding == "signed")
        if self.coding == "magnitude":
            return -(value & 1023) if value & 1024 else value & 1023
        return value


@dataclass(frozen=True)
class Block:
    """Neighbouring registers that are read at once. A reply is told by its size."""

    address: int
    size: int


@dataclass(frozen=True, eq=False)
class ControlTable:
    protocol: int
    registers: Mapping[str, Register]
    identity: Block  # the model and its settings
    turns: tuple[Block, ...]  # what a running servo is asked, in rotation
    bauds: Mapping[int, int]  # the register's value for each rate, the most usual rate first
    highest_id: int
    steps: int  # the highest position
    centre: int
    step: float  # rad
    speed_unit: float  # rad/s
    longest_packet: int  # bytes that a servo's receive buffer holds

    def decode(self, block: Block, data: bytes) -> dict[str, int]:
        return {name: register.decode(data[part]) for name, register, part in _layout(self, block)}

    def angle(self, position: int) -> float:
        return (position - self.centre) * self.step

    def position(self, angle: float) -> int:
        return round(angle / self.step) + self.centre


@functools.cache
def _layout(table: ControlTable, block: Block) -> list[tuple[str, Register, slice]]:
    return [
        (name, register, slice(start, start + register.size))
        for name, register in table.registers.items()
        if 0 <= (start := register.address - block.address) <= block.size - register.size
    ]


AX = ControlTable(
    protocol=1,
    registers={
        "model": Register(0, 2),
        "firmware": Register(2),
        "id": Register(3),
        "baud": Register(4),
        "return_delay": Register(5),
        "min_position": Register(6, 2),
        "max_position": Register(8, 2),
        "temperature_limit": Register(11),
        "max_torque": Register(14, 2),
        "status_return_level": Register(16),
        "torque_enable": Register(24),
        "led": Register(25),
        "cw_slope": Register(28),
        "ccw_slope": Register(29),
        "goal": Register(30, 2),
        "goal_speed": Register(32, 2),
        "torque_limit": Register(34, 2),
        "position": Register(36, 2),
        "speed": Register(38, 2, "magnitude"),
        "load": Register(40, 2, "magnitude"),
        "voltage": Register(42),
        "temperature": Register(43),
    },
    identity=Block(0, 17),
    turns=(Block(24, 20),),
    bauds={
        1_000_000: 1, 57_600: 34, 115_200: 16, 500_000: 3, 400_000: 4, 250_000: 7, 200_000: 9,
        19_200: 103, 9600: 207,
    },
    highest_id=253,
    steps=1023,
    centre=512,
    step=math.radians(300) / 1023,
    speed_unit=0.111 * RPM,
    longest_packet=143,
)  # fmt: skip

X = ControlTable(
    protocol=2,
    registers={
        "model": Register(0, 2),
        "firmware": Register(6),
        "id": Register(7),
        "baud": Register(8),
        "return_delay": Register(9),
        "drive_mode": Register(10),
        "operating_mode": Register(11),
        "homing_offset": Register(20, 4, "signed"),
        "temperature_limit": Register(31),
        "max_position": Register(48, 4),
        "min_position": Register(52, 4),
        "torque_enable": Register(64),
        "led": Register(65),
        "status_return_level": Register(68),
        "hardware_error": Register(70),
        "watchdog": Register(98, 1, "signed"),
        "goal_speed": Register(112, 4),
        "goal": Register(116, 4, "signed"),
        "load": Register(126, 2, "signed"),  # a current, on models that measure one
        "speed": Register(128, 4, "signed"),
        "position": Register(132, 4, "signed"),
        "voltage": Register(144, 2),
        "temperature": Register(146),
    },
    identity=Block(0, 56),
    turns=(Block(126, 21), Block(64, 35), Block(126, 21)),
    bauds={57_600: 1, 1_000_000: 3, 115_200: 2, 2_000_000: 4, 3_000_000: 5, 4_000_000: 6, 9600: 0},
    highest_id=252,
    steps=4095,
    centre=2048,
    step=math.tau / 4096,
    speed_unit=0.229 * RPM,
    longest_packet=512,
)

TABLES = {table.protocol: table for table in (AX, X)}


@dataclass(frozen=True)
class Model:
    number: int
    name: str
    table: ControlTable
    rpm: float  # with no load
    volts: tuple[float, float]  # where its battery counts as empty, and the most that it bears
    stall_load: int = 1000  # the load register at the stall torque
    ampere: float | None = None  # for each unit of the load register, where that is a current


MODELS = {
    model.number: model
    for model in (
        Model(12, "AX-12A", AX, rpm=59, volts=(9.0, 14.0)),
        Model(18, "AX-18A", AX, rpm=97, volts=(9.0, 14.0)),
        Model(1200, "XL330-M288", X, rpm=103, volts=(3.7, 7.0), stall_load=1470, ampere=0.001),
        Model(1060, "XL430-W250", X, rpm=57, volts=(6.5, 14.0)),
        Model(1020, "XM430-W350", X, rpm=46, volts=(10.0, 16.0), stall_load=855, ampere=0.00269),
    )
}

# Bits of a Protocol 1.0 error byte, and of the X series' Hardware Error Status.
ALARMS = {
    1: {0x20: "overload", 0x04: "overheating"},
    2: {
        0x20: "overload",
        0x04: "overheating",
        0x08: "an encoder fault",
        0x10: "an electrical fault",
    },
}


def alarm_named(protocol: int, bits: int) -> str:
    return next((name for bit, name in ALARMS[protocol].items() if bits & bit), "")
