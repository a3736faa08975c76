"""Reads mesh files."""

import math
import re
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from motion_core.errors import InputError
from motion_core.rotations import Array

MAX_MESH_BYTES = 100_000_000
MAX_VERTICES = 60_000  # of a finer mesh, only the outermost are kept
_DIRECTIONS = 300
_MESH_SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".glb", ".gltf", ".off")
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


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


def read_mesh(path: Path) -> tuple[Array, NDArray[np.intp]]:
    """The vertices in metres, and each triangle as three indices of them."""
    import trimesh  # slow to import, and most robots have no mesh

    try:
        scene = trimesh.load_scene(path)
        mesh = (scene.convert_units("meters") if scene.units else scene).to_mesh()
    except Exception as error:  # each of trimesh's readers fails in its own way
        raise InputError(f"the mesh {path} cannot be read ({error}); save it as STL") from None
    return np.asarray(mesh.vertices, dtype=float), np.asarray(mesh.faces, dtype=np.intp)


def mesh_triangles(path: Path) -> Array:
    """The corners of each, N × 3 × 3. Empty for a file that cannot be read."""
    try:
        read = _stl_triangles if path.suffix.lower() == ".stl" else _other_triangles
        triangles = read(path)
    except (OSError, ValueError, IndexError):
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
    vertices, faces = read_mesh(path)
    return vertices[faces].reshape(-1, 3, 3)
