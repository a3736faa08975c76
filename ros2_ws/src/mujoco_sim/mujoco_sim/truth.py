"""What really is the case in the simulation. It is for measuring, and no controller may see it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from motion_core.rotations import Quaternion, rpy_from_quaternion
from motion_core.transform import Point, Transform

# Where the sensors of `model.py` put their numbers.
CENTRE_OF_MASS = slice(0, 3)
ACCELERATION = slice(3, 6)
CONTACT_COUNT = 6
TRUNK_COUNT = 7
TRUNK_FORCE = slice(8, 11)
FIRST_FOOT = 11
FOOT_SIZE = 10
FOOT_FORCES = slice(FIRST_FOOT + 1, None, FOOT_SIZE)


class Foothold(NamedTuple):
    """Where a foot touches the world."""

    point: Point
    force: float  # along the surface's normal
    slip_speed: float  # of the touching point along the surface; a rolling foot does not slip


@dataclass(slots=True)
class Truth:
    """Positions are in the world's frame, whose origin is on the ground at the start."""

    time: float
    position: Point  # of the root frame
    orientation: Quaternion
    linear_velocity: Point  # in the world's axes
    angular_velocity: Point  # in the body's axes
    centre_of_mass: Point
    joint_positions: list[float]  # in the order of `joint_names`, as are the next two
    joint_velocities: list[float]
    joint_torques: list[float]
    footholds: list[Foothold | None]  # in the order of `legs`; None for a foot in the air
    body_force: float  # of the world on the trunk, which is the root and all that is fixed to it
    body_touches: bool
    limb_touches: bool  # any part that is neither the trunk nor a foot

    @property
    def world_from_body(self) -> Transform:
        return Transform.from_quaternion(self.position, self.orientation)

    @property
    def yaw(self) -> float:
        return rpy_from_quaternion(self.orientation)[2]

    @property
    def tilt(self) -> float:
        """The angle between the body's z axis and the vertical."""
        w, x, y, z = self.orientation
        return 2 * math.atan2(math.hypot(x, y), math.hypot(w, z))


def read_footholds(sensed: list[float]) -> list[Foothold | None]:
    footholds: list[Foothold | None] = []
    for start in range(FIRST_FOOT, len(sensed), FOOT_SIZE):
        count, force, _, _, x, y, z, _, along, across = sensed[start : start + FOOT_SIZE]
        footholds.append(Foothold((x, y, z), force, math.hypot(along, across)) if count else None)
    return footholds
