"""Where the body is, from the feet that stand on the ground and from the IMU.

A planted foot does not move. So each is anchored where it landed, and tells where the body is:
at its anchor, less its offset from the body in the axes of `odom`. For the height, the median of
the feet counts, since one may have been jolted off the ground before its switch says so.
"""

from collections.abc import Mapping, Set
from math import atan2, cos, sin
from statistics import median

from legged_core.body import BodyPose, Rotation, rotation_of
from legged_core.twist import Twist
from motion_core.rotations import Quaternion, quaternion_from_rpy, rpy_from_quaternion, wrap_angle
from motion_core.transform import Point

SMOOTHING = 0.15  # seconds, for the velocities


class Odometry:
    """`position` and `orientation` are in `odom`, whose origin is on the ground under the start.

    `linear` and `angular` are in the body's axes.
    """

    def __init__(self, height: float) -> None:
        self.position: Point = 0.0, 0.0, height
        self.rpy: Point = 0.0, 0.0, 0.0
        self.rotation: Rotation = rotation_of(*self.rpy)
        self._velocity: Point = 0.0, 0.0, 0.0
        self._turn_rate = 0.0
        self.floor = 0.0  # the height of the newest foothold
        self._planted: dict[int, Point] = {}
        self._imu_heading: float | None = None  # what the IMU calls this frame's zero
        self._own_heading: float | None = None

    @property
    def orientation(self) -> Quaternion:
        return quaternion_from_rpy(*self.rpy)

    @property
    def linear(self) -> Point:
        return self._in_body(*self._velocity)

    @property
    def angular(self) -> Point:
        return self._in_body(0.0, 0.0, self._turn_rate)

    def set_height(self, height: float) -> None:
        """Go on from a posture in which the body is this high over the last known ground."""
        self.position = *self.position[:2], height + self.floor

    def forget_feet(self) -> None:
        self._planted, self._own_heading = {}, None

    def turn(self, dt: float, imu: Quaternion | None, pose: BodyPose, heading: float) -> None:
        """Without an IMU, it follows the commanded `pose`, and the `heading` of the walk frame."""
        own_heading = heading + pose.yaw
        change = 0.0 if self._own_heading is None else own_heading - self._own_heading
        roll, pitch, yaw = pose.roll, pose.pitch, self.rpy[2] + change
        self._own_heading = own_heading
        if imu is None:
            self._imu_heading = None
        else:
            roll, pitch, imu_yaw = rpy_from_quaternion(imu)
            if self._imu_heading is None:
                self._imu_heading = imu_yaw - yaw
                self._planted = {}
            yaw = imu_yaw - self._imu_heading
        rate = wrap_angle(yaw - self.rpy[2]) / dt
        self._turn_rate += (rate - self._turn_rate) * dt / (SMOOTHING + dt)
        self.rpy = roll, pitch, wrap_angle(yaw)
        self.rotation = rotation_of(roll, pitch, yaw)

    def walk(
        self, dt: float, feet_in_body: Mapping[int, Point], settled: Set[int], twist: Twist
    ) -> None:
        """`feet_in_body` are the planted feet. While none stays planted, `twist` stands in.

        A foot that has only just landed is still ringing. So as long as `settled` feet tell where
        the body is, its anchor is set anew.
        """
        a, b, c, d, e, f, g, h, i = self.rotation
        offsets = {
            leg: (a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z)
            for leg, (x, y, z) in feet_in_body.items()
        }
        if steady := {leg: at for leg, at in self._planted.items() if leg in settled}:
            self._planted = steady
        votes = [
            (anchor[0] - offset[0], anchor[1] - offset[1], anchor[2] - offset[2])
            for leg, offset in offsets.items()
            if (anchor := self._planted.get(leg))
        ]
        if votes:
            xs, ys, zs = zip(*votes, strict=True)
            x, y, z = self.position
            self._move(dt, sum(xs) / len(xs) - x, sum(ys) / len(ys) - y, median(zs) - z)
        else:
            x, y, yaw = twist.forward * dt, twist.left * dt, self.rpy[2]
            self._move(dt, cos(yaw) * x - sin(yaw) * y, sin(yaw) * x + cos(yaw) * y, 0.0)
        x, y, z = self.position
        self._planted = {
            leg: self._planted.get(leg) or (x + dx, y + dy, z + dz)
            for leg, (dx, dy, dz) in offsets.items()
        }

    def roll(self, dt: float, imu: Quaternion | None, radius: float) -> None:
        """As a ball: turning by the small vector φ moves it by radius·(φ × z)."""
        before = self.rotation
        self.turn(dt, imu, BodyPose(), self._own_heading or 0.0)
        now = self.rotation

        def turned(row: int, column: int) -> float:
            return sum(now[3 * row + k] * before[3 * column + k] for k in range(3))

        about_x, about_y = (turned(2, 1) - turned(1, 2)) / 2, (turned(0, 2) - turned(2, 0)) / 2
        self.forget_feet()
        self._move(dt, radius * about_y, -radius * about_x, 0.0)

    def foothold(self, leg: int) -> Point:
        """A planted foot, in `odom`."""
        return self._planted[leg]

    def walk_frame(self, x: float, y: float, yaw: float) -> Point:
        """x, y and heading of the walk frame, in which the body stands at this offset."""
        heading = atan2(self.rotation[3], self.rotation[0]) - yaw
        c, s = cos(heading), sin(heading)
        return self.position[0] - c * x + s * y, self.position[1] - s * x - c * y, heading

    def _move(self, dt: float, dx: float, dy: float, dz: float) -> None:
        (x, y, z), (vx, vy, vz) = self.position, self._velocity
        self.position = x + dx, y + dy, z + dz
        k = dt / (SMOOTHING + dt)
        self._velocity = vx + (dx / dt - vx) * k, vy + (dy / dt - vy) * k, vz + (dz / dt - vz) * k

    def _in_body(self, x: float, y: float, z: float) -> Point:
        a, b, c, d, e, f, g, h, i = self.rotation
        return a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z
