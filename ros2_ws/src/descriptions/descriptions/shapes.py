"""The extent of shapes, and shapes made to measure."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from descriptions.meshes import mesh_vertices
from descriptions.tree import Box, Cylinder, Mesh, Shape, Sphere
from motion_core.rotations import Array, matrix_from_quaternion
from motion_core.transform import Point, Transform

_NO_POINTS = np.zeros((0, 3))


@dataclass(frozen=True)
class MissingMesh(Mesh):
    """A mesh that the URDF names in vain. None is left in a loaded robot."""


def as_point(vector: Array) -> Point:
    x, y, z = vector.tolist()
    return x, y, z


def length_of(vector: Array) -> float:
    return math.hypot(*vector)


def across(vectors: Array, axis: Array) -> Array:
    """The part of each vector that is square to a unit axis."""
    return vectors - np.multiply.outer(vectors @ axis, axis)


def rod(start: Array, end: Array, radius: float) -> Shape:
    x, y, z = along = (end - start) / length_of(end - start)
    if z < 0:
        x, y, z = -along
    rotation = matrix_from_quaternion((1 + z, -y, x, 0))  # the shortest turn from +z
    return Shape(Transform(rotation, (start + end) / 2), Cylinder(radius, length_of(end - start)))


def outline(shape: Shape) -> Array:
    """Points in the link's frame whose convex hull is close to the shape's."""
    match shape.geometry:
        case Box(size):
            points = np.array(list(itertools.product((-0.5, 0.5), repeat=3))) * size
        case Cylinder(radius, length):
            turns = np.arange(8) * math.pi / 4
            rim = [(radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]
            points = np.array([(x, y, z) for x, y in rim for z in (-length / 2, length / 2)])
        case Sphere(radius):
            points = radius * np.vstack([np.eye(3), -np.eye(3)])
        case MissingMesh():
            points = _NO_POINTS
        case Mesh(path, scale):
            points = mesh_vertices(path) * scale
    return shape.link_from_shape.apply(points)
