"""The feet that are on the ground, and the centre of mass over them."""

from dataclasses import dataclass

import numpy as np

from descriptions.robot import Robot
from motion_core.rotations import Array
from web_viewer.situation import Situation

GROUNDED = 0.06  # without switches, a foot counts as down within this share of the body's height


@dataclass(frozen=True, eq=False)
class Support:
    """In the world's frame. `corners` are the soles on the polygon, counter-clockwise."""

    corners: Array
    centre_of_mass: Array
    ground_height: float

    @property
    def margin(self) -> float | None:
        """How far the centre of mass lies inside the nearest edge, if there is a polygon."""
        if len(self.corners) < 3:
            return None
        to_corners = (self.corners - self.centre_of_mass)[:, :2]
        following = np.roll(to_corners, -1, axis=0)
        areas = to_corners[:, 0] * following[:, 1] - to_corners[:, 1] * following[:, 0]
        return float(np.min(areas / np.linalg.norm(following - to_corners, axis=1)))


def find_support(robot: Robot, situation: Situation) -> Support:
    tree, world_from_root = robot.tree, situation.world_from_root
    poses = tree.link_poses(situation.joints)
    soles = world_from_root.apply(
        [poses[leg.foot_link].apply(leg.foot_in_link) for leg in robot.legs]
    )
    soles[:, 2] -= [leg.foot_radius for leg in robot.legs]
    if situation.contacts is not None and len(situation.contacts) == len(soles):
        down = np.array(situation.contacts, dtype=bool)
    else:
        down = soles[:, 2] <= soles[:, 2].min() + GROUNDED * situation.abilities.body_height
    moments = [
        link.mass * poses[name].apply(link.centre) for name, link in tree.links.items() if link.mass
    ]
    centre = world_from_root.apply(np.sum(moments, axis=0) / tree.mass)
    ground_height = soles[down, 2].mean() if down.any() else soles[:, 2].min()
    return Support(_outline(soles[down]), centre, float(ground_height))


def _outline(points: Array) -> Array:
    """The convex hull as seen from above: go round the middle, and drop each inward corner."""
    if len(points) < 3:
        return points
    offsets = points - points.mean(axis=0)
    ring = points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
    while len(ring) > 2:
        arriving, leaving = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
        turns = arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0]
        if turns.min() > 0:
            break
        ring = np.delete(ring, turns.argmin(), axis=0)
    return ring
