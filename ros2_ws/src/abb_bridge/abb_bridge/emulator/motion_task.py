"""The controller's motion task, ROS_motion.mod, on a clock that the caller advances.

The RAPID source does not tell how the controller itself moves. Assumed here: it takes 70 ms to
reach speed, a stop is instant, a move that is too fast runs at the joints' top speed, and a
target that is past a limit or too dense drops the rest of the trajectory.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.emulator.faults import HALTING, Fault
from abb_bridge.simple_message import SKIP_WITHIN, TrajectoryPoint
from motion_core.rotations import Array

POLL_PERIOD = 0.05
ZONE = 0.010  # metres: z10
RAMP_TIME = 0.07
MANUAL_PACE, MANUAL_TOOL_SPEED = 0.5, 0.25
DENSE_SPACING, DENSE_RUN = 0.008, 3  # this many points in a row, each this soon, are too dense


class _BlendedPath:
    """Straight lines in joint space, with a parabola at each corner and at both ends.

    A corner at time T, where the velocity changes by Δv, adds Δv·(τ − |t − T|)² / 4τ within ±τ.
    For an inner corner, τ is the time that the tool takes to cross the zone.
    """

    def __init__(self, corners: Array, durations: Array, tool_distances: Array) -> None:
        radii = np.minimum(ZONE, np.minimum(tool_distances[:-1], tool_distances[1:]) / 2)
        speeds = tool_distances / durations
        inner = radii / np.maximum(speeds[:-1], speeds[1:]).clip(min=1e-9)
        first, last = np.minimum(RAMP_TIME, durations[[0, -1]]) / 2
        self._half_widths = np.concatenate([[first], inner, [last]]).clip(min=1e-9)
        self._times = first + np.concatenate([[0], np.cumsum(durations)])
        self._corners = corners
        velocities = np.diff(corners, axis=0) / durations[:, None]
        self._changes = np.diff(velocities, axis=0, prepend=0, append=0)
        self.duration = self._times[-1] + last

    def position(self, time: float) -> Array:
        straight = np.array([np.interp(time, self._times, joint) for joint in self._corners.T])
        inside = (self._half_widths - abs(time - self._times)).clip(min=0)
        return straight + (inside**2 / (4 * self._half_widths)) @ self._changes


class MotionTask:
    def __init__(
        self, arm: Arm, joints: Array, faults: set[Fault], log: Callable[[str], None], now: float
    ) -> None:
        self.joints = joints
        self._arm = arm
        self._faults = faults
        self._log = log
        self._now = now
        self._waiting: Sequence[TrajectoryPoint] = ()
        self._seen_at = now
        self._path: _BlendedPath | None = None
        self._elapsed = 0.0
        self._error: str | None = None  # that awaits the arm at the end of `_path`

    @property
    def can_move(self) -> bool:
        return not self._faults & HALTING

    @property
    def in_motion(self) -> bool:
        return self.can_move and self._path is not None

    def hand_over(self, points: Sequence[TrajectoryPoint]) -> None:
        """There is no queue: this ends the running trajectory, and replaces one that waits."""
        next_poll = math.ceil(self._now / POLL_PERIOD) * POLL_PERIOD
        self._seen_at = self._now if self.in_motion else next_poll
        self._waiting, self._path, self._error = tuple(points), None, None

    def advance(self, now: float) -> None:
        since, self._now = self._now, now
        if not self.can_move:
            return
        if self._waiting and now >= self._seen_at:
            since = max(since, self._seen_at)
            self._begin()
        if self._path is not None:
            self._elapsed += (now - since) * (MANUAL_PACE if Fault.MANUAL in self._faults else 1)
            self.joints = self._path.position(self._elapsed)
            if self._elapsed >= self._path.duration:
                self._path = None
        if self._path is None and self._error:
            self._log(f"Motion Error: {self._error}. Aborting trajectory.")
            self._error = None

    def _begin(self) -> None:
        points, self._waiting = self._waiting, ()
        if Fault.NO_SKIP not in self._faults and (
            abs(np.array(points[0].joints) - self.joints).max() < SKIP_WITHIN
        ):
            points = points[1:]
        count, self._error = self._first_error(points)
        if count == 0:
            return
        corners = np.array([self.joints, *(point.joints for point in points[:count])])
        tool_distances = np.linalg.norm(np.diff(self._arm.poses(corners)[:, :3, 3], axis=0), axis=1)
        least = (abs(np.diff(corners, axis=0)) / self._arm.max_speeds).max(axis=1).clip(min=1e-3)
        if Fault.MANUAL in self._faults:
            least = np.maximum(least, tool_distances / MANUAL_TOOL_SPEED * MANUAL_PACE)
        durations = np.maximum(least, [point.duration for point in points[:count]])
        self._path, self._elapsed = _BlendedPath(corners, durations, tool_distances), 0.0

    def _first_error(self, points: Sequence[TrajectoryPoint]) -> tuple[int, str | None]:
        """How many points can be reached, and what is wrong with the next."""
        dense = 0
        for index, point in enumerate(points):
            dense = dense + 1 if point.duration < DENSE_SPACING else 0
            if dense == DENSE_RUN:
                return index, "50078 Too many close positions"
            if not math.isfinite(point.duration):
                return index, "the time is no number"
            if problem := self._arm.beyond_limits(point.joints):
                return index, problem
        return len(points), None
