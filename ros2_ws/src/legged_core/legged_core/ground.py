"""The plane that the feet stand on, as seen from the walk frame, and how the body lies over it.

A sole is at z = height + slope_x·x + slope_y·y + bump. The body is fixed in the walk frame, so
tilting this plane one way tilts the body the other. With `up` the direction against gravity, the
ground's true slope is slope + up. A level body needs the plane to have that slope, and a body
parallel to the ground needs it to have none.
"""

from collections.abc import Sequence
from math import hypot, tanh

import numpy as np

from legged_core.foot import Foot

HEIGHT_GAIN = 3.0  # 1/s
SLOPE_GAIN = 2.5  # 1/s
FASTEST_TILT = 0.3  # rad/s
TILTED, LEVEL = 0.01, 0.002  # radians; a standing robot levels itself from the one to the other
STEEPEST = 0.45  # a slope of 24°, however far the legs reach
FULL_LEVELLING = 0.85  # the share of the steepest slope from which levelling gives way


class Ground:
    def __init__(self, steepest_x: float, steepest_y: float) -> None:
        self.height = self.slope_x = self.slope_y = 0.0
        self.is_moving = False
        self.gives_way = False
        self._steepest = min(steepest_x, STEEPEST), min(steepest_y, STEEPEST)
        self._rates = 0.0, 0.0, 0.0
        self._is_level = True

    @property
    def tilt_rate(self) -> float:
        return hypot(self._rates[1], self._rates[2])

    def under(self, foot: Foot) -> float:
        """The height of a sole in the walk frame."""
        return self.height + self.slope_x * foot.x + self.slope_y * foot.y + foot.bump

    def learn(self, feet: Sequence[Foot]) -> None:
        """Fit the plane to the footholds. No foot moves: what the plane gains, its bump loses."""
        footholds = np.array([foot.foothold for foot in feet])
        terms = np.column_stack([np.ones(len(feet)), footholds[:, :2]])
        height, slope_x, slope_y = np.linalg.lstsq(terms, footholds[:, 2])[0].tolist()
        self.height += height
        self.slope_x += slope_x
        self.slope_y += slope_y
        for foot in feet:
            foot.bump -= height + slope_x * foot.x + slope_y * foot.y

    def steer(self, up: tuple[float, float] | None, *, is_walking: bool) -> None:
        """Keep the body's height. Level it by `up`, or lay it parallel to the ground without."""
        goal_x = goal_y = 0.0
        self.gives_way = False
        if up is not None:
            goal_x, goal_y = self.slope_x + up[0], self.slope_y + up[1]
            steepness = hypot(goal_x / self._steepest[0], goal_y / self._steepest[1])
            if steepness > FULL_LEVELLING:
                rest = 1 - FULL_LEVELLING
                eased = FULL_LEVELLING + rest * tanh((steepness - FULL_LEVELLING) / rest)
                goal_x, goal_y = goal_x * eased / steepness, goal_y * eased / steepness
                self.gives_way = steepness > 1.1
        off_x, off_y = goal_x - self.slope_x, goal_y - self.slope_y
        if up is not None and not is_walking:  # so that the IMU's noise does not shake the servos
            self._is_level = hypot(off_x, off_y) < (TILTED if self._is_level else LEVEL)
            off_x, off_y = (0.0, 0.0) if self._is_level else (off_x, off_y)
        rate_x, rate_y = SLOPE_GAIN * off_x, SLOPE_GAIN * off_y
        scale = FASTEST_TILT / max(hypot(rate_x, rate_y), FASTEST_TILT)
        self._rates = -HEIGHT_GAIN * self.height, rate_x * scale, rate_y * scale
        self.is_moving = abs(self._rates[0]) + abs(rate_x) + abs(rate_y) > 1e-4

    def advance(self, dt: float) -> None:
        self.height += self._rates[0] * dt
        self.slope_x += self._rates[1] * dt
        self.slope_y += self._rates[2] * dt
