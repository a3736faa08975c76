"""One identified Dynamixel, and the packets that power it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from motion_core.errors import InputError
from servo_hardware.dynamixel.link import Link
from servo_hardware.dynamixel.models import AX, MODELS, Model

POSITION_MODE = 3
TIME_BASED_PROFILE = 0x04  # a bit of Drive Mode, which turns a goal's speed into a duration
WATCHDOG = 25  # in units of 20 ms


@dataclass(frozen=True)
class Servo:
    id: int
    model: Model
    lowest: int  # its own position limits, in steps
    highest: int
    temperature_limit: int
    max_torque: int  # 0 for an X, which has no such register

    @classmethod
    def identified(cls, servo: int, protocol: int, settings: Mapping[str, int]) -> "Servo":
        """From its identity block. The error goes on from the servo's name."""
        model = known_model(protocol, settings["model"])
        lowest, highest = settings["min_position"], settings["max_position"]
        mend = "with ROBOTIS's Dynamixel Wizard"
        if lowest >= highest or settings.get("operating_mode", POSITION_MODE) != POSITION_MODE:
            raise InputError(f"is in wheel or another mode; put it in position mode {mend}")
        if settings.get("drive_mode", 0) & TIME_BASED_PROFILE:
            raise InputError(f"has a time-based profile; make it velocity-based {mend}")
        if settings.get("homing_offset"):
            raise InputError(f"has a Homing Offset; make it 0 {mend}, and use the calibration's")
        if settings.get("max_torque", 1023) < 2:
            raise InputError(f"has a Max Torque of nothing; raise it {mend}")
        temperature_limit = settings["temperature_limit"] or 70
        return cls(servo, model, lowest, highest, temperature_limit, settings.get("max_torque", 0))

    def motion(self, angle: float, speed: float) -> bytes:
        """A goal with its speed, which are neighbours in both tables. 0 would be full speed."""
        table = self.model.table
        goal, goal_speed = table.registers["goal"], table.registers["goal_speed"]
        position = goal.encode(min(max(table.position(angle), self.lowest), self.highest))
        pace = goal_speed.encode(min(max(round(speed / table.speed_unit), 1), 1023))
        return position + pace if goal.address < goal_speed.address else pace + position


def known_model(protocol: int, number: int) -> Model:
    """The error goes on from the servo's name."""
    if number not in MODELS or MODELS[number].table.protocol != protocol:
        known = ", ".join(model.name for model in MODELS.values())
        raise InputError(
            f"has the unknown model number {number}; Tarsus knows the {known}, and another is a "
            "new row in servo_hardware/dynamixel/models.py"
        )
    return MODELS[number]


def compliance_slope(error: float) -> int:
    """For an AX that is to give its full torque at this error in rad. Under 8, it would shake."""
    return 1 << min(max(round(math.log2(max(error / AX.step, 1.0))), 3), 7)


def write_motions(link: Link, motions: Mapping[int, bytes]) -> None:
    registers = link.table.registers
    link.sync_write(min(registers["goal"].address, registers["goal_speed"].address), motions)


def power(link: Link, angles: Mapping[Servo, float], speed: float, spared_torque: int = 0) -> None:
    """Give each servo its goal, and then torque."""
    ids = [servo.id for servo in angles]
    if "watchdog" in link.table.registers:
        link.set_all("watchdog", dict.fromkeys(ids, 0))  # a tripped one refuses goals
    write_motions(link, {servo.id: servo.motion(angle, speed) for servo, angle in angles.items()})
    if "torque_limit" in link.table.registers:
        link.set_all("torque_limit", {s.id: s.max_torque - spared_torque for s in angles})
    link.set_all("torque_enable", dict.fromkeys(ids, 1))
