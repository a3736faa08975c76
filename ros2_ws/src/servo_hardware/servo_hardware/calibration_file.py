"""The YAML form of a calibration, and where a robot's is found."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from descriptions.robot import Robot
from descriptions.text_files import write_atomically
from descriptions.yaml_files import Section, read_yaml, suggest
from motion_core.errors import InputError
from servo_hardware.calibration import Calibration, JointCalibration, Motors

FORMAT = 1
MAX_JOINTS = 254
PULSE_LIMITS = (200.0, 3000.0)  # µs; no hobby servo takes pulses outside these
_KEYS = (
    "format", "baud", "protocol", "addresses", "clock", "min_voltage", "max_temperature", "motors",
    "joints",
)  # fmt: skip
_JOINT_KEYS = (
    "id", "channel", "board", "direction", "offset", "gear_ratio", "limits", "max_speed",
    "pulse_range", "pulse_travel",
)  # fmt: skip
_HEADER = """\
# Servo calibration for Tarsus. Angles are in radians, and pulses in microseconds.
# servo angle from its centre = direction * gear_ratio * (joint angle - offset)
"""


def calibration_for(robot: Robot, path: Path | None = None) -> Calibration:
    """What a driver needs: the robot's joints in their order, and within its URDF's limits."""
    calibration, where = stored_calibration(robot, path)
    given = {joint.name: joint for joint in calibration.joints}
    joints = []
    for name in robot.joint_names:
        if name not in given:
            raise InputError(f"{where} has no joint {name}; add it, or run `tarsus calibrate`")
        joint = robot.tree.joints[name]
        try:
            joints.append(given[name].within(joint.lower, joint.upper, joint.velocity or math.inf))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
    return replace(calibration, joints=tuple(joints))


def stored_calibration(robot: Robot, path: Path | None = None) -> tuple[Calibration, str]:
    """The file at `path`, or else the robot's own `servos`, and a name for it in messages."""
    stored = robot.sections.get("servos")
    if path is None and isinstance(stored, str):
        path = robot.source.parent / Path(stored).expanduser()
    if path is not None:
        stored, where = read_yaml(path), str(path)
    elif stored is None:
        raise InputError(
            f"nothing says how {robot.name}'s servos are wired; run `tarsus calibrate` on it, "
            "and give the file that it saves with --calibration"
        )
    else:
        where = f"{robot.source}: servos"
        if isinstance(stored, Mapping):
            stored = {"format": FORMAT, **stored}  # the robot's file has a version of its own
    calibration = parse_calibration(stored, where)
    for joint in calibration.joints:
        if joint.name not in robot.joint_names:
            mend = suggest(joint.name, robot.joint_names)
            raise InputError(f"{where}: {robot.name} has no joint {joint.name[:80]!r}; {mend}")
    return calibration, where


def parse_calibration(data: Any, where: str) -> Calibration:
    """From the plain data of a file. `where` starts each error."""
    top = Section(data, where, _KEYS)
    top.require_format(FORMAT)
    section = top.section("joints", None)
    names = list(section)
    if not 0 < len(names) <= MAX_JOINTS:
        raise top.error("joints", f"has {len(names)} entries; give 1 to {MAX_JOINTS}")
    joints = tuple(_joint(name, section.section(name, _JOINT_KEYS)) for name in names)
    _refuse_shared_servos(joints, where)

    def number(key: str, low: float, high: float) -> float | None:
        return top.number(key, low=low, high=high) if key in top else None

    return Calibration(
        joints,
        baud=top.integer("baud", low=1200, high=10_500_000) if "baud" in top else None,
        protocol=top.integer("protocol", low=1, high=2) if "protocol" in top else None,
        addresses=_addresses(top),
        clock=top.number("clock", Calibration.clock, 20e6, 30e6),
        min_voltage=number("min_voltage", 1, 60),
        max_temperature=number("max_temperature", 30, 100),
        motors=_motors(top) if "motors" in top else None,
    )


