"""Rigid transforms, named `a_from_b`: they take coordinates in frame b to frame a."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from motion_core.rotations import (
    Array,
    Quaternion,
    matrix_from_quaternion,
    quaternion_from_matrix,
    quaternion_from_rpy,
    rpy_from_quaternion,
)

Point = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Transform:
    """p ↦ rotation·p + position. The default is the identity."""

    rotation: Array = field(default_factory=lambda: np.eye(3))
    position: Array = field(default_factory=lambda: np.zeros(3))

    @staticmethod
    def from_rpy(position: ArrayLike, rpy: Iterable[float] = (0.0, 0.0, 0.0)) -> Transform:
        return Transform.from_quaternion(position, quaternion_from_rpy(*rpy))

    @staticmethod
    def from_quaternion(position: ArrayLike, quaternion: Iterable[float]) -> Transform:
        return Transform(matrix_from_quaternion(quaternion), np.array(position, dtype=float))

    @property
    def quaternion(self) -> Quaternion:
        return quaternion_from_matrix(self.rotation)

    @property
    def rpy(self) -> Point:
        return rpy_from_quaternion(self.quaternion)

    @property
    def matrix(self) -> Array:
        """4×4, homogeneous."""
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = self.rotation, self.position
        return matrix

    def apply(self, points: ArrayLike) -> Array:
        """Transform one point, or an array with a point in each row."""
        return np.asarray(points, dtype=float) @ self.rotation.T + self.position

    def inverse(self) -> Transform:
        return Transform(self.rotation.T, -self.position @ self.rotation)

    def __matmul__(self, other: Transform) -> Transform:
        return Transform(
            self.rotation @ other.rotation, self.rotation @ other.position + self.position
        )
