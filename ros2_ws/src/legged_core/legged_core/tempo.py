"""How high, how far and how quickly a robot steps, from its size and its servos' speed."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from descriptions.limits import GRAVITY
from descriptions.robot import Robot
from legged_core.legs import leg_kinematics
from legged_core.stability import Point2
from legged_core.swing import swing_height, swing_travel
from legged_core.workspace import COMPASS, Workspace, largest

SPEED_SHARE = 0.9  # of a servo's no-load speed, at the fastest instant of a swing
STRIDE = 1.3  # of a foot's reach from home
_LIFTS = (0.15, 0.12, 0.09, 0.06)  # of the leg's length, in the order of preference
_TROT_FROUDE = 0.27  # the fastest trot, over √(g·height), that is safe sideways too


@dataclass(frozen=True)
class Tempo:
    step_height: float
    stride: float
    swing_time: float
    max_speed: float


def choose_tempo(
    robot: Robot, homes: dict[int, Point2], height: float, reach: float, headroom: float
) -> Tempo:
    """Slow servos lower the step before they lengthen the swing. The YAML's choices are kept.

    A trotting body topples about its diagonal within a few times √(height/g). That sets a trot's
    pace, and it gives up some stride to keep the swing short.
    """
    chosen = robot.walking
    builds = [leg_kinematics(robot, leg).build for leg in robot.legs]
    length = min(build.length for build in builds)
    trots = len(builds) == 4 and not builds[0].sprawls
    pendulum = math.sqrt(height / GRAVITY)
    natural = min(max(pendulum, 0.12), 0.2) if trots else 0.25 if len(builds) == 4 else 0.3
    workspace = Workspace.at_height(robot, height)

    @functools.cache
    def needed(stride: float, lift: float) -> float:
        return _swing_time_needed(robot, workspace, homes, stride, lift)

    lifts = [min(share * length, 0.6 * headroom) for share in _LIFTS[trots : 3 + trots]]
    patience = chosen.swing_time or 1.2 * natural
    lift = chosen.step_height or next(
        (lift for lift in lifts if needed(0.7 * reach, lift) <= patience), lifts[-1]
    )
    if chosen.stride:
        stride = min(chosen.stride, 1.6 * reach)
    elif chosen.swing_time:
        fitting = largest(lambda stride: needed(stride, lift) <= patience, STRIDE * reach, 5)
        stride = fitting or 0.4 * reach
    else:
        haste = 1.4 if trots else 1.0
        stride = max(
            (share * STRIDE * reach for share in (1.0, 0.8, 0.6, 0.45, 0.3)),
            key=lambda stride: stride / max(natural, needed(stride, lift)) ** haste,
        )
    swing_time = chosen.swing_time or max(natural, needed(stride, lift))
    fastest = _TROT_FROUDE * GRAVITY * pendulum if not builds[0].sprawls else math.inf
    return Tempo(lift, stride, swing_time, chosen.max_speed or fastest)


def _swing_time_needed(
    robot: Robot, workspace: Workspace, homes: dict[int, Point2], stride: float, lift: float
) -> float:
    """The shortest swing that the servos can follow in any direction, in a gait with duty ½."""
    samples = 10
    path = [
        (stride * (2 * swing_travel(s) - s - 0.5), swing_height(s, lift))
        for s in np.linspace(0, 1, samples + 1).tolist()
    ]
    longest = 0.0
    for leg, (x, y) in homes.items():
        speeds = [SPEED_SHARE * robot.tree.joints[name].velocity for name in robot.legs[leg].joints]
        for dx, dy in COMPASS[:4]:  # the other four are these, backwards
            angles = [workspace.solve(leg, x + dx * far, y + dy * far, z)[0] for far, z in path]
            longest = max(longest, float((np.abs(np.diff(angles, axis=0)) / speeds).max()))
    return longest * samples