def write_calibration(path: Path, calibration: Calibration) -> None:
    settings = {"format": FORMAT, **_changed(calibration, Calibration(calibration.joints))}
    lines = [f"{key}: {_flow(value)}" for key, value in settings.items()]
    lines.append("joints:")
    for joint in calibration.joints:
        entry = _changed(joint, JointCalibration(joint.name))
        if {entry.pop("lower", None), entry.pop("upper", None)} != {None}:
            entry["limits"] = [joint.lower, joint.upper]
        lines.append(f"  {_flow(joint.name)}: {_flow(entry)}")
    write_atomically(path, _HEADER + "\n".join(lines) + "\n")


def _joint(name: str, entry: Section) -> JointCalibration:
    default = JointCalibration(name)
    if "id" not in entry and "channel" not in entry:
        raise entry.error("id", "is missing; give a Dynamixel's `id`, or a board's `channel`")
    direction = entry.number("direction", 1)
    if direction not in (1, -1):
        raise entry.error("direction", f"is {direction:g}; give 1 or -1")
    lower, upper = _rising(entry, "limits", (default.lower, default.upper))
    if "limits" in entry and max(-lower, upper) > 2 * math.tau:
        raise entry.error("limits", "are more than two turns; give them in radians")
    pulse_range = _rising(entry, "pulse_range", default.pulse_range)
    if pulse_range[0] < PULSE_LIMITS[0] or pulse_range[1] > PULSE_LIMITS[1]:
        raise entry.error("pulse_range", "is no servo's; give microseconds, as in [1000, 2000]")
    return JointCalibration(
        name,
        id=entry.integer("id", low=0, high=253) if "id" in entry else None,
        channel=entry.integer("channel", low=0, high=255) if "channel" in entry else None,
        board=entry.integer("board", 0, 0, 15),
        direction=int(direction),
        offset=entry.number("offset", 0.0, -math.tau, math.tau),
        gear_ratio=entry.number("gear_ratio", 1.0, 0.01, 100),
        lower=lower,
        upper=upper,
        max_speed=entry.number("max_speed", None, 0.01, 100) if "max_speed" in entry else math.inf,
        pulse_range=pulse_range,
        pulse_travel=entry.number("pulse_travel", default.pulse_travel, 0.1, 2 * math.tau),
    )


def _rising(entry: Section, key: str, default: tuple[float, float]) -> tuple[float, float]:
    if key not in entry:
        return default
    low, high = entry.numbers(key, 2)
    if low >= high:
        raise entry.error(key, f"go from {low:g} to {high:g}; put the lower one first")
    return low, high


def _motors(top: Section) -> Motors:
    section = top.section("motors", ("stall_current", "max_current"))
    return Motors(
        section.number("stall_current", low=0.01, high=100),
        section.number("max_current", low=0.01, high=100),
    )


def _addresses(top: Section) -> tuple[int, ...]:
    addresses = top.numbers("addresses") if "addresses" in top else ()
    if not all(address.is_integer() and 0 <= address <= 127 for address in addresses):
        raise top.error("addresses", "has a number that is no address; give 0 to 127 (0x7F)")
    return tuple(map(int, addresses))


def _refuse_shared_servos(joints: tuple[JointCalibration, ...], where: str) -> None:
    users: dict[str, str] = {}
    for joint in joints:
        places = [f"ID {joint.id}"] if joint.id is not None else []
        if joint.channel is not None:
            places.append(f"channel {joint.channel} of board {joint.board}")
        for place in places:
            if users.setdefault(place, joint.name) != joint.name:
                raise InputError(
                    f"{where}: {users[place]} and {joint.name} both have {place}; "
                    "give each joint a servo of its own"
                )


def _changed(record: Any, default: Any) -> dict[str, Any]:
    defaults = asdict(default)
    return {key: value for key, value in asdict(record).items() if value != defaults[key]}


def _flow(value: Any) -> str:
    """On one line. Floats are cut to what a servo can resolve, and names are quoted if need be."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, float):
        return f"{round(value, 5) + 0.0:.10g}"
    return yaml.safe_dump([value], default_flow_style=True, width=math.inf).strip()[1:-1]
