"""`tarsus calibrate`: measure each joint's direction, offset and limits, and save them."""

import argparse
import re
import shlex
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from descriptions.loader import load_robot
from descriptions.robot import Robot
from motion_core.errors import InputError, UnknownChoiceError
from servo_hardware.buses import make_bus
from servo_hardware.buses.dynamixel import DEFAULT_BAUD
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.calibration_file import stored_calibration, write_calibration
from servo_hardware.guide import Guide, Poser
from servo_hardware.mcu.settings import Drive, drive_of
from servo_hardware.posers import ByHand, ByLegController, ByPulse
from servo_hardware.serial_port import SerialPort


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("robot", metavar="ROBOT", help="a built-in name, or a path")
    parser.add_argument(
        "--port", action="append", metavar="DEVICE", help="once for each board; or else it asks"
    )
    parser.add_argument(
        "--hardware",
        choices=("dynamixel", "maestro", "pca9685", "mcu"),
        help="by default dynamixel, or maestro if the robot's wiring has channels",
    )
    parser.add_argument(
        "--calibration",
        type=Path,
        metavar="FILE",
        help="where to save, and what to go on from (default: ROBOT.servos.yaml, here)",
    )
    parser.add_argument("--joint", action="append", help="only this one; may be given again")


def run(arguments: argparse.Namespace) -> int:
    robot = load_robot(arguments.robot)
    if robot.kind != "legged":
        raise InputError(f"{robot.name} has no legs, and only a legged robot runs on a servo bus")
    default = Path(re.sub(r"[^\w-]", "_", robot.name) + ".servos.yaml")
    path: Path = (arguments.calibration or default).expanduser()
    names = arguments.joint or robot.joint_names
    for name in names:
        if name not in robot.joint_names:
            raise UnknownChoiceError("joint", name, robot.joint_names)
    if not path.absolute().parent.is_dir():
        raise InputError(f"there is no folder {path.parent}; choose another --calibration")
    stored = _starting_point(robot, path)
    pulsed = stored.joints and all(joint.id is None for joint in stored.joints)
    kind = arguments.hardware or ("maestro" if pulsed else "dynamixel")
    has_ids = kind == "dynamixel" or (kind == "mcu" and not pulsed and not stored.motors)
    key = "id" if has_ids else "channel"
    calibration = _with_every_joint(stored, robot, key)
    unwired = set(robot.joint_names) - {
        j.name for j in stored.joints if getattr(j, key) is not None
    }
    before = {joint.name: joint for joint in stored.joints}

    def save(joints: dict[str, JointCalibration], measured: str) -> None:
        """A servo that was only suggested is left out, so that `tarsus up` never drives it."""
        unwired.discard(measured)
        kept = (before.get(name) if name in unwired else joint for name, joint in joints.items())
        write_calibration(path, replace(calibration, joints=tuple(filter(None, kept))))

    ports = arguments.port or [_ask_for_port(kind)]
    with ExitStack() as closing:
        poser = _poser(kind, robot, calibration, ports, closing)
        print(
            f"Put {robot.name} on a stand, with its legs free: servos go limp or move.\n"
            "Directions are the robot's own, and hold when the joints nearer the body are at 0°.\n"
            f"Each joint is saved to {path} as soon as it is done, so Ctrl-C loses nothing."
        )
        finished = _converse(Guide(robot, poser, _ask), calibration, list(names), save)
    if unwired:
        left = [name for name in robot.joint_names if name in unwired]
        print(f"\nBefore it can walk, calibrate: {', '.join(left)}")
    elif path.exists():
        flags = [word for port in ports for word in ("--port", port)]
        words = [arguments.robot, "--hardware", kind, *flags, "--calibration", str(path)]
        print(f"\nTo use it: tarsus up {shlex.join(words)}")
    return 0 if finished else 130


def _converse(
    guide: Guide,
    calibration: Calibration,
    names: list[str],
    save: Callable[[dict[str, JointCalibration], str], None],
) -> bool:
    joints = {joint.name: joint for joint in calibration.joints}
    for place, name in enumerate(names):
        print(f"\n{name} ({place + 1} of {len(names)})")
        try:
            measured = guide.calibrate(joints[name])
        except (KeyboardInterrupt, EOFError):
            print(f"\nStopped at {name}. Run this again to go on, and skip what is done.")
            return False
        if measured:
            joints = _swapped_in(joints, measured)
            save(joints, name)
    return True


def _swapped_in(
    joints: dict[str, JointCalibration], measured: JointCalibration
) -> dict[str, JointCalibration]:
    """A joint that had this servo gets the one that is now free, so that the file stays valid."""
    old, result = joints[measured.name], joints | {measured.name: measured}
    for name, other in joints.items():
        if measured.id != old.id and other.id == measured.id:
            result[name] = replace(other, id=old.id)
        elif measured.channel != old.channel and _output(other) == _output(measured):
            result[name] = replace(other, channel=old.channel)
        else:
            continue
        print(f"  {name} had that servo, and now has the one that {measured.name} had.")
    return result


def _output(joint: JointCalibration) -> tuple[int, int | None]:
    return joint.board, joint.channel


def _starting_point(robot: Robot, path: Path) -> Calibration:
    if path.exists():
        return stored_calibration(robot, path)[0]
    return stored_calibration(robot)[0] if robot.sections.get("servos") else Calibration(())


def _with_every_joint(calibration: Calibration, robot: Robot, key: str) -> Calibration:
    """Joints with no ID or channel get the first free one as a suggestion."""
    given = {joint.name: joint for joint in calibration.joints}
    taken = {getattr(joint, key) for joint in calibration.joints}
    free = (number for number in range(1 if key == "id" else 0, 512) if number not in taken)
    joints = [given.get(name, JointCalibration(name)) for name in robot.joint_names]
    for index, joint in enumerate(joints):
        if getattr(joint, key) is None:
            joints[index] = joint.at(key, next(free))
    return replace(calibration, joints=tuple(joints))


def _poser(
    kind: str, robot: Robot, calibration: Calibration, ports: list[str], closing: ExitStack
) -> Poser:
    if kind == "mcu" and drive_of(calibration) is not Drive.PULSES:
        return ByLegController(robot, calibration, ports, _ask)
    if kind != "dynamixel":
        return ByPulse(kind, calibration, ports, _ask, robot)
    make_bus(kind, calibration, ports)  # refuses more ports than one
    port = closing.enter_context(SerialPort(ports[0], calibration.baud or DEFAULT_BAUD))
    return ByHand(calibration, port, _ask)


def _ask_for_port(kind: str) -> str:
    """There is no default, since a guess could move another robot."""
    if sys.stdin.isatty():
        with suppress(EOFError):
            if port := _ask(f"Which port is the {kind} bus on? Give its path under /dev: "):
                return port
    raise InputError(f"{kind} needs the device that it is plugged into; add --port DEVICE")


def _ask(prompt: str) -> str:
    return input(prompt).strip()
