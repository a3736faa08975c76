"""A robot: its tree, and what a URDF cannot say about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from descriptions.tree import Tree
from motion_core.transform import Point


@dataclass(frozen=True)
class Leg:
    """The joints that place one foot, from the body outwards.

    The foot is a ball of `foot_radius`, centred at `foot_in_link` of `foot_link`.
    """

    name: str
    joints: tuple[str, ...]
    foot_link: str
    foot_in_link: Point
    foot_radius: float


@dataclass(frozen=True)
class Walking:
    """The user's choices for walking. What is None is worked out from the robot itself."""

    gait: str | None = None
    body_height: float | None = None  # of the root frame above the ground
    step_height: float | None = None
    stride: float | None = None  # the longest stroke of a foot on the ground
    swing_time: float | None = None  # seconds that a foot spends in the air
    max_speed: float | None = None
    stance: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # foot x, y by leg


@dataclass(frozen=True)
class Lidar:
    """A planar scanner that turns about the z axis of `link`."""

    link: str
    beams: int = 360
    rate: float = 10.0
    min_range: float = 0.12
    max_range: float = 8.0


@dataclass(frozen=True)
class Sensors:
    """An IMU reports in the axes of the root frame."""

    imu: bool = False
    foot_switches: bool = False
    lidar: Lidar | None = None


@dataclass(frozen=True)
class Gains:
    """A position servo's torque for each radian of error, and for each rad/s of speed."""

    stiffness: float
    damping: float


@dataclass(frozen=True, eq=False)
class Robot:
    """The root frame of `tree` has x forward and z up.

    `legs` go counter-clockwise as seen from above, from the front left one. `joint_names` are the
    joints that take commands, in the order of the commands: leg by leg, then the others.
    `held` gives the resting position of each commanded joint that is in no leg.
    """

    name: str
    kind: Literal["legged", "arm", "rover"]
    source: Path
    urdf: str  # plain URDF, with xacro expanded
    tree: Tree
    joint_names: tuple[str, ...]
    gains: Mapping[str, Gains]
    held: Mapping[str, float]
    legs: tuple[Leg, ...] = ()
    walking: Walking = field(default_factory=Walking)
    sensors: Sensors = field(default_factory=Sensors)
    guesses: tuple[str, ...] = ()  # what the loader had to assume, a sentence each
    # The YAML sections that other packages read and check: `servos`, `shell`, `rover`, `arm`.
    sections: Mapping[str, Any] = field(default_factory=dict)
