"""The IMU and the foot switches, with the faults of cheap real ones."""

import math
from collections.abc import Iterator, Sequence

from numpy.random import Generator

from motion_core.rotations import Quaternion
from motion_core.transform import Point

# A noise is a standard deviation. A bias is drawn once, evenly from ± its figure.
ATTITUDE_NOISE = math.radians(0.05)
ATTITUDE_BIAS = math.radians(0.3)  # of roll and of pitch
HEADING_DRIFT = math.radians(0.5) / 60  # a bias, per second
GYRO_NOISE = 0.005
GYRO_BIAS = 0.003
ACCELEROMETER_NOISE = 0.03
ACCELEROMETER_BIAS = 0.05

SWITCH_CLOSES = 0.02  # at this share of the robot's weight
SWITCH_OPENS = 0.01
SWITCH_LAG = 0.010
SWITCH_BOUNCE = 0.010  # after the lag, a switch reads at random for this long


def _normals(random: Generator) -> Iterator[list[float]]:
    """Triples of unit normal numbers, drawn in bulk because each call of NumPy is slow."""
    while True:
        yield from random.standard_normal((512, 3)).tolist()


class Imu:
    """An IMU with its own attitude filter and no compass, so its heading drifts."""

    def __init__(self, random: Generator) -> None:
        roll, pitch, drift = random.uniform(-1.0, 1.0, 3).tolist()
        self._attitude_bias = ATTITUDE_BIAS * roll, ATTITUDE_BIAS * pitch, 0.0
        self._drift = HEADING_DRIFT * drift
        self._gyro_bias = random.uniform(-GYRO_BIAS, GYRO_BIAS, 3).tolist()
        self._force_bias = random.uniform(-ACCELEROMETER_BIAS, ACCELEROMETER_BIAS, 3).tolist()
        self._noise = _normals(random)

    def orientation(self, true: Sequence[float], time: float) -> Quaternion:
        """drift ⊗ true ⊗ error: the drift is about the vertical, the error in the body's axes."""
        w, x, y, z = true
        a, b, c = self._spoil((0.0, 0.0, 0.0), self._attitude_bias, ATTITUDE_NOISE)
        a, b, c = a / 2, b / 2, c / 2
        w, x, y, z = (
            w - x * a - y * b - z * c,
            x + w * a + y * c - z * b,
            y + w * b + z * a - x * c,
            z + w * c + x * b - y * a,
        )
        half_drift, norm = self._drift * time / 2, math.hypot(w, x, y, z)
        cos, sin = math.cos(half_drift) / norm, math.sin(half_drift) / norm
        return cos * w - sin * z, cos * x - sin * y, cos * y + sin * x, cos * z + sin * w

    def angular_velocity(self, true: Sequence[float]) -> Point:
        return self._spoil(true, self._gyro_bias, GYRO_NOISE)

    def acceleration(self, true: Sequence[float]) -> Point:
        return self._spoil(true, self._force_bias, ACCELEROMETER_NOISE)

    def _spoil(self, true: Sequence[float], bias: Sequence[float], noise: float) -> Point:
        x, y, z = next(self._noise)
        return (
            true[0] + bias[0] + noise * x,
            true[1] + bias[1] + noise * y,
            true[2] + bias[2] + noise * z,
        )


class FootSwitches:
    """Each follows the force on its foot late, and chatters before it settles."""

    def __init__(self, random: Generator, count: int, weight: float) -> None:
        self.closed = [False] * count
        self._random = random
        self._closing_force, self._opening_force = SWITCH_CLOSES * weight, SWITCH_OPENS * weight
        self._pressed = [False] * count
        self._changed_at = [-math.inf] * count

    def update(self, forces: Sequence[float], time: float) -> None:
        for foot, force in enumerate(forces):
            pressed = force > (self._opening_force if self._pressed[foot] else self._closing_force)
            if pressed != self._pressed[foot]:
                self._pressed[foot], self._changed_at[foot] = pressed, time
            age = time - self._changed_at[foot] + 1e-9
            if age >= SWITCH_LAG + SWITCH_BOUNCE:
                self.closed[foot] = pressed
            elif age >= SWITCH_LAG:
                self.closed[foot] = self._random.random() < 0.5
