"""The feet that are on the ground, and the centre of mass over them."""

from dataclasses import dataclass

import numpy as np

from descriptions.robot import Robot
from legged_core.stability import edges_of, margin_in, support_polygon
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
        x, y, _ = self.centre_of_mass.tolist()
        return margin_in(edges_of((x, y) for x, y, _ in self.corners.tolist()), x, y)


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
    heights = {(x, y): z for x, y, z in soles[down].tolist()}
    corners = [(*corner, heights[corner]) for corner in support_polygon(heights)]
    return Support(np.array(corners).reshape(-1, 3), centre, float(ground_height))
