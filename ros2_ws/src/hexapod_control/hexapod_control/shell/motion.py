"""What the IMU says of the ball: its attitude, and how fast it rolls."""

import math

import numpy as np

from legged_core.readings import Readings
from motion_core.rotations import Array, matrix_from_quaternion

STALE_AFTER = 0.25  # seconds without news of the IMU
SMOOTHING_TIME = 0.05
STILL_SPEED = 0.02  # m/s
STILL_TIME = 0.3


class BallMotion:
    """Vectors are horizontal, in the IMU's world. Without slip, the centre moves at ω × r·z."""

    def __init__(self, radius: float) -> None:
        self._radius = radius
        self._age = math.inf
        self._still_for = STILL_TIME
        self._measured = np.zeros(2)
        self.world_from_root = np.eye(3)
        self.velocity = np.zeros(2)

    @property
    def has_imu(self) -> bool:
        return self._age < math.inf

    @property
    def is_fresh(self) -> bool:
        return self._age < STALE_AFTER

    @property
    def is_still(self) -> bool:
        return self._still_for >= STILL_TIME

    @property
    def tilt(self) -> float:
        return math.acos(max(-1.0, min(1.0, self.world_from_root[2, 2])))

    @property
    def heading(self) -> float:
        return math.atan2(self.world_from_root[1, 0], self.world_from_root[0, 0])

    @property
    def towards_upright(self) -> Array:
        """The direction in which the south pole lies. Rolling that way brings it down."""
        pole = -self.world_from_root[:2, 2]
        length = math.hypot(*pole)
        return pole / length if length > 1e-3 else np.array([1.0, 0.0])

    def look_again(self) -> None:
        """Count as still only after watching anew, for it may have been moved during a stop."""
        self._still_for = 0.0

    def update(self, dt: float, readings: Readings | None) -> None:
        self._age += dt
        if readings and readings.orientation is not None and readings.angular_velocity is not None:
            rotation = matrix_from_quaternion(readings.orientation)
            about_x, about_y, _ = rotation @ readings.angular_velocity
            if math.isfinite(about_x + about_y):
                self._age, self.world_from_root = 0.0, rotation
                self._measured = self._radius * np.array([about_y, -about_x])
        if not self.is_fresh:
            self._measured = np.zeros(2)
        self.velocity += min(dt / SMOOTHING_TIME, 1.0) * (self._measured - self.velocity)
        self._still_for = self._still_for + dt if math.hypot(*self.velocity) < STILL_SPEED else 0.0
