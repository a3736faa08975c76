"""Makes up for the difference between the feet's commanded motion and the body's true one.

Ball feet roll and loaded servos yield, which adds up to a tenth to each stride, and a little
veering. The odometry sees both, so its excess over the command is averaged and taken off.
"""

from math import cos, sin

from legged_core.twist import STILL, Twist
from motion_core.rotations import wrap_angle
from motion_core.transform import Point

AVERAGING = 1.0  # seconds
LARGEST_TRIM = 0.15  # of the command, so that wrong odometry can do little harm


class Trim:
    def __init__(self, radius: float) -> None:
        self._radius = radius
        self._excess = STILL
        self._before: Point | None = None

    def observe(self, dt: float, pose: Point, commanded: Twist) -> None:
        """`pose` is the walk frame's x, y and heading, as measured."""
        before, self._before = self._before, pose
        if before is None or commanded == STILL:
            self._excess = STILL
            return
        dx, dy, c, s = pose[0] - before[0], pose[1] - before[1], cos(pose[2]), sin(pose[2])
        moved = c * dx + s * dy, c * dy - s * dx, wrap_angle(pose[2] - before[2])
        self._excess = Twist(
            *[
                excess + (far - (speed + excess) * dt) / (AVERAGING + dt)
                for excess, far, speed in zip(self._excess, moved, commanded, strict=True)
            ]
        )

    def apply(self, twist: Twist) -> Twist:
        if self._excess == STILL:
            return twist
        most = LARGEST_TRIM * twist.size(self._radius)
        forward, left, turn = self._excess.scaled(min(1.0, most / self._excess.size(self._radius)))
        return Twist(twist.forward - forward, twist.left - left, twist.turn - turn)
