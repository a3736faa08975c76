"""Generate Shellbot's two shell meshes: `python make_shells.py` writes them beside this file.

A segment is a sixth of a hemisphere. Its frame has the sphere's centre as origin, z towards the
north pole, and x through the middle of the segment. All dimensions are ASSUMED.
"""

import math
from pathlib import Path

import numpy as np
import trimesh

RADIUS = 0.175  # outside; the servos just fit within, and the feet lie flush with it
THICKNESS = 0.001  # formed sheet, which makes a segment about 40 g
SEAM = 0.002  # between two neighbours, when closed
FACET = math.radians(2.5)  # coarser facets need a harder push to roll over
SOUTH_HOLE = math.radians(16)  # the six feet stand in it
NORTH_HOLE = math.radians(3)


def surface(radius: float, hole: float) -> np.ndarray:
    """A grid of points, with rows from the equator to the hole, half a seam inside each cut."""
    lowest, highest = math.asin(SEAM / 2 / radius), math.pi / 2 - hole
    latitude = np.linspace(lowest, highest, math.ceil(highest / FACET) + 1)[:, None]
    ring = radius * np.cos(latitude)
    half_width = math.pi / 6 - np.arcsin(SEAM / 2 / ring)
    longitude = half_width * np.linspace(-1, 1, round(math.pi / 3 / FACET) + 1)
    x, y = ring * np.cos(longitude), ring * np.sin(longitude)
    return np.stack(np.broadcast_arrays(x, y, radius * np.sin(latitude)), axis=-1)


def triangles(grid: np.ndarray) -> np.ndarray:
    """Two for each cell of a grid of vertex numbers."""
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def border(grid: np.ndarray) -> np.ndarray:
    return np.concatenate([grid[0, :-1], grid[:-1, -1], grid[-1, :0:-1], grid[::-1, 0]])


def northern_segment(hole: float) -> trimesh.Trimesh:
    points = np.stack([surface(RADIUS, hole), surface(RADIUS - THICKNESS, hole)])
    outer, inner = np.arange(points.size // 3).reshape(points.shape[:3])
    rim = np.stack([border(inner), border(outer)])
    faces = np.vstack([triangles(outer), triangles(inner[::-1]), triangles(rim)])
    return trimesh.Trimesh(points.reshape(-1, 3), faces)


def segments() -> dict[str, trimesh.Trimesh]:
    lower = northern_segment(SOUTH_HOLE).apply_transform(np.diag([1.0, -1.0, -1.0, 1.0]))
    return {"lower_shell.stl": lower, "upper_shell.stl": northern_segment(NORTH_HOLE)}


if __name__ == "__main__":
    for name, mesh in segments().items():
        mesh.export(Path(__file__).with_name(name))
