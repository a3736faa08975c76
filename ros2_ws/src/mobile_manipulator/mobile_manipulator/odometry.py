"""Where the base is on a level floor: distance from the wheels, heading from the IMU."""

import math
from collections.abc import Sequence

from motion_core.rotations import Quaternion, rpy_from_quaternion, wrap_angle

IMU_TIME = 0.1  # s in which the heading follows the IMU, which smooths its noise
DRIFT_TIME = 0.5  # the same for the IMU's offset, while the base stands
LARGEST_DRIFT = math.radians(0.5)  # more than this while standing means that it is being turned
STANDING_SPEED = 0.002  # m/s of either wheel
STANDING_TIME = 0.3
SPEED_TIME = 0.04  # s over which the velocity is smoothed
# No robot does this between two readings, so the sensor has restarted and counts anew.
ENCODER_JUMP = 1.0  # m
IMU_JUMP = 0.8  # rad


class Odometry:
    """It starts at the origin of `odom`, heading along x.

    The wheels predict each turn and the IMU corrects it, so slip does not spoil the heading, and
    the wheels carry on alone if the IMU is absent. An IMU without a compass drifts, so what it
    reports while the base stands still counts as drift.
    """

    def __init__(self, track: float) -> None:
        self.x = self.y = self.heading = 0.0
        self.speed = self.turn_rate = 0.0
        self.tilt = 0.0
        self._track = track
        self._travelled: Sequence[float] | None = None
        self._imu_offset: float | None = None
        self._since_wheels = self._since_imu = 0.0
        self._standing_for = math.inf

    def update(
        self, dt: float, travelled: Sequence[float] | None, orientation: Quaternion | None
    ) -> None:
        """`travelled` is how far the right and the left rim have turned in all. None is no news."""
        self._since_wheels += dt
        self._since_imu += dt
        if travelled is not None:
            self._roll(travelled, self._since_wheels)
            self._since_wheels = 0.0
        if orientation is not None:
            self._correct(orientation, self._since_imu)
            self._since_imu = 0.0

    def _roll(self, travelled: Sequence[float], dt: float) -> None:
        before, self._travelled = self._travelled or travelled, travelled
        right, left = travelled[0] - before[0], travelled[1] - before[1]
        farther = max(abs(right), abs(left))
        if farther > ENCODER_JUMP:
            return
        self._standing_for = self._standing_for + dt if farther < STANDING_SPEED * dt else 0.0
        forward, turn = (right + left) / 2, (right - left) / self._track
        chord = forward * math.sin(turn / 2) / (turn / 2) if turn else forward
        self.x += chord * math.cos(self.heading + turn / 2)
        self.y += chord * math.sin(self.heading + turn / 2)
        self.heading = wrap_angle(self.heading + turn)
        self.speed += (forward / dt - self.speed) * _share(dt, SPEED_TIME)
        self.turn_rate += (turn / dt - self.turn_rate) * _share(dt, SPEED_TIME)

    def _correct(self, orientation: Quaternion, dt: float) -> None:
        w, x, y, z = orientation
        self.tilt = 2 * math.atan2(math.hypot(x, y), math.hypot(w, z))
        ahead = rpy_from_quaternion(orientation)[2] - self.heading
        if self._imu_offset is None or abs(wrap_angle(ahead - self._imu_offset)) > IMU_JUMP:
            self._imu_offset = ahead
        surprise = wrap_angle(ahead - self._imu_offset)
        if self._standing_for > STANDING_TIME and abs(surprise) < LARGEST_DRIFT:
            self._imu_offset += surprise * _share(dt, DRIFT_TIME)
        else:
            self.heading = wrap_angle(self.heading + surprise * _share(dt, IMU_TIME))


def _share(dt: float, time_constant: float) -> float:
    """How much of a gap a first-order lag closes in dt."""
    return -math.expm1(-dt / time_constant)
