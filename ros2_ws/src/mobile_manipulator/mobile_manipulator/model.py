"""A rover as its controller sees it, read from its URDF and the `rover` section of its YAML."""

import math
from dataclasses import dataclass, fields

import numpy as np

from descriptions.robot import Robot
from descriptions.tree import Cylinder, Joint, Sphere
from descriptions.yaml_files import Section
from mobile_manipulator.kinematics import Configuration, Kinematics
from motion_core.chain import Chain
from motion_core.errors import InputError

TOLERANCE = 1e-3  # m by which the URDF may differ from the kinematics


@dataclass(frozen=True)
class Settings:
    """The numbers of the `rover` section, in SI units."""

    lowest_tip: float = 0.15
    tip_speed: float = 0.25
    tip_acceleration: float = 1.0
    max_speed: float = 0.4
    max_turn_rate: float = 1.5
    wheel_acceleration: float = 1.5
    joint_acceleration: float = 6.0


@dataclass(frozen=True, eq=False)
class RoverModel:
    name: str
    kinematics: Kinematics
    settings: Settings
    wheel_radius: float  # as it rolls under load
    wheels: tuple[Joint, ...]  # right, left
    arm: tuple[Joint, ...]  # column, shoulder, elbow
    chain: Chain  # from the base to the tip
    tip_link: str


def read_rover(robot: Robot) -> RoverModel:
    """Refuses a robot that is not a 3R arm on the middle of a differential drive's axle."""
    if robot.kind != "rover":
        raise InputError(f"{robot.name} is of kind {robot.kind}; this controller needs a rover")
    numbers = [field.name for field in fields(Settings)]
    keys = ["tip", "rolling_radius", *numbers]
    section = Section(robot.sections.get("rover"), f"{robot.source}: rover", keys)
    settings = Settings(
        **{key: section.number(key, low=1e-3, high=100.0) for key in numbers if key in section}
    )
    tip_link = section.text("tip", "tip", choices=robot.tree.links)
    path = robot.tree.path_to(tip_link)
    arm = tuple(joint for joint in path if joint.kind != "fixed")
    wheels = [robot.tree.joints[name] for name in robot.joint_names]
    wheels = [joint for joint in wheels if joint.kind == "continuous"]
    if len(wheels) != 2 or [joint.kind for joint in arm] != ["revolute"] * 3:
        raise _unfit(robot, f"two continuous wheels, and three revolute joints up to {tip_link}")
    if set(robot.joint_names) != {joint.name for joint in (*wheels, *arm)}:
        raise _unfit(robot, "commands for its wheels and its arm, and for no other joint")

    poses = robot.tree.link_poses({})
    wheels.sort(key=lambda wheel: poses[wheel.child].position[1])
    track, radius = _measure_axle(robot, wheels)
    radius = section.number("rolling_radius", radius, low=0.8 * radius, high=1.2 * radius)
    shoulder, elbow = (poses[joint.child].position for joint in arm[1:])
    upper_arm, forearm = float(elbow[0]), float(poses[tip_link].position[0] - elbow[0])
    kinematics = Kinematics(track, float(shoulder[2]), upper_arm, forearm)
    chain = Chain(path)
    if min(upper_arm, forearm) < TOLERANCE or not _agree(kinematics, chain):
        raise _unfit(
            robot,
            "a column that turns about the root's z axis, and on that axis an arm that points "
            "along x at zero, whose shoulder and elbow turn about -y",
        )
    return RoverModel(robot.name, kinematics, settings, radius, tuple(wheels), arm, chain, tip_link)


def _measure_axle(robot: Robot, wheels: list[Joint]) -> tuple[float, float]:
    """The track and the wheels' radius."""
    poses = robot.tree.link_poses({})
    _, half_track, radius = poses[wheels[1].child].position.tolist()
    for wheel, side in zip(wheels, (-1, 1), strict=True):
        pose = poses[wheel.child]
        shapes = [shape.geometry for shape in robot.tree.links[wheel.child].collisions]
        radii = [shape.radius for shape in shapes if isinstance(shape, Cylinder | Sphere)]
        misfits = (
            math.dist(pose.position, (0, side * half_track, radius)),
            math.dist(pose.rotation @ wheel.axis, (0, 1, 0)),
            abs(max(radii, default=radius) - radius),
        )
        if max(misfits) > TOLERANCE or min(half_track, radius) < TOLERANCE:
            raise _unfit(
                robot,
                "equal wheels that turn about +y, with its root link on the floor midway between",
            )
    return 2 * half_track, radius


def _agree(kinematics: Kinematics, chain: Chain) -> bool:
    postures = (0.0, 0.0, 0.0), (0.9, 0.5, -1.3), (-2.0, 1.9, 0.7)
    return len(chain.joint_names) == 3 and all(
        np.allclose(
            kinematics.tip(Configuration(0.0, 0.0, 0.0, *angles)),
            chain.forward(angles).position,
            atol=TOLERANCE,
        )
        for angles in postures
    )


def _unfit(robot: Robot, need: str) -> InputError:
    return InputError(f"{robot.source}: a rover needs {need}; mend the URDF of {robot.name}")
