"""The worst static torque on each servo, over the postures that a robot works in."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from descriptions.robot import Robot
from legged_core.stance import plan_stance
from legged_core.statics import holding_torques
from tarsus.walkers import make_walker

_ARM_POSTURES = 400
_SAMPLES_PER_SWING = 4


class Posture(NamedTuple):
    activity: str
    positions: dict[str, float]
    supports: Sequence[str] = ()  # the legs on the ground


def worst_loads(robot: Robot, postures: Iterable[Posture]) -> dict[str, dict[str, float]]:
    """For each joint, the greatest torque in each activity."""
    worst: dict[str, dict[str, float]] = {name: {} for name in robot.joint_names}
    for activity, positions, supports in postures:
        for name, torque in holding_torques(robot, positions, supports).items():
            worst[name][activity] = max(worst[name].get(activity, 0.0), abs(torque))
    return worst


def legged_postures(robot: Robot) -> Iterator[Posture]:
    stance = plan_stance(robot)
    names = [leg.name for leg in robot.legs]
    for activity, angles in ("standing", stance.standing), ("rising", stance.sitting):
        yield Posture(activity, dict(zip(robot.joint_names, angles, strict=True)), names)
    yield from _walking(robot)
    if "shell" in robot.sections:
        from hexapod_control.shell import folding_postures

        for posture in folding_postures(robot, stance):
            yield Posture("folding", posture.positions, posture.supports)


def _walking(robot: Robot) -> Iterator[Posture]:
    """The walker's own, in its default gait, at top speed in four directions and turning."""
    walker = make_walker(robot)
    swing_time = plan_stance(robot).swing_time
    speed, rate = walker.max_speed, walker.max_turn_rate
    for command in (speed, 0, 0), (0, speed, 0), (-speed, 0, 0), (0, -speed, 0), (0, 0, rate):
        walker.set_velocity(*command)
        for _ in range(3):
            walker.step(swing_time)
        landings, before = [0] * len(robot.legs), walker.swinging
        for _ in range(20 * _SAMPLES_PER_SWING):
            angles = walker.step(swing_time / _SAMPLES_PER_SWING)
            now = walker.swinging
            down = [leg.name for leg, swings in zip(robot.legs, now, strict=True) if not swings]
            yield Posture("walking", dict(zip(robot.joint_names, angles, strict=True)), down)
            landings = [n + (was > is_) for n, was, is_ in zip(landings, before, now, strict=True)]
            before = now
            if max(landings) > 1:  # a whole cycle has passed
                break


def arm_postures(robot: Robot) -> list[Posture]:
    """A seeded sample of the joints' whole ranges."""
    joints = [robot.tree.joints[name] for name in robot.joint_names]
    lower = np.array([max(joint.lower, -math.pi) for joint in joints])
    upper = np.array([min(joint.upper, math.pi) for joint in joints])
    rows = lower + (upper - lower) * np.random.default_rng(0).random((_ARM_POSTURES, len(joints)))
    return [
        Posture("reaching", dict(zip(robot.joint_names, row, strict=True))) for row in rows.tolist()
    ]
