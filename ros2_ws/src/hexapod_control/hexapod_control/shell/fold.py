"""A place on the folding sequence, which moves either way and can turn round anywhere."""

from collections.abc import Sequence

import numpy as np

from hexapod_control.shell.ball import Ball
from hexapod_control.shell.sequence import INTERVAL, Waypoint, folding_sequence
from motion_core.errors import InputError
from motion_core.rotations import Array

PACE_TIME = 0.2  # seconds to get from rest to the full pace
FAN_WITHIN = 0.15  # rad by which a fan that counts as open, or as shut, may be off
JOINTS_WITHIN = 0.25  # rad by which the joints may be off a posture that they are said to have
CLOSING, HOLDING, OPENING = 1, 0, -1


class Fold:
    """`problem` says why the sequence ends short of the closed ball, if it does."""

    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        self._ball = ball
        self._to_come = folding_sequence(ball, standing)
        self._waypoints = [next(self._to_come)]
        self._place = 0.0  # counts waypoints
        self._pace = 0.0
        self.problem: str | None = None

    @property
    def is_open(self) -> bool:
        return self._place == 0

    @property
    def is_closed(self) -> bool:
        return self.waypoint.angles is self._ball.closed and self._place.is_integer()

    @property
    def is_past_halfway(self) -> bool:
        fan = self._ball.fan
        start, end = self._waypoints[0].angles[fan], self._ball.closed[fan]
        return bool((self.waypoint.angles[fan] - start) / (end - start) > 0.6)

    @property
    def waypoint(self) -> Waypoint:
        """The one at or after the present place."""
        return self._waypoints[int(np.ceil(self._place))]

    @property
    def angles(self) -> Array:
        before = self._waypoints[int(self._place)].angles
        return before + self._place % 1 * (self.waypoint.angles - before)

    @property
    def sag(self) -> Array:
        before = self._waypoints[int(self._place)].sag
        return before + self._place % 1 * (self.waypoint.sag - before)

    def advance(self, direction: int, dt: float) -> None:
        change = dt / PACE_TIME
        self._pace += min(max(direction - self._pace, -change), change)
        place = self._place + self._pace * dt / INTERVAL
        self._plan_up_to(place)
        self._place = min(max(place, 0.0), len(self._waypoints) - 1.0)
        if self._place != place:
            self._pace = 0.0

    def freeze(self) -> None:
        self._pace = 0.0

    def go_to_start(self) -> None:
        self._place = self._pace = 0.0

    def go_to(self, angles: Array) -> bool:
        """Take the place nearest to the angles that a robot was left at, if it was left folded."""
        ball = self._ball
        if abs(angles[ball.fan] - self._waypoints[0].angles[ball.fan]) < FAN_WITHIN:
            return False
        self._plan_up_to(np.inf)
        offsets = np.array([waypoint.angles for waypoint in self._waypoints]) - angles
        nearest = int(np.argmin(np.linalg.norm(offsets, axis=1)))
        is_on_the_way = np.abs(offsets[nearest]).max() < JOINTS_WITHIN
        # Off the way and with the fan shut, it was stopped as it rolled, or has sagged since.
        has_shut = abs(offsets[-1, ball.fan]) < FAN_WITHIN and not is_on_the_way
        if has_shut or np.abs(offsets[-1]).max() < JOINTS_WITHIN:
            nearest = len(offsets) - 1
        elif np.abs(offsets[nearest]).max() > 3 * JOINTS_WITHIN:
            return False
        self._place, self._pace = float(nearest), 0.0
        return True

    def _plan_up_to(self, place: float) -> None:
        try:
            while len(self._waypoints) - 1 < place and (waypoint := next(self._to_come, None)):
                self._waypoints.append(waypoint)
        except InputError as error:
            self.problem = str(error)
