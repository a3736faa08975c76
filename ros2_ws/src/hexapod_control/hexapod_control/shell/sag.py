"""Making up for servos that give under the robot's weight.

A sagging leg wants its foot farther in. Friction holds the foot, so the hip is pulled out instead,
until the fan's servo stalls and the ball no longer shuts. Aiming each joint past its posture by
the expected sag prevents that. That is done only while the joints show that they bear the weight,
so a robot that is held in the air, or reports no joints, gets the plain posture.
"""

from collections.abc import Sequence

import numpy as np

from motion_core.rotations import Array

FADE_TIME = 0.3
LOADED_ABOVE = 0.25  # share of the expected sag
STILL_SPEED = 0.15  # rad/s; a faster joint lags, and that would pass for sag
STILL_TIME = 0.1


class SagCorrection:
    def __init__(self) -> None:
        self.share = 0.0
        self._target = 0.0
        self._still_for = 0.0
        self._posture: Array | None = None

    def fade(self, dt: float, sag: Array) -> Array:
        """What to add to a posture that does not stand on its feet."""
        self._target, self._posture = 0.0, None
        self.share = max(self.share - dt / FADE_TIME, 0.0)
        return -self.share * sag

    def correct(
        self, dt: float, posture: Array, sag: Array, measured: Sequence[float] | None
    ) -> Array:
        """What to add to `posture`, where the model expects the weight to add `sag`."""
        moved = np.inf if self._posture is None else np.abs(sag) @ np.abs(posture - self._posture)
        is_still = moved < STILL_SPEED * dt * np.abs(sag).sum()
        self._still_for, self._posture = self._still_for + dt if is_still else 0.0, posture
        if measured is not None and self._still_for > STILL_TIME:
            seen = self.share + (measured - posture) @ sag / (sag @ sag)
            self._target = 1.0 if seen > LOADED_ABOVE else 0.0
        self.share += min(max(self._target - self.share, -dt / FADE_TIME), dt / FADE_TIME)
        return -self.share * sag
