"""How low the robot's trunk and thighs hang."""

import math
from collections.abc import Mapping

import numpy as np

from descriptions.meshes import mesh_vertices
from descriptions.robot import Robot
from descriptions.tree import Box, Cylinder, Shape, Sphere
from legged_core.legs import leg_kinematics
from motion_core.transform import Transform


def lowest_point(robot: Robot, positions: Mapping[str, float]) -> float:
    """The least z, in the root frame, of all that is not a shin or a foot."""
    tree = robot.tree
    knees = {leg.joints[leg_kinematics(robot, leg).build.knee] for leg in robot.legs}
    poses = tree.link_poses(positions)
    lowest = min(poses[tree.joints[knee].child].position[2] for knee in knees)
    for name, link in tree.links.items():
        if link.collisions and knees.isdisjoint(joint.name for joint in tree.path_to(name)):
            lowest = min(lowest, *(_bottom(shape, poses[name]) for shape in link.collisions))
    return float(lowest)


def _bottom(shape: Shape, root_from_link: Transform) -> float:
    pose, geometry = root_from_link @ shape.link_from_shape, shape.geometry
    up = pose.rotation[2]
    if isinstance(geometry, Sphere):
        depth = geometry.radius
    elif isinstance(geometry, Box):
        depth = np.abs(up) @ geometry.size / 2
    elif isinstance(geometry, Cylinder):
        depth = abs(up[2]) * geometry.length / 2 + math.hypot(*up[:2]) * geometry.radius
    else:
        depth = -(mesh_vertices(geometry.path) @ (up * geometry.scale)).min()
    return float(pose.position[2] - depth)
