"""What the firmware is told of a robot, worked out from its description and its calibration."""

import math
import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from descriptions.robot import Leg, Robot
from legged_core.legs import leg_kinematics
from legged_core.legs.closed_form import ClosedFormSolver, skew_of
from legged_core.legs.resting import resting_angles
from motion_core.errors import InputError
from servo_hardware.bus import Rating
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.dynamixel.models import TABLES
from servo_hardware.mcu.frames import VERSION, Frame, Kind

MAX_CONTROLLERS = 16
MAX_JOINTS = 4  # of one controller on the link
SPARE_JOINTS = 3  # that share a controller, of those that are in no leg
SERVO_BAUD = 1_000_000
ENCODER_TRAVEL = 2.8  # rad to each side, which keeps clear of where its reading wraps round
MAX_SKEW = 1e-3  # rad by which a leg's axes may be off those of the usual leg


class Drive(IntEnum):
    PULSES = 1
    MOTORS = 2
    DYNAMIXEL = 3


class JointSettings(NamedTuple):
    """`tarsus_joint_settings` of firmware/include/tarsus/settings.h, field for field."""

    output: int
    offset: float
    scale: float
    lower: float
    upper: float
    max_speed: float
    pulse_min: float = 0.0
    pulse_max: float = 0.0
    pulse_travel: float = 0.0
    stiffness: float = 0.0
    damping: float = 0.0
    free_speed: float = 0.0
    stall_current: float = 0.0
    max_current: float = 0.0


@dataclass(frozen=True)
class Settings:
    drive: Drive
    protocol: int
    baud: int
    joints: tuple[JointSettings, ...]

    def pack(self) -> bytes:
        count = len(self.joints)
        head = struct.pack("<BBBBI", VERSION, self.drive, count, self.protocol, self.baud)
        return head + b"".join(struct.pack("<B13f", *joint) for joint in self.joints)


@dataclass(frozen=True)
class Controller:
    """One board on the link. `joints` are indices into the calibration."""

    address: int
    leg: str | None
    joints: tuple[int, ...]
    settings: Settings
    geometry: bytes  # empty if it takes no foot targets

    @cached_property
    def setup(self) -> tuple[Frame, Frame]:
        return (
            Frame(self.address, Kind.SETTINGS, self.settings.pack()),
            Frame(self.address, Kind.GEOMETRY, self.geometry),
        )

    @cached_property
    def fingerprint(self) -> int:
        return zlib.crc32(self.settings.pack()) ^ zlib.crc32(self.geometry)


def drive_of(calibration: Calibration) -> Drive:
    if calibration.motors:
        return Drive.MOTORS
    with_id = [joint for joint in calibration.joints if joint.id is not None]
    if len(with_id) == len(calibration.joints):
        return Drive.DYNAMIXEL
    if lone := next((joint for joint in with_id if joint.channel is None), None):
        raise InputError(
            f"the calibration gives {lone.name} a Dynamixel `id`, and other joints a `channel`; "
            "the firmware drives one kind of servo, so give all joints the same"
        )
    return Drive.PULSES


def settings_for(robot: Robot, calibration: Calibration, outputs: dict[int, int]) -> Settings:
    """`outputs` gives the board's output for each joint meant. A Dynamixel has its ID instead."""
    drive, protocol = drive_of(calibration), calibration.protocol or 1
    baud = (calibration.baud if drive is Drive.DYNAMIXEL else None) or SERVO_BAUD
    if baud < 9600:
        raise InputError(f"no Dynamixel runs at {baud} baud; mend `baud` in the calibration")
    joints = tuple(
        _joint_settings(robot, calibration, calibration.joints[joint], output)
        for joint, output in outputs.items()
    )
    return Settings(drive, protocol, baud, joints)


def controllers_for(robot: Robot, calibration: Calibration) -> list[Controller]:
    """The legs have addresses from 0 in their order, and the other joints follow in threes."""
    for leg in robot.legs:
        if len(leg.joints) > MAX_JOINTS:
            raise InputError(
                f"{leg.name} has {len(leg.joints)} joints, and a leg controller drives "
                f"{MAX_JOINTS}; choose another --hardware"
            )
    groups = [leg.joints for leg in robot.legs]
    spare = tuple(name for name in robot.joint_names if not any(name in g for g in groups))
    groups += [spare[at : at + SPARE_JOINTS] for at in range(0, len(spare), SPARE_JOINTS)]
    if len(groups) > MAX_CONTROLLERS:
        raise InputError(
            f"{robot.name} needs {len(groups)} leg controllers, and the link has addresses for "
            f"{MAX_CONTROLLERS}; choose another --hardware"
        )
    index_of = {joint.name: index for index, joint in enumerate(calibration.joints)}
    controllers = []
    for address, names in enumerate(groups):
        if outputs := {index_of[n]: output for output, n in enumerate(names) if n in index_of}:
            name, geometry = None, b""
            if address < len(robot.legs):
                name = robot.legs[address].name
                geometry = geometry_of(robot, robot.legs[address]) if len(outputs) == 3 else b""
            settings = settings_for(robot, calibration, outputs)
            controllers.append(Controller(address, name, tuple(outputs), settings, geometry))
    return controllers


def geometry_of(robot: Robot, leg: Leg) -> bytes:
    """`tarsus_leg` of firmware/include/tarsus/ik.h, or nothing if its IK does not suit this leg."""
    kinematics = leg_kinematics(robot, leg)
    if skew_of(kinematics.chain) > MAX_SKEW:
        return b""
    rest = resting_angles(kinematics.chain, kinematics.build)
    solver = ClosedFormSolver(kinematics.chain, rest, kinematics.limits)
    return struct.pack("<28f", *solver.constants())


def _joint_settings(
    robot: Robot, calibration: Calibration, joint: JointCalibration, output: int
) -> JointSettings:
    urdf = robot.tree.joints[joint.name]
    drive, own = drive_of(calibration), {}
    if motors := calibration.motors:
        if not (0 < urdf.effort < math.inf and 0 < urdf.velocity < math.inf):
            raise InputError(
                f"a motor's PD loop needs the URDF's effort and velocity of {urdf.name}"
            )
        travel = -ENCODER_TRAVEL, ENCODER_TRAVEL
        own = {
            "stiffness": robot.gains[joint.name].stiffness / urdf.effort,
            "damping": robot.gains[joint.name].damping / urdf.effort,
            "free_speed": urdf.velocity,
            "stall_current": motors.stall_current,
            "max_current": motors.max_current,
        }
    elif drive is Drive.DYNAMIXEL and joint.id is not None:
        table = TABLES[calibration.protocol or 1]
        travel, output = (table.angle(0), table.angle(table.steps)), joint.id
    else:
        travel = -joint.pulse_travel / 2, joint.pulse_travel / 2
        own = dict(zip(("pulse_min", "pulse_max"), joint.pulse_range, strict=True))
        own["pulse_travel"] = joint.pulse_travel
    speed = min(urdf.velocity or Rating.max_speed, 100.0)
    joint = joint.within(*joint.joint_range(*travel), speed)
    lower, upper = max(joint.lower, -2 * math.tau), min(joint.upper, 2 * math.tau)
    scale = joint.direction * joint.gear_ratio
    return JointSettings(output, joint.offset, scale, lower, upper, joint.max_speed, **own)
