"""The driver for a robot that has a description."""

from collections.abc import Sequence
from pathlib import Path

from descriptions.robot import Robot
from legged_core.stance import plan_stance
from servo_hardware.buses import make_bus
from servo_hardware.calibration_file import calibration_for
from servo_hardware.driver import Driver


def driver_for(
    robot: Robot, kind: str, ports: Sequence[str], calibration: Path | None = None
) -> Driver:
    """Not open yet. A legged robot rests in its sitting pose, and powers up leg by leg."""
    bus = make_bus(kind, calibration_for(robot, calibration), ports, robot)
    if not robot.legs:
        return Driver(bus)
    legs = [[robot.joint_names.index(name) for name in leg.joints] for leg in robot.legs]
    return Driver(bus, plan_stance(robot).sitting, legs)
