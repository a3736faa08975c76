"""A body's velocity over the ground: forward and left in m/s, and its turn in rad/s."""

from math import cos, hypot, sin
from typing import NamedTuple


class Twist(NamedTuple):
    forward: float
    left: float
    turn: float

    def at(self, x: float, y: float) -> tuple[float, float]:
        """The velocity of the body's point (x, y)."""
        return self.forward - self.turn * y, self.left + self.turn * x

    def scaled(self, factor: float) -> "Twist":
        return Twist(self.forward * factor, self.left * factor, self.turn * factor)

    def size(self, radius: float) -> float:
        """One speed for all three parts, for a body whose feet stand `radius` from its middle."""
        return hypot(self.forward, self.left, self.turn * radius)

    def arc(self, seconds: float) -> tuple[float, float, float, float]:
        """Where the body gets to, exactly: x, y, and the cosine and sine of its turn θ.

        The chord of the arc is the straight travel, turned by θ/2 and shortened by sinc(θ/2).
        """
        forward, left, turn = self
        half = turn * seconds / 2
        if half == 0:
            return forward * seconds, left * seconds, 1.0, 0.0
        c, s = cos(half), sin(half)
        chord = seconds * (s / half)
        x, y = chord * (c * forward - s * left), chord * (s * forward + c * left)
        return x, y, c * c - s * s, 2 * s * c

    def carry(self, x: float, y: float, seconds: float) -> tuple[float, float]:
        """Where the body's point (x, y) will be, in the body's present frame."""
        dx, dy, c, s = self.arc(seconds)
        return dx + c * x - s * y, dy + s * x + c * y


STILL = Twist(0.0, 0.0, 0.0)
