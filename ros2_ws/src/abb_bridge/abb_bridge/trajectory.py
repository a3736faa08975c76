"""Joint trajectories, and the checks that the controller's server does not make."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from abb_bridge.arm import Arm
from motion_core.errors import InputError
from motion_core.rotations import Array

MAX_POINTS = 20_000
MAX_SECONDS = 3600.0
LIMIT_SLACK = 1e-5  # radians: other descriptions of this arm round its limits
SPEED_SLACK = 1.001  # likewise, and planners round their times


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Straight lines in joint space through `positions`, a row for each of `times`.

    A first point at time zero says where the arm is. A later one is a move from wherever it is.
    """

    times: Array
    positions: Array

    @staticmethod
    def of(times: ArrayLike, positions: ArrayLike) -> Trajectory:
        return Trajectory(np.array(times, dtype=float), np.array(positions, dtype=float))

    def __len__(self) -> int:
        return len(self.times)

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def at(self, times: ArrayLike) -> Array:
        """The joint angles at one time, or a row of them for each of several."""
        moments = np.asarray(times, dtype=float)
        return np.stack([np.interp(moments, self.times, joint) for joint in self.positions.T], -1)


def check_size(points: int) -> None:
    if not 1 <= points <= MAX_POINTS:
        raise InputError(f"the trajectory has {points} points; give from 1 to {MAX_POINTS}")


def check_trajectory(arm: Arm, trajectory: Trajectory) -> None:
    """Refuse what is not finite, not in order of time, past a limit, or too fast."""
    times, positions = trajectory.times, trajectory.positions
    check_size(len(times))
    if positions.shape != (len(times), len(arm.joint_names)):
        raise InputError(f"each point needs a time and {len(arm.joint_names)} positions")
    for point in np.flatnonzero(~np.isfinite(positions).all(axis=1) | ~np.isfinite(times))[:1]:
        raise InputError(f"point {point} is not finite; give ordinary numbers")
    for point in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
        raise InputError(
            f"point {point} is timed at {times[point]:g} s, which is no later than the one "
            "before; let time_from_start grow"
        )
    if times[0] < 0 or times[-1] > MAX_SECONDS:
        raise InputError(
            f"the trajectory runs from {times[0]:g} to {times[-1]:g} s; "
            f"keep it between 0 and {MAX_SECONDS:g} s"
        )
    outside = (positions < arm.lower - LIMIT_SLACK) | (positions > arm.upper + LIMIT_SLACK)
    for point in np.flatnonzero(outside.any(axis=1))[:1]:
        raise InputError(f"point {point}: {arm.beyond_limits(positions[point], LIMIT_SLACK)}")
    _check_speeds(arm, np.diff(positions, axis=0), np.diff(times), first_point=1)


def check_start(arm: Arm, trajectory: Trajectory, joints: Array, tolerance: Array) -> None:
    """Refuse a trajectory that the arm cannot begin from `joints`."""
    gaps = trajectory.positions[0] - joints
    if trajectory.times[0] > 0:
        _check_speeds(arm, gaps[None], trajectory.times[:1], first_point=0)
        return
    for joint in np.flatnonzero(abs(gaps) > tolerance)[:1]:
        raise InputError(
            f"the trajectory starts with {arm.joint_names[joint]} at "
            f"{trajectory.positions[0, joint]:.4f} rad, but it is at {joints[joint]:.4f}; start "
            "from joint_states, or give the first point a time_from_start to get there"
        )


def _check_speeds(arm: Arm, steps: Array, durations: Array, first_point: int) -> None:
    allowed = durations[:, None] * arm.max_speeds * SPEED_SLACK + LIMIT_SLACK
    for step, joint in np.argwhere(abs(steps) > allowed)[:1]:
        raise InputError(
            f"point {step + first_point} needs {arm.joint_names[joint]} to turn at "
            f"{abs(steps[step, joint]) / durations[step]:.4g} rad/s, and its limit is "
            f"{arm.max_speeds[joint]:.4g}; allow more time"
        )
