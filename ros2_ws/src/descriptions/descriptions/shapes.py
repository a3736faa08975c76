"""The extent of shapes, mesh files included, and shapes made to measure."""

import itertools
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from descriptions.tree import Box, Cylinder, Mesh, Shape, Sphere
from motion_core.rotations import Array, matrix_from_quaternion
from motion_core.transform import Point, Transform

MAX_MESH_BYTES = 100_000_000
MAX_VERTICES = 60_000  # of a finer mesh, only the outermost are kept
_DIRECTIONS = 300
_MESH_SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".glb", ".gltf", ".off")
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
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


def looks_like_mesh(path: Path) -> bool:
    """A quick look, which tells a mesh from an empty file or a Git LFS pointer."""
    try:
        if path.suffix.lower() not in _MESH_SUFFIXES or path.stat().st_size > MAX_MESH_BYTES:
            return False
        with path.open("rb") as file:
            start = file.read(30)
    except OSError:
        return False
    if path.suffix.lower() == ".stl":
        return len(mesh_vertices(path)) > 0
    return len(start) == 30 and not start.startswith(b"version https://git-lfs")


def mesh_triangles(path: Path) -> Array:
    """The corners of each, N × 3 × 3. Empty for a file that cannot be read."""
    try:
        read = _stl_triangles if path.suffix.lower() == ".stl" else _other_triangles
        triangles = read(path)
    except Exception:  # each of trimesh's readers fails in its own way
        return np.zeros((0, 3, 3))
    return triangles if np.isfinite(triangles).all() else triangles[:0]


def mesh_vertices(path: Path) -> Array:
    """Enough of them for a convex hull. Empty for a file that cannot be read."""
    return _read_vertices(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=64)
def _read_vertices(path: Path, _modified: int) -> Array:
    vertices = mesh_triangles(path).reshape(-1, 3)
    return _extreme(vertices) if len(vertices) > MAX_VERTICES else vertices


def _extreme(vertices: Array) -> Array:
    """The outermost in each of many directions, which spiral evenly over the sphere."""
    steps = np.arange(_DIRECTIONS)
    z, turn = 1 - (2 * steps + 1) / _DIRECTIONS, steps * math.pi * (3 - math.sqrt(5))
    directions = np.column_stack([np.cos(turn), np.sin(turn), z / np.sqrt(1 - z * z)])
    stretched = (vertices / np.maximum(np.ptp(vertices, axis=0), 1e-12)).astype(np.float32)
    outermost = {int(np.argmax(stretched @ row)) for row in directions.astype(np.float32)}
    return vertices[sorted(outermost)]


def _stl_triangles(path: Path) -> Array:
    """Every node loads the robot and most meshes are STL, so these spare it trimesh's import."""
    content = path.read_bytes()
    count = int.from_bytes(content[80:84], "little")
    if count and len(content) == 84 + count * _STL_TRIANGLE.itemsize:
        corners = np.frombuffer(content, _STL_TRIANGLE, offset=84)["corners"]
    else:
        corners = np.array(re.findall(rb"(?i)vertex\s+(\S+)\s+(\S+)\s+(\S+)", content))
    return corners.astype(float).reshape(-1, 3, 3)


def _other_triangles(path: Path) -> Array:
    import trimesh

    scene = trimesh.load_scene(path)
    if scene.units:
        scene = scene.convert_units("meters")
    return np.array(scene.to_mesh().triangles, dtype=float)
