"""A four-legged stool with telescopic legs and a flywheel, whose physics is easy to work out."""

import math
from pathlib import Path

import numpy as np

from descriptions.robot import Gains, Leg, Lidar, Robot, Sensors
from descriptions.tree import Box, Joint, Link, Shape, Tree
from motion_core.transform import Transform

STALL_TORQUE = 0.5
FREE_SPEED = 4.0
Z = np.array([0.0, 0.0, 1.0])


def solid(name, mass, size, centre=(0, 0, 0), collisions=()):
    return Link(name, mass, np.array(centre, float), np.eye(3) * mass * size**2, (), collisions)


def make_stool(size=0.2, mass=2.0, links=(), joints=(), **fields):
    """Its feet are at (±size/2, ±size/2), and its root stands `size`/2 above the ground.

    The joints are four legs that slide down, then `wheel`, which turns about z.
    """
    half, radius, weight = size / 2, size / 20, 9.81 * mass
    seat = Shape(Transform(), Box((size, size, size / 10)))
    links = [
        solid("seat", 0.75 * mass, size / 3, collisions=(seat,)),
        solid("flywheel", 0.05 * mass, size / 10),
        solid("laser", 0.0, 0.0),
        *links,
    ]
    joints = [
        Joint("wheel", "revolute", "seat", "flywheel", Transform(), Z, -50, 50, STALL_TORQUE,
              FREE_SPEED),
        Joint("mast", "fixed", "seat", "laser", Transform.from_rpy((half, 0, half)), Z),
        *joints,
    ]  # fmt: skip
    gains = {"wheel": Gains(10 * STALL_TORQUE, 0.2 * STALL_TORQUE)}
    legs = []
    for index, (x, y) in enumerate([(1, 1), (-1, 1), (-1, -1), (1, -1)]):
        name, hip = f"leg{index}", Transform.from_rpy((x * half, y * half, radius - half))
        links.append(solid(name, 0.05 * mass, size / 10))
        joints.append(Joint(name, "prismatic", "seat", name, hip, -Z, -size, size, weight, size))
        legs.append(Leg(name, (name,), name, (0.0, 0.0, 0.0), radius))
        gains[name] = Gains(50 * weight / size, weight / math.sqrt(size))
    settings = {
        "name": "stool",
        "kind": "legged",
        "source": Path("stool"),
        "urdf": "",
        "tree": Tree("seat", {link.name: link for link in links}, {j.name: j for j in joints}),
        "joint_names": (*(leg.name for leg in legs), "wheel"),
        "gains": gains,
        "held": {"wheel": 0.0},
        "legs": tuple(legs),
        "sensors": Sensors(imu=True, foot_switches=True, lidar=Lidar("laser")),
    }
    return Robot(**settings | fields)
