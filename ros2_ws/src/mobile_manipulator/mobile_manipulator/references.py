"""Where the tip should be from moment to moment: p_d and ṗ_d of the control law."""

import math

import numpy as np

from mobile_manipulator.model import Settings
from motion_core.rotations import Array
from motion_core.time_laws import TimeLaw


class Line:
    """A straight line to `goal` in minimum time.

    A tip that already moves towards the goal at v joins the time law v/A after its start, so a
    goal that is dragged along does not bring it to rest again and again.
    """

    def __init__(self, position: Array, velocity: Array, goal: Array, settings: Settings) -> None:
        self.position, self.velocity, self.goal = position, velocity, goal
        distance, acceleration = math.dist(position, goal), settings.tip_acceleration
        self._direction = (goal - position) / distance if distance else np.zeros(3)
        can_stop_from = math.sqrt(2 * acceleration * distance)
        speed = min(max(float(velocity @ self._direction), 0.0), can_stop_from, settings.tip_speed)
        self._time = speed / acceleration
        run_up = speed * self._time / 2
        self._law = TimeLaw.fastest(run_up + distance, acceleration, settings.tip_speed)

    @property
    def has_ended(self) -> bool:
        return self._time >= self._law.duration

    def advance(self, dt: float) -> None:
        self._time += dt
        left = self._law.distance - self._law.position(self._time)
        self.position = self.goal - left * self._direction
        self.velocity = self._law.velocity(self._time) * self._direction


class Jog:
    """A point that takes up the velocity `wanted`.

    It brakes whole before it leaves `heights`, so it never slides off in another direction.
    """

    def __init__(
        self, position: Array, velocity: Array, heights: tuple[float, float], settings: Settings
    ) -> None:
        self.position, self.velocity = position, velocity
        self.wanted = np.zeros(3)
        self.is_held_back = False
        self._heights = heights
        self._acceleration = settings.tip_acceleration

    @property
    def has_ended(self) -> bool:
        return not (self.wanted.any() or self.velocity.any())

    def advance(self, dt: float) -> None:
        share = self._share_allowed(dt)
        self.is_held_back = share < 1
        change = share * self.wanted - self.velocity
        size, most = math.hypot(*change), self._acceleration * dt
        self.velocity = (
            share * self.wanted if size <= most else self.velocity + change * most / size
        )
        self.position = self.position + self.velocity * dt

    def _share_allowed(self, dt: float) -> float:
        climb, height = float(self.wanted[2]), float(self.position[2])
        if abs(climb) < 1e-9:
            return 1.0
        room = max(self._heights[1] - height if climb > 0 else height - self._heights[0], 0.0)
        speed = math.hypot(*self.wanted)
        distance = room * speed / abs(climb)
        # Half the acceleration, which leaves the other half to catch up with this curve.
        return min(1.0, math.sqrt(self._acceleration * distance) / speed, distance / (speed * dt))
