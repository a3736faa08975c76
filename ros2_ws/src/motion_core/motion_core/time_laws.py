"""Rest-to-rest motion in minimum time, under limits on acceleration and speed.

    move = plan_move(sitting, standing, acceleration=4.0, speed=1.5)
    angles = move.position(elapsed)  # `standing` itself from `move.duration` on

Control loops sample these at every tick, so they use scalar `math`, and no NumPy.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from motion_core.errors import InputError, require_finite

Limit = float | Iterable[float]  # one for all axes, or one for each


@dataclass(frozen=True, slots=True)
class TimeLaw:
    """Covers `distance`: it speeds up for `ramp_time`, coasts, and brakes for `ramp_time`.

    Before time zero it rests at 0, and from `duration` on it rests at `distance`.
    """

    distance: float
    peak_speed: float
    ramp_time: float
    duration: float

    @staticmethod
    def fastest(distance: float, acceleration: float, speed: float = math.inf) -> TimeLaw:
        """Bang-bang, T = 2·√(d/A), if that stays under V. Else trapezoidal, T = d/V + V/A."""
        _check_limits([acceleration], [speed])
        if not 0 <= distance < math.inf:
            raise InputError(f"a distance must be finite and not negative, not {distance:g}")
        ramp_time = math.sqrt(distance) / math.sqrt(acceleration)
        if acceleration * ramp_time <= speed:
            law = TimeLaw(distance, acceleration * ramp_time, ramp_time, 2 * ramp_time)
        else:
            law = TimeLaw(
                distance, speed, speed / acceleration, distance / speed + speed / acceleration
            )
        if not math.isfinite(law.duration):
            raise InputError(f"a move of {distance:g} would never end; raise the limits")
        return law

    @property
    def switching_times(self) -> tuple[float, ...]:
        """When the acceleration changes on the way: once if bang-bang, twice if it coasts."""
        if self.duration == 0:
            return ()
        braking = self.duration - self.ramp_time
        return (self.ramp_time, braking) if braking > self.ramp_time else (self.ramp_time,)

    def position(self, time: float) -> float:
        left = self.duration - time
        if left <= 0:
            return self.distance
        if time <= 0:
            return 0.0
        if time < self.ramp_time:
            return self.peak_speed * (time / self.ramp_time) * time / 2
        if left < self.ramp_time:
            return self.distance - self.peak_speed * (left / self.ramp_time) * left / 2
        return self.peak_speed * (time - self.ramp_time / 2)

    def velocity(self, time: float) -> float:
        from_rest = min(time, self.duration - time)
        if from_rest <= 0:
            return 0.0
        if from_rest < self.ramp_time:
            return self.peak_speed * (from_rest / self.ramp_time)
        return self.peak_speed

    def progress(self, time: float) -> float:
        """The share of the distance that is covered, from 0 to 1."""
        return self.position(time) / self.distance if self.distance else 1.0


@dataclass(frozen=True, slots=True)
class Move:
    """Axis i is at start[i] + (goal[i] − start[i])·laws[i].progress(t).

    The axes of a coordinated move share one law, which keeps them on a straight line.
    """

    start: tuple[float, ...]
    goal: tuple[float, ...]
    laws: tuple[TimeLaw, ...]
    duration: float

    @property
    def switching_times(self) -> tuple[float, ...]:
        """Every instant before the end at which an acceleration changes, early arrivals too."""
        times = {time for law in self.laws for time in (*law.switching_times, law.duration)}
        return tuple(sorted(time for time in times if 0 < time < self.duration))

    def position(self, time: float) -> list[float]:
        if time >= self.duration:
            return list(self.goal)
        positions = []
        sampled, progress = None, 0.0
        for start, goal, law in zip(self.start, self.goal, self.laws, strict=True):
            if law is not sampled:
                sampled, progress = law, law.progress(time)
            positions.append(goal if progress == 1 else start + (goal - start) * progress)
        return positions

    def velocity(self, time: float) -> list[float]:
        return [
            (goal - start) / law.distance * law.velocity(time) if law.distance else 0.0
            for start, goal, law in zip(self.start, self.goal, self.laws, strict=True)
        ]


def plan_move(
    start: Iterable[float],
    goal: Iterable[float],
    acceleration: Limit,
    speed: Limit = math.inf,
    *,
    coordinated: bool = True,
) -> Move:
    """The fastest move from rest at `start` to rest at `goal`.

    Coordinated, it follows the straight line. Uncoordinated, each axis is as fast as it can be,
    and then waits. With the same limits for all axes, the two take equally long.
    """
    start, goal = tuple(map(float, start)), tuple(map(float, goal))
    if len(start) != len(goal) or not start:
        raise InputError(
            f"the start has {len(start)} values and the goal has {len(goal)}; "
            "give both one value for each axis"
        )
    require_finite("the start", *start)
    require_finite("the goal", *goal)
    distances = [abs(end - begin) for begin, end in zip(start, goal, strict=True)]
    require_finite("the distance", *distances)
    accelerations = _for_each_axis("acceleration", acceleration, len(start))
    speeds = _for_each_axis("speed", speed, len(start))
    _check_limits(accelerations, speeds)
    if coordinated:
        laws = (_along_the_line(distances, accelerations, speeds),) * len(start)
    else:
        laws = tuple(map(TimeLaw.fastest, distances, accelerations, speeds))
    return Move(start, goal, laws, max(law.duration for law in laws))


def _along_the_line(
    distances: list[float], accelerations: list[float], speeds: list[float]
) -> TimeLaw:
    """The law of the axis that goes farthest.

    Axis i moves dᵢ/d as fast as that one, so its limit Aᵢ allows it Aᵢ·d/dᵢ, and Vᵢ likewise.
    """
    longest = max(distances)
    if longest == 0:
        return TimeLaw(0.0, 0.0, 0.0, 0.0)

    def tightest(limits: list[float]) -> float:
        return min(
            limit * (longest / distance)
            for limit, distance in zip(limits, distances, strict=True)
            if distance
        )

    return TimeLaw.fastest(longest, tightest(accelerations), tightest(speeds))


def _for_each_axis(what: str, limit: Limit, axes: int) -> list[float]:
    limits = list(map(float, limit)) if isinstance(limit, Iterable) else [float(limit)]
    if len(limits) not in (1, axes):
        raise InputError(
            f"{len(limits)} {what} limits do not fit a move of {axes}; "
            "give one for all axes, or one for each"
        )
    return limits * (axes // len(limits))


def _check_limits(accelerations: list[float], speeds: list[float]) -> None:
    for acceleration in accelerations:
        if not 0 < acceleration < math.inf:
            raise InputError(
                f"the acceleration limit must be finite and greater than zero, not {acceleration:g}"
            )
    for speed in speeds:
        if not speed > 0:
            raise InputError(f"the speed limit must be greater than zero, not {speed:g}")
