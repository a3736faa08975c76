"""Getting a robot onto the ground before its torque goes off."""

import math
from collections.abc import Sequence

STILL = 1.5  # seconds without motion, after which it has finished or is not going to
SETTLE = 0.3  # seconds for the servos to arrive
RAMP_SPEED = 0.5  # rad/s, the mean of the joint that has furthest to go
LONGEST_RAMP = 4.0  # seconds
NEAR = 0.02  # rad


class SitDown:
    """The controller has the first try, since it knows how to place the feet.

    If it is gone, stands still or takes too long, all joints ramp together to the rest pose.
    Without a rest pose they stay where they are.
    """

    def __init__(self, goals: Sequence[float], now: float, patience: float) -> None:
        self.is_done = False
        self._moved_at, self._patient_until = now, now + patience
        self._last_moved = list(goals)
        self._ramp: list[tuple[float, float]] | None = None
        self._elapsed = self._duration = 0.0

    def steer(
        self,
        command: Sequence[float] | None,
        goals: Sequence[float],
        rest: Sequence[float] | None,
        now: float,
        dt: float,
    ) -> Sequence[float] | None:
        """What the joints are to follow in this cycle. With None they hold."""
        if self._ramp is None:
            if command is not None and self._controller_is_at_it(goals, rest, now):
                return command
            self._ramp = list(zip(goals, rest or goals, strict=True))
            self._duration = min(_distance(goals, rest or goals) / RAMP_SPEED, LONGEST_RAMP)
            return None  # a hold, so that no goal carries its gap to the command into the ramp
        self._elapsed += dt
        self.is_done = self._elapsed >= self._duration + SETTLE
        progress = min(self._elapsed / self._duration, 1.0) if self._duration else 1.0
        share = math.sin(math.pi / 2 * progress) ** 2
        return [start + share * (end - start) for start, end in self._ramp]

    def _controller_is_at_it(
        self, goals: Sequence[float], rest: Sequence[float] | None, now: float
    ) -> bool:
        if _distance(goals, self._last_moved) > NEAR:
            self._last_moved, self._moved_at = list(goals), now
        if rest is not None and _distance(goals, rest) < NEAR:
            return False
        return now - self._moved_at < STILL and now < self._patient_until


def _distance(one: Sequence[float], other: Sequence[float]) -> float:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))
