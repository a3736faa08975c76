"""How high, how far and how quickly a robot steps, from its size and its servos' speed."""

import functools
import math

import numpy as np

from descriptions.limits import GRAVITY
from descriptions.robot import Robot
from legged_core.legs import leg_kinematics
from legged_core.stability import Point2
from legged_core.swing import swing_height, swing_travel
from legged_core.workspace import COMPASS, Workspace, largest

SPEED_SHARE = 0.97  # of a servo's no-load speed, at the fastest instant of a swing
STRIDE = 1.3  # of a foot's reach from home
_LIFTS = (0.15, 0.12, 0.09)  # of the leg's length, in the order of preference
_TROT_LIFTS = (0.12, 0.09, 0.06)
_TROT_FROUDE = 0.27  # the fastest trot, over √(g·height), that is safe sideways too


class Tempo:
    """Slow servos lower the step before they lengthen the swing. The YAML's choices are kept.

    A trotting body topples about its diagonal within a few times √(height/g). That sets a trot's
    pace, and it gives up some stride to keep the swing short.
    """

    def __init__(self, robot: Robot, homes: dict[int, Point2], height: float) -> None:
        self._robot, self._chosen, self._homes = robot, robot.walking, homes
        self._workspace = Workspace.at_height(robot, height)
        builds = [leg_kinematics(robot, leg).build for leg in robot.legs]
        self._length = min(build.length for build in builds)
        self._trots = len(builds) == 4 and not builds[0].sprawls
        self._sprawls = builds[0].sprawls
        self._toppling_time = math.sqrt(height / GRAVITY)
        if self._trots:
            self._natural_time = min(max(self._toppling_time, 0.12), 0.2)
        else:
            self._natural_time = 0.25 if len(builds) == 4 else 0.3
        self._time_needed = functools.cache(self._shortest_swing)

    def step_height(self, reach: float, most: float) -> float:
        shares = _TROT_LIFTS if self._trots else _LIFTS
        lifts = [min(share * self._length, most) for share in shares]
        patience = self._chosen.swing_time or 1.2 * self._natural_time
        quick = (lift for lift in lifts if self._time_needed(0.7 * reach, lift) <= patience)
        return next(quick, lifts[-1])

    def stride_and_swing_time(self, reach: float, lift: float) -> tuple[float, float]:
        def swing_time(stride: float) -> float:
            needed = self._time_needed(stride, lift)
            return self._chosen.swing_time or max(self._natural_time, needed)

        def fits(stride: float) -> bool:
            return self._time_needed(stride, lift) <= swing_time(stride)

        if self._chosen.stride:
            stride = min(self._chosen.stride, 1.6 * reach)
        elif self._chosen.swing_time:
            stride = largest(fits, STRIDE * reach, 5) or 0.4 * reach
        else:
            haste = 1.3 if self._trots else 1.0
            strides = [share * STRIDE * reach for share in (1.0, 0.8, 0.6, 0.45, 0.3)]
            stride = max(strides, key=lambda stride: stride / swing_time(stride) ** haste)
        return stride, swing_time(stride)

    def max_speed(self, swing_time: float) -> float:
        """A narrow track caps the speed, and the more so if a trot has time to topple."""
        if self._chosen.max_speed or self._sprawls:
            return self._chosen.max_speed or math.inf
        share = min(max(1.1 * self._toppling_time / swing_time, 0.5), 1.0) if self._trots else 1.0
        return _TROT_FROUDE * GRAVITY * self._toppling_time * share

    def _shortest_swing(self, stride: float, lift: float) -> float:
        """That the servos can follow in any direction, in a gait with duty ½."""
        samples = 10
        path = [
            (stride * (2 * swing_travel(s) - s - 0.5), swing_height(s, lift))
            for s in np.linspace(0, 1, samples + 1).tolist()
        ]
        solve, joints = self._workspace.solve, self._robot.tree.joints
        longest = 0.0
        for leg, (x, y) in self._homes.items():
            speeds = [SPEED_SHARE * joints[name].velocity for name in self._robot.legs[leg].joints]
            for dx, dy in COMPASS[:4]:  # the other four are these, backwards
                angles = [solve(leg, x + dx * far, y + dy * far, z)[0] for far, z in path]
                longest = max(longest, float((np.abs(np.diff(angles, axis=0)) / speeds).max()))
        return longest * samples
