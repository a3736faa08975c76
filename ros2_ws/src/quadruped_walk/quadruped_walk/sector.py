"""A sprawling foot's workspace on the ground: a sector of a ring about its hip."""

from dataclasses import dataclass
from math import cos, inf, sin, sqrt

from legged_core.stability import Point2


@dataclass(frozen=True)
class RingSector:
    hip: Point2
    inner: float
    outer: float
    bearing: float  # of its middle
    half_angle: float

    @property
    def centre(self) -> Point2:
        radius = (self.inner + self.outer) / 2
        return self.hip[0] + radius * cos(self.bearing), self.hip[1] + radius * sin(self.bearing)

    def distance_to_edge(self, dx: float, dy: float) -> float:
        """From the centre, along the unit vector d: the first crossing of an arc or a side."""
        x, y = self.centre[0] - self.hip[0], self.centre[1] - self.hip[1]
        along = x * dx + y * dy
        crossings = [inf]
        for radius in self.inner, self.outer:
            if (square := along * along - x * x - y * y + radius * radius) >= 0:
                crossings += [-along - sqrt(square), -along + sqrt(square)]
        for side in self.bearing - self.half_angle, self.bearing + self.half_angle:
            nx, ny = -sin(side), cos(side)
            if closing := nx * dx + ny * dy:
                crossings.append(-(nx * x + ny * y) / closing)
        return min(distance for distance in crossings if distance > 0)
