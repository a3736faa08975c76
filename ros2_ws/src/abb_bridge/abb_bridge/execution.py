"""One goal on its way: it waits for its start, and then each part is downloaded and watched."""

from dataclasses import dataclass

from abb_bridge.arm import Arm
from abb_bridge.client import Irc5Client, Report
from abb_bridge.goal import Goal, Outcome, Result, Tolerances, result_of
from abb_bridge.parts import LEAST_DURATION, NOTICEABLE_DELAY, Part, drift, next_part
from abb_bridge.progress import Progress
from abb_bridge.trajectory import Trajectory, check_start
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from motion_core.rotations import Array


@dataclass(frozen=True, eq=False)
class Feedback:
    goal: Goal
    time: float  # along the goal's trajectory
    desired: Array


class Execution:
    def __init__(
        self, arm: Arm, client: Irc5Client, goal: Goal, tolerances: Tolerances, now: float
    ) -> None:
        self.goal = goal
        self._arm = arm
        self._client = client
        self._tolerances = tolerances
        self._start_at = now + goal.delay
        self._unsent: Trajectory | None = goal.trajectory
        self._part: Part | None = None
        self._progress: Progress | None = None
        self._part_started = now
        self._part_offset = 0.0  # where in the goal's time the part begins
        self._deadline: float | None = None
        self._is_split = False
        self._omitted = 0
        self._delay = 0.0

    def step(self, report: Report, now: float) -> Result | None:
        """Send what is due. The result comes only if the goal cannot go on."""
        if self._part is None and self._unsent is not None and now >= self._start_at:
            if self._unsent is self.goal.trajectory:
                try:  # again, as the arm may have been moved while the goal waited
                    tolerance = self._tolerances.start + drift(report)
                    check_start(self._arm, self._unsent, report.joints, tolerance)
                except InputError as error:
                    return result_of(error)
            self._download(self._unsent, report, now)
        elif self._part is not None and self._progress is None and not self._client.is_downloading:
            self._watch(self._part, now)
        return None

    def judge(self, report: Report) -> Result | None:
        """Take each new report. The result comes when the goal has ended."""
        result = self._progress.judge(report) if self._progress else None
        if result and result.outcome is Outcome.ARRIVED and self._unsent is not None:
            self._part = self._progress = None
            self._part_offset = self.goal.trajectory.duration - self._unsent.duration
            return None
        return result

    def feedback(self, report: Report) -> Feedback:
        if self._part is None or self._progress is None:
            return Feedback(self.goal, self._part_offset, report.joints)
        elapsed = min(max(report.time - self._part_started, 0), self._part.expected.duration)
        return Feedback(self.goal, self._part_offset + elapsed, self._part.expected.at(elapsed))

    def remarks(self) -> list[Notice]:
        """Every way in which what is sent differs from what was asked."""
        within, count = f"{self._tolerances.thinning:g} rad", len(self.goal.trajectory)
        remarks = []
        if self._is_split:
            text = (
                f"the {count} points cannot be thinned to the server's 100 within {within}, so "
                "they go in parts, and the arm pauses between the parts"
            )
            remarks.append(Notice(Level.WARN, text))
        elif self._omitted:
            text = f"the {count} points are thinned to {count - self._omitted}, within {within}"
            remarks.append(Notice(Level.OK, text))
        if self._delay > NOTICEABLE_DELAY:
            text = f"points less than {LEAST_DURATION:g} s apart are slowed down to that"
            remarks.append(Notice(Level.WARN, text))
        return remarks

    def _download(self, trajectory: Trajectory, report: Report, now: float) -> None:
        self._part = part = next_part(self._arm, trajectory, report, self._tolerances.thinning)
        self._unsent = part.rest
        self._is_split |= part.rest is not None
        self._omitted += part.omitted
        self._delay += part.delay
        self._client.download(part.joints, part.durations, now)

    def _watch(self, part: Part, now: float) -> None:
        if self._deadline is None and self.goal.time_tolerance > 0:
            duration = part.expected.duration + (part.rest.duration if part.rest else 0)
            self._deadline = now + duration + self.goal.time_tolerance
        self._part_started = now
        self._progress = Progress(
            self._arm, self.goal, self._tolerances, part.expected, now, self._deadline
        )
