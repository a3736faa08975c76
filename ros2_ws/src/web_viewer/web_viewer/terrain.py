"""The simulated world as triangles, and where a click's ray meets it."""

import itertools
from dataclasses import dataclass

import numpy as np

from motion_core.rotations import Array

TILE = 0.4  # metres
DARK_TILE = 0.88  # its share of the ground's colour

_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
UNIT_CUBE = _CORNERS[[face for a, b, c, d in _SIDES for face in ((a, b, c), (a, c, d))]]


@dataclass(frozen=True, eq=False)
class Surface:
    """`triangles` is N×3×3: each has three corners, counter-clockwise as seen from outside."""

    triangles: Array
    colour: tuple[float, float, float]

    def chequered(self) -> list["Surface"]:
        """In light and dark tiles, unless it is a box. Plain ground would show no motion."""
        tiles = np.floor(self.triangles[:, :, :2].mean(axis=1) / TILE)
        dark = tiles.sum(axis=1) % 2 == 1
        if len(self.triangles) <= len(UNIT_CUBE) or dark.all() or not dark.any():
            return [self]
        red, green, blue = (DARK_TILE * share for share in self.colour)
        return [
            Surface(self.triangles[~dark], self.colour),
            Surface(self.triangles[dark], (red, green, blue)),
        ]


@dataclass(frozen=True)
class Terrain:
    floor: float = 0.0  # the height of the endless plane
    surfaces: tuple[Surface, ...] = ()

    def hit(self, origin: Array, direction: Array) -> Array | None:
        """The first point on the ray, or None if it goes to the sky."""
        distances = [_distance(origin, direction, surface.triangles) for surface in self.surfaces]
        if direction[2] < 0 < origin[2] - self.floor:
            distances.append((self.floor - origin[2]) / direction[2])
        nearest = min(distances, default=np.inf)
        return origin + nearest * direction if np.isfinite(nearest) else None


def _distance(origin: Array, direction: Array, triangles: Array) -> float:
    """Möller and Trumbore's test: origin + t·direction = a + u·(b − a) + v·(c − a).

    Only front faces count, as only those are drawn.
    """
    a, b, c = triangles.transpose(1, 0, 2)
    normal, moment = np.cross(b - a, c - a), np.cross(origin - a, direction)
    facing = -normal @ direction
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.sum((origin - a) * normal, axis=1) / facing
        u = np.sum((c - a) * moment, axis=1) / facing
        v = np.sum((a - b) * moment, axis=1) / facing
        inside = (facing > 0) & (t > 0) & (u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9)
    return float(t[inside].min(initial=np.inf))
