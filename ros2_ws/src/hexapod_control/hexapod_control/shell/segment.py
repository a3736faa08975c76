"""One segment of the ball: its shape, and the joints that carry it.

A segment's link has the centre of its sphere as origin, z towards the north pole, and x through
the middle of the segment.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from descriptions.meshes import mesh_triangles
from descriptions.tree import Mesh
from motion_core.chain import Chain
from motion_core.rotations import Array


@dataclass(frozen=True)
class Patch:
    """The part of a sphere between two latitudes, within `half_width` of the meridian of x."""

    radius: float
    south: float
    north: float
    half_width: float

    @staticmethod
    def of(mesh: Mesh) -> Patch:
        x, y, z = (mesh_triangles(mesh.path).reshape(-1, 3) * mesh.scale).T
        latitudes = np.arctan2(z, np.hypot(x, y))
        return Patch(
            radius=float(np.sqrt(x * x + y * y + z * z).max()),
            south=float(latitudes.min()),
            north=float(latitudes.max()),
            half_width=float(np.abs(np.arctan2(y, x)).max()),
        )

    def farthest(self, directions: Array) -> Array:
        """The patch's farthest point along each direction. The last axis holds x, y and z."""
        x, y, z = np.moveaxis(directions, -1, 0)
        longitude = np.clip(np.arctan2(y, x), -self.half_width, self.half_width)
        cos, sin = np.cos(longitude), np.sin(longitude)
        latitude = np.clip(np.arctan2(z, x * cos + y * sin), self.south, self.north)
        ring = np.cos(latitude)
        return self.radius * np.stack([ring * cos, ring * sin, np.sin(latitude)], axis=-1)

    @property
    def is_sound(self) -> bool:
        """Whether it has a size, and lies about its x axis as a segment must."""
        return 0 < self.radius < math.inf and self.half_width < math.pi / 2


@dataclass(frozen=True, eq=False)
class Segment:
    """`chain` leads to `link`. It and `joints` count in the order of `robot.joint_names`.

    `joints` are those that move this segment alone, from the body outwards: the fan is not one.
    """

    link: str
    joints: tuple[int, ...]
    chain: Chain
    patch: Patch
