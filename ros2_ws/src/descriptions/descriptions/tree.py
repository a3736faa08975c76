"""A robot's links and joints, as its URDF gives them, and their forward kinematics."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from motion_core.rotations import Array, matrix_from_axis_angle
from motion_core.transform import Point, Transform


@dataclass(frozen=True)
class Box:
    size: Point


@dataclass(frozen=True)
class Cylinder:
    """Along z, centred on its origin."""

    radius: float
    length: float


@dataclass(frozen=True)
class Sphere:
    radius: float


@dataclass(frozen=True)
class Mesh:
    """A mesh file that exists. The loader puts a primitive in place of one that does not."""

    path: Path
    scale: Point = (1.0, 1.0, 1.0)


@dataclass(frozen=True)
class Shape:
    link_from_shape: Transform
    geometry: Box | Cylinder | Sphere | Mesh
    rgba: tuple[float, float, float, float] | None = None


@dataclass(frozen=True, eq=False)
class Link:
    """`centre` is the centre of mass, and `inertia` is about it. Both use the link's frame."""

    name: str
    mass: float
    centre: Array
    inertia: Array
    visuals: tuple[Shape, ...] = ()
    collisions: tuple[Shape, ...] = ()


@dataclass(frozen=True)
class Mimic:
    """A geared joint, at `multiplier` × the angle of `joint` + `offset`."""

    joint: str
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Joint:
    """`effort` is the servo's stall torque, and `velocity` its no-load speed, both at the joint.

    `axis` has unit length. A continuous joint has infinite position limits.
    """

    name: str
    kind: Literal["fixed", "revolute", "continuous", "prismatic"]
    parent: str
    child: str
    parent_from_joint: Transform
    axis: Array
    lower: float = 0.0
    upper: float = 0.0
    effort: float = 0.0
    velocity: float = 0.0
    mimic: Mimic | None = None

    def position_in(self, positions: Mapping[str, float]) -> float:
        """This joint's position, which is zero where `positions` does not give it."""
        if self.mimic is None:
            return positions.get(self.name, 0.0)
        return self.mimic.multiplier * positions.get(self.mimic.joint, 0.0) + self.mimic.offset

    def parent_from_child(self, position: float) -> Transform:
        if self.kind == "fixed":
            return self.parent_from_joint
        if self.kind == "prismatic":
            return self.parent_from_joint @ Transform(position=self.axis * position)
        return self.parent_from_joint @ Transform(matrix_from_axis_angle(self.axis, position))


@dataclass(frozen=True, eq=False)
class Tree:
    """`joints` lists each joint after the one that carries its parent link."""

    root: str
    links: Mapping[str, Link]
    joints: Mapping[str, Joint]

    @cached_property
    def mass(self) -> float:
        return sum(link.mass for link in self.links.values())

    @cached_property
    def _joint_above(self) -> dict[str, Joint]:
        return {joint.child: joint for joint in self.joints.values()}

    def path_to(self, link: str) -> list[Joint]:
        """The joints from the root to a link, fixed ones included."""
        path = []
        while link != self.root:
            path.append(self._joint_above[link])
            link = path[-1].parent
        return path[::-1]

    def link_poses(self, positions: Mapping[str, float]) -> dict[str, Transform]:
        """`root_from_link` for every link."""
        poses = {self.root: Transform()}
        for joint in self.joints.values():
            position = joint.position_in(positions)
            poses[joint.child] = poses[joint.parent] @ joint.parent_from_child(position)
        return poses

    def centre_of_mass(self, positions: Mapping[str, float]) -> Array:
        """In the root's frame."""
        poses = self.link_poses(positions)
        moments = [link.mass * poses[name].apply(link.centre) for name, link in self.links.items()]
        return np.sum(moments, axis=0) / self.mass
