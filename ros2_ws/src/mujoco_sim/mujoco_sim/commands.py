"""Where a robot's joints start, and which commands they accept, with or without physics."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from descriptions.robot import Robot
from descriptions.tree import Joint
from legged_core.stance import plan_stance
from motion_core.errors import InputError
from motion_core.rotations import Array

FARTHEST_TARGET = 1e6  # for joints without limits; MuJoCo takes far larger numbers for a fault


def is_wheel(robot: Robot, joint: Joint) -> bool:
    """Whether a commanded joint takes a speed instead of a position."""
    return robot.kind == "rover" and joint.kind == "continuous"


class CommandRange:
    """A servo ignores what lies beyond its stops, and a wheel what lies beyond its top speed."""

    def __init__(self, robot: Robot) -> None:
        joints = [robot.tree.joints[name] for name in robot.joint_names]
        self.wheels = np.array([is_wheel(robot, joint) for joint in joints], dtype=bool)
        speeds = np.array([joint.velocity for joint in joints])
        lower = [max(joint.lower, -FARTHEST_TARGET) for joint in joints]
        upper = [min(joint.upper, FARTHEST_TARGET) for joint in joints]
        self._lowest = np.where(self.wheels, -speeds, lower)
        self._highest = np.where(self.wheels, speeds, upper)

    def clip(self, command: ArrayLike) -> Array:
        return np.minimum(np.maximum(command, self._lowest), self._highest)

    def at_rest(self, positions: ArrayLike) -> Array:
        """The command that holds these positions, with the wheels still."""
        return np.where(self.wheels, 0.0, self.clip(positions))


def resting_positions(robot: Robot) -> list[float]:
    """A legged robot sits. Any other has its joints where its description holds them."""
    if robot.kind == "legged":
        return list(plan_stance(robot).sitting)
    joints = [robot.tree.joints[name] for name in robot.joint_names]
    return [min(max(robot.held.get(joint.name, 0.0), joint.lower), joint.upper) for joint in joints]


def check_command(names: Sequence[str], values: Sequence[float]) -> None:
    """Refuse a command unless it has one finite number for each joint."""
    if len(values) != len(names):
        raise InputError(
            f"the robot has {len(names)} joints, and the command has {len(values)} values; "
            "send one for each joint, in the order of the `joints` parameter"
        )
    if not all(map(math.isfinite, values)):
        name = next(name for name, v in zip(names, values, strict=True) if not math.isfinite(v))
        raise InputError(f"the command for {name} is not finite; send ordinary numbers")
