"""Judges a downloaded trajectory from the state stream, as the server reports no end and no error.

To be at the last point is not to have arrived: a path may end where it began, and the arm may
never have started. So arrival also takes the path's time, and most of its moving time seen.
"""

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.client import STILL, Report
from abb_bridge.goal import Goal, Outcome, Result, Tolerances, limit_of
from abb_bridge.trajectory import Trajectory

REPORT_PERIOD = 0.1
LAG = 0.3  # seconds by which reports may trail the plan: the task's poll, its ramp, and the stream
_SURELY_SEEN = 5 * STILL  # radians between two reports
_SLOW_PAUSE = 2.5  # how many times longer a pause may last in manual mode
_SLOWEST_PACE = 30  # manual mode allows 0.25 m/s, of a top speed of over 6


class Progress:
    """`deadline` is when the arm must have arrived, or None to allow for manual mode."""

    def __init__(
        self,
        arm: Arm,
        goal: Goal,
        tolerances: Tolerances,
        expected: Trajectory,
        started: float,
        deadline: float | None,
    ) -> None:
        self._names = arm.joint_names
        self._expected = expected
        self._path_limit = limit_of(goal.path_tolerance, np.inf)
        self._goal_limit = limit_of(goal.goal_tolerance, tolerances.goal)
        self._started = self._reported_at = self._moved_at = started
        self._deadline = (deadline or started + _SLOWEST_PACE * (expected.duration + 1)) + LAG
        self._moved_to = expected.positions[0]
        self._seen_moving = self._held_up = 0.0
        ticks = np.arange(0, expected.duration + REPORT_PERIOD, REPORT_PERIOD)
        due = expected.at(ticks)
        moves = abs(np.diff(due, axis=0)).max(axis=1, initial=0) > _SURELY_SEEN
        moving_time = moves.sum() * REPORT_PERIOD
        # One that lasts two reports cannot hide between them.
        self._to_be_seen = max(0.8 * moving_time - LAG, 1e-9) if moves.sum() >= 2 else 0.0
        # The pauses before, between and after the moves, and the ticks at which they begin.
        begins = np.flatnonzero(np.concatenate([[True], moves, [True]]))
        pauses = (np.diff(begins) - 1) * REPORT_PERIOD * _SLOW_PAUSE
        self._patience = tolerances.stall_time + pauses.max()
        is_at_goal = (abs(due[begins[:-1]] - due[-1]) <= tolerances.goal).all(axis=1)
        self._false_end = pauses[1:-1][is_at_goal[1:-1]].max(initial=0)

    def judge(self, report: Report) -> Result | None:
        """The result, or None while the arm is on its way."""
        elapsed = report.time - self._started
        interval, self._reported_at = report.time - self._reported_at, report.time
        # After a gap, the reports that the link held up come in a burst, and may be that old.
        self._held_up = max(self._held_up + interval - 1.5 * REPORT_PERIOD, 0.0)
        if report.has_changed or report.in_motion:
            self._seen_moving += max(interval, REPORT_PERIOD)
        if abs(report.joints - self._moved_to).max() > STILL:
            self._moved_at, self._moved_to = report.time, report.joints
        misses = abs(report.joints - self._expected.positions[-1])
        is_there = bool((misses <= self._goal_limit).all())
        has_gone_round = self._seen_moving >= self._to_be_seen
        if elapsed >= self._expected.duration:
            # Without STATUS, only its length tells a late pause at the goal from the end.
            may_go_on = report.status is None and report.time - self._moved_at < self._false_end
            if is_there and has_gone_round and not (report.in_motion or may_go_on):
                return Result(Outcome.ARRIVED, "arrived")
        elif departure := self._departure(report, elapsed):
            return Result(Outcome.OFF_PATH, departure)
        worst = (misses - self._goal_limit).argmax()
        where = f"with {self._names[worst]} {misses[worst]:.4f} rad from its goal"
        if report.time - self._moved_at > self._patience:
            return Result(
                Outcome.NOT_ARRIVED,
                f"the arm stalled {'before the end of its path' if is_there else where}; check "
                "that T_ROB1 runs, and read the controller's event log",
            )
        if report.time > self._deadline:
            return Result(
                Outcome.NOT_ARRIVED,
                f"time ran out {where}; allow more goal_time_tolerance, or leave manual mode",
            )
        return None

    def _departure(self, report: Report, elapsed: float) -> str | None:
        """Reports carry no time, so a joint may be anywhere that it was due within `LAG`."""
        earliest = elapsed - LAG - self._held_up
        due = self._expected.at(np.arange(earliest, elapsed + REPORT_PERIOD / 2, 0.01))
        errors = np.maximum(due.min(axis=0) - report.joints, report.joints - due.max(axis=0))
        for joint in np.flatnonzero(errors > self._path_limit)[:1]:
            return (
                f"{self._names[joint]} is {errors[joint]:.4f} rad off its path after "
                f"{elapsed:.1f} s, and its tolerance is {self._path_limit[joint]:g}"
            )
        return None
