"""The body's pose in the walk frame, and its ramps from one pose to the next."""

from math import cos, sin, sqrt
from typing import NamedTuple

from motion_core.time_laws import TimeLaw
from motion_core.transform import Transform

RAMP_TIME = 0.3  # seconds to reach full speed
TURN_RATE = 0.4  # rad/s

Rotation = tuple[float, float, float, float, float, float, float, float, float]  # row by row


class BodyPose(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    roll: float = 0.0
    pitch: float = 0.0
    yaw: float = 0.0

    def towards(self, other: "BodyPose", share: float) -> "BodyPose":
        return BodyPose(*[a + (b - a) * share for a, b in zip(self, other, strict=True)])

    def transform(self) -> Transform:
        return Transform.from_rpy(self[:3], self[3:])


def rotation_of(roll: float, pitch: float, yaw: float) -> Rotation:
    """Rz·Ry·Rx as nine floats, for the control loop, where NumPy's overhead would dominate."""
    cr, sr, cp, sp, cy, sy = cos(roll), sin(roll), cos(pitch), sin(pitch), cos(yaw), sin(yaw)
    return (
        cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr,
        sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr,
        -sp, cp * sr, cp * cr,
    )  # fmt: skip


class Body:
    """A move's length is the time that it would take at full speed, so one law serves all six
    axes. A new goal in mid-move enters its law at the speed that the body has in its direction."""

    def __init__(self, pose: BodyPose, speed: float) -> None:
        self.pose = self.goal = self._start = pose
        self.rotation = rotation_of(*pose[3:])
        self.is_moving = False
        self._speeds = (speed,) * 3 + (TURN_RATE,) * 3
        self._law = TimeLaw.fastest(0.0, 1.0)
        self._time = 0.0
        self._direction = [0.0] * 6

    def move_to(self, goal: BodyPose) -> None:
        if goal == self.goal:
            return
        way = [(b - a) / speed for a, b, speed in zip(self.pose, goal, self._speeds, strict=True)]
        length = sqrt(sum(part * part for part in way))
        if length == 0:
            self.halt()
            return
        direction = [part / length for part in way]
        along = sum(new * old for new, old in zip(direction, self._direction, strict=True))
        speed = self._law.velocity(self._time) * max(along, 0.0) if self.is_moving else 0.0
        speed = min(speed, sqrt(2 * length / RAMP_TIME))
        run_up = speed * speed * RAMP_TIME / 2
        self._start = self.pose.towards(goal, -run_up / length)
        self._law = TimeLaw.fastest(length + run_up, 1 / RAMP_TIME, 1.0)
        self._time = speed * RAMP_TIME
        self._direction, self.goal, self.is_moving = direction, goal, True

    def place(self, pose: BodyPose) -> None:
        """It is there already."""
        self.pose, self.rotation = pose, rotation_of(*pose[3:])
        self.halt()

    def halt(self) -> None:
        self.goal, self.is_moving = self.pose, False

    def advance(self, dt: float) -> None:
        self._time += dt
        self.is_moving = self._time < self._law.duration
        share = self._law.progress(self._time)
        self.pose = self._start.towards(self.goal, share) if self.is_moving else self.goal
        self.rotation = rotation_of(*self.pose[3:])
