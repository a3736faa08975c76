"""Fits a trajectory into the server's buffer of 100 points: thinned, and in parts if need be."""

from dataclasses import dataclass

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.client import Report
from abb_bridge.simple_message import BUFFER_POINTS, SKIP_WITHIN
from abb_bridge.trajectory import Trajectory
from motion_core.rotations import Array

LEAST_DURATION = 0.01  # seconds: denser points raise the controller's error 50078
LEAD_IN_TIME = 0.1  # at least, for the way to a first point at time zero
LEAD_IN_SPEED = 0.25  # at most, as a share of the joints' top speeds
NOTICEABLE_DELAY = 0.02
_INSIDE_LIMITS = 1e-6  # radians, so that rounding to float32 cannot cross a limit


@dataclass(frozen=True, eq=False)
class Part:
    """One download."""

    joints: Array
    durations: list[float]
    expected: Trajectory  # what the arm will do, from where it is
    omitted: int  # points that thinning has left out
    delay: float  # seconds added to keep points apart
    rest: Trajectory | None  # which starts at this part's last point, at time zero


def drift(report: Report) -> Array:
    """How far each joint may have come, from this report until a STOP takes hold."""
    return 3 * abs(report.change)


def next_part(arm: Arm, trajectory: Trajectory, report: Report, tolerance: float) -> Part:
    times, positions = trajectory.times, trajectory.positions
    gaps = abs(positions[0] - report.joints)
    if times[0] > 0 and gaps.max() < 2 * SKIP_WITHIN:
        # The server would skip that point, and its time with it. Give it another one to skip.
        times, positions = np.append(0, times), np.vstack([report.joints, positions])
        gaps = np.zeros_like(gaps)
    crowding = (LEAST_DURATION - np.diff(times)).clip(min=0).sum()
    kept = list(range(len(times)))
    if len(times) > BUFFER_POINTS or crowding > NOTICEABLE_DELAY:
        kept = _thin(times, positions, tolerance)
    least = float(((gaps + drift(report)) / arm.max_speeds).max())
    first = max(times[0], least) if times[0] > 0 else max(LEAD_IN_TIME, least / LEAD_IN_SPEED)
    asked = np.append(first, np.diff(times[kept]))
    joints = positions[kept].clip(arm.lower + _INSIDE_LIMITS, arm.upper - _INSIDE_LIMITS)
    if len(kept) == 1:  # START and END each carry a point
        asked = np.array([max(first - LEAST_DURATION, least), LEAST_DURATION])
        joints = joints[[0, 0]]
    durations = asked.clip(min=LEAST_DURATION)
    skipped = durations[0] if gaps.max() < SKIP_WITHIN and not report.in_motion else 0.0
    arrivals = np.append(0, np.cumsum(durations) - skipped)
    last = kept[-1]
    rest = Trajectory(times[last:] - times[last], positions[last:])
    return Part(
        joints=joints,
        durations=durations.tolist(),
        expected=Trajectory(arrivals, np.vstack([report.joints, joints])),
        omitted=last + 1 - len(kept),
        delay=float((durations - asked).sum()),
        rest=rest if len(rest) > 1 else None,
    )


def _thin(times: Array, positions: Array, tolerance: float) -> list[int]:
    """Up to 100 indices, such that each point between two is near the line at its own time."""
    kept = [0]
    while kept[-1] < len(times) - 1 and len(kept) < BUFFER_POINTS:
        kept.append(kept[-1] + _longest_line(times[kept[-1] :], positions[kept[-1] :], tolerance))
    return kept


def _longest_line(times: Array, positions: Array, tolerance: float) -> int:
    """The farthest point that a line from the first can reach.

    A point at Δq and Δt allows the slopes (Δq ± tolerance) / Δt. A line may end at any point
    whose own slope every point before it allows.
    """
    ahead = 32
    while True:
        spans = (times[1:ahead] - times[0])[:, None]
        slopes, margins = (positions[1:ahead] - positions[0]) / spans, tolerance / spans
        lowest = np.maximum.accumulate(slopes - margins)
        highest = np.minimum.accumulate(slopes + margins)
        if ahead >= len(times) or (lowest[-1] > highest[-1]).any():
            return (
                int(np.flatnonzero(((lowest <= slopes) & (slopes <= highest)).all(axis=1))[-1]) + 1
            )
        ahead *= 4
