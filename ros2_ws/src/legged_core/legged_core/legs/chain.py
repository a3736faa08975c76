"""A leg as a row of hinges, each a line in the root frame with all the leg's joints at zero.

Turning the foot about the last line, then about the one before it, and so on, gives the forward
kinematics whatever the URDF's joint frames are. The maths is scalar because NumPy's call overhead
would dominate on three numbers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from descriptions.robot import Leg, Robot
from motion_core.rotations import Array
from motion_core.transform import Point


@dataclass(frozen=True, slots=True)
class Hinge:
    """`mass` and `centre` are those of the links that it carries up to the next hinge."""

    point: Point
    axis: Point
    lower: float
    upper: float
    effort: float
    mass: float
    centre: Point

    def turn(self, point: Point, angle: float) -> Point:
        """Rodrigues: v·cos + (a × v)·sin + a·(a·v)(1 − cos), with v measured from the hinge."""
        px, py, pz = self.point
        ax, ay, az = self.axis
        x, y, z = point[0] - px, point[1] - py, point[2] - pz
        cosine, sine = math.cos(angle), math.sin(angle)
        along = (ax * x + ay * y + az * z) * (1 - cosine)
        return (
            px + x * cosine + (ay * z - az * y) * sine + ax * along,
            py + y * cosine + (az * x - ax * z) * sine + ay * along,
            pz + z * cosine + (ax * y - ay * x) * sine + az * along,
        )

    def clamp(self, angle: float) -> float:
        return min(max(angle, self.lower), self.upper)


class LegChain:
    def __init__(self, robot: Robot, leg: Leg) -> None:
        tree = robot.tree
        poses = tree.link_poses({n: q for n, q in robot.held.items() if n not in leg.joints})
        masses = dict.fromkeys(leg.joints, 0.0)
        moments = {name: np.zeros(3) for name in leg.joints}
        for name, link in tree.links.items():
            if above := [joint.name for joint in tree.path_to(name) if joint.name in masses]:
                masses[above[-1]] += link.mass
                moments[above[-1]] += link.mass * poses[name].apply(link.centre)
        self.hinges = tuple(
            Hinge(
                point=_point(poses[joint.child].position),
                axis=_point(poses[joint.child].rotation @ joint.axis),
                lower=joint.lower,
                upper=joint.upper,
                effort=joint.effort,
                mass=masses[joint.name],
                centre=_point(moments[joint.name] / (masses[joint.name] or 1.0)),
            )
            for joint in map(tree.joints.__getitem__, leg.joints)
        )
        self.foot = _point(poses[leg.foot_link].apply(leg.foot_in_link))
        self.mass = sum(masses.values())

    def forward(self, angles: Sequence[float]) -> Point:
        """The centre of the foot's ball, in the root frame."""
        return self.carry(self.foot, angles)

    def carry(self, point: Point, angles: Sequence[float]) -> Point:
        """Where the first `len(angles)` joints take a point that they all carry."""
        for index in range(len(angles) - 1, -1, -1):
            point = self.hinges[index].turn(point, angles[index])
        return point

    def foot_and_columns(self, angles: Sequence[float]) -> tuple[Point, list[Point]]:
        """The foot, and the Jacobian's columns: its velocity for each joint's."""
        x, y, z = self.foot
        columns: list[Point] = []
        for hinge, angle in zip(reversed(self.hinges), reversed(angles), strict=True):
            (px, py, pz), (ax, ay, az) = hinge.point, hinge.axis
            cosine, sine = math.cos(angle), math.sin(angle)
            turned = []
            for u, v, w in ((x - px, y - py, z - pz), *columns):
                along = (ax * u + ay * v + az * w) * (1 - cosine)
                turned.append(
                    (
                        u * cosine + (ay * w - az * v) * sine + ax * along,
                        v * cosine + (az * u - ax * w) * sine + ay * along,
                        w * cosine + (ax * v - ay * u) * sine + az * along,
                    )
                )
            x, y, z = turned[0]
            turned[0] = ay * z - az * y, az * x - ax * z, ax * y - ay * x
            x, y, z, columns = x + px, y + py, z + pz, turned
        return (x, y, z), columns

    def centre_of_mass(self, angles: Sequence[float]) -> Point:
        """Of the links that the leg's joints move."""
        mass = x = y = z = 0.0
        for hinge, angle in zip(reversed(self.hinges), reversed(angles), strict=True):
            mass += hinge.mass
            share = hinge.mass / mass if mass else 0.0
            cx, cy, cz = hinge.centre
            merged = x + (cx - x) * share, y + (cy - y) * share, z + (cz - z) * share
            x, y, z = hinge.turn(merged, angle)
        return x, y, z


def _point(vector: Array) -> Point:
    x, y, z = vector.tolist()
    return x, y, z
