"""What the legs can reach, found by asking their inverse kinematics."""

import math
from collections.abc import Callable, Iterable, Sequence

from descriptions.robot import Robot
from legged_core.legs import leg_kinematics
from legged_core.stability import Point2
from motion_core.transform import Point, Transform

COMPASS = [(math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)) for k in range(8)]


def largest(holds: Callable[[float], bool], most: float, steps: int = 7) -> float:
    """The largest value from 0 to `most` for which `holds` is true, by bisection."""
    if holds(most):
        return most
    low, high = 0.0, most
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


class Workspace:
    """Of a robot whose body is at `ground_from_body`. Points are soles, in the ground's frame."""

    def __init__(self, robot: Robot, ground_from_body: Transform) -> None:
        self._solvers = [leg_kinematics(robot, leg).inverse for leg in robot.legs]
        self._radii = [leg.foot_radius for leg in robot.legs]
        body_from_ground = ground_from_body.inverse()
        self._rows = body_from_ground.rotation.tolist()
        self._shift = body_from_ground.position.tolist()

    @staticmethod
    def at_height(robot: Robot, height: float) -> "Workspace":
        return Workspace(robot, Transform.from_rpy((0.0, 0.0, height)))

    def solve(self, leg: int, x: float, y: float, z: float) -> tuple[Sequence[float], bool]:
        z += self._radii[leg]
        rows = zip(self._rows, self._shift, strict=True)
        return self._solvers[leg](*[a * x + b * y + c * z + shift for (a, b, c), shift in rows])

    def reaches(self, soles: Iterable[tuple[int, Point]]) -> bool:
        return all(self.solve(leg, *sole)[1] for leg, sole in soles)

    def radius(self, homes: dict[int, Point2], lift: float, most: float) -> float:
        """Of the disc that each foot can cover about its home, lifted by `lift` over its middle."""
        return largest(
            lambda radius: self.reaches(
                (leg, (x + dx * radius * share, y + dy * radius * share, z))
                for share, z in ((1.0, 0.0), (0.4, lift))
                for dx, dy in COMPASS
                for leg, (x, y) in homes.items()
            ),
            most,
        )

    def travel(self, homes: dict[int, Point2], direction: Point, most: float) -> float:
        """How far all feet can go from their homes in a direction."""
        dx, dy, dz = direction
        return largest(
            lambda far: self.reaches(
                (leg, (x + dx * far, y + dy * far, dz * far)) for leg, (x, y) in homes.items()
            ),
            most,
            steps=9,
        )
