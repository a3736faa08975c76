"""Jogging on a server that takes no velocities: short strokes, each replaced before it ends."""

import math

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.moves import LEVER, MAX_TURN_RATE, displaced, slowed, trace
from abb_bridge.trajectory import Trajectory
from motion_core.closed_loop_ik import pose_error
from motion_core.notice import Level, Notice
from motion_core.rotations import Array
from motion_core.transform import Transform

STROKE_TIME = 0.6  # the longest that the arm goes on when all else has died
STROKE_TOLERANCE = 0.005  # metres off the line
TURNING_TIME = 0.1  # added when the arm has first to undo motion in another direction
_TIMES = np.linspace(0, STROKE_TIME, 5)
_WEIGHTS = np.array([1, 1, 1, LEVER, LEVER, LEVER])


class Jog:
    """It keeps a pose on the commanded line, so that the errors of its strokes do not add up."""

    def __init__(self, arm: Arm, speed_share: float) -> None:
        self._arm = arm
        self._speeds = arm.max_speeds * speed_share
        self._on_line: Transform | None = None
        self._twist = np.zeros(6)
        self.notice: Notice | None = None

    def stroke(self, joints: Array, twist: Array, is_moving: bool) -> Trajectory | None:
        """The next stroke for a twist of tool0 in the base frame, or None if there is no way on."""
        self.notice = None
        half_rate = math.hypot(*twist[3:] / 2)  # halved, so that it cannot overflow
        if half_rate > MAX_TURN_RATE / 2:
            twist = twist * (MAX_TURN_RATE / 2 / half_rate)
            self._warn(f"jog turns faster than {MAX_TURN_RATE:g} rad/s, and is scaled down")
        change = np.linalg.norm((twist - self._twist) * _WEIGHTS)
        is_turning = is_moving and change > np.linalg.norm(twist * _WEIGHTS) / 4
        self._on_line, self._twist = self._project(self._arm.forward(joints)), twist
        poses = [displaced(self._on_line, twist * time) for time in _TIMES[1:]]
        positions = trace(self._arm, joints, poses, STROKE_TOLERANCE)
        if len(positions) == 1:
            self._warn("jog has met a joint limit or the edge of the reach; go another way")
            return None
        asked = _TIMES[: len(positions)]
        times = slowed(asked, positions, self._speeds)
        if times[-1] > asked[-1] * 1.01:
            self._warn("jog is slowed down, because the joints would turn too fast here")
        # No point at time zero: the arm starts from wherever it has got to.
        kept = _TIMES[1 : math.ceil(min(times[-1], STROKE_TIME) / _TIMES[1] - 1e-9) + 1]
        return Trajectory(kept + is_turning * TURNING_TIME, Trajectory(times, positions).at(kept))

    def _project(self, pose: Transform) -> Transform:
        """The pose on the line so far that is nearest to the tool."""
        if self._on_line is None:
            return pose
        direction = self._twist * _WEIGHTS
        travelled = pose_error(pose, self._on_line) * _WEIGHTS
        seconds = travelled @ direction / max(direction @ direction, 1e-30)
        if np.linalg.norm(travelled - direction * seconds) > 2 * STROKE_TOLERANCE:
            return pose
        return displaced(self._on_line, self._twist * seconds)

    def _warn(self, text: str) -> None:
        self.notice = Notice(Level.WARN, text)
