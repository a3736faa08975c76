"""What a world is made of: an endless floor, blocks, and a field of heights."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from motion_core.rotations import Array

Colour = tuple[float, float, float, float]

# Terrain begins this far from the origin. Within it the ground is flat, at height zero.
PATCH = 0.4
GROUND: Colour = (0.72, 0.68, 0.58, 1.0)


@dataclass(frozen=True)
class Block:
    """A box along the world's axes. Each of `x`, `y` and `z` is (from, to)."""

    x: tuple[float, float]
    y: tuple[float, float]
    z: tuple[float, float]
    rgba: Colour = GROUND

    @property
    def centre(self) -> list[float]:
        return [(low + high) / 2 for low, high in (self.x, self.y, self.z)]

    @property
    def size(self) -> list[float]:
        return [high - low for low, high in (self.x, self.y, self.z)]

    def covers(self, x: float, y: float) -> bool:
        return self.x[0] <= x <= self.x[1] and self.y[0] <= y <= self.y[1]


@dataclass(frozen=True, eq=False)
class HeightField:
    """A square grid centred on the origin, with y along the rows' index and x along the columns'.

    As in MuJoCo, each cell is two triangles that meet on its diagonal from (−x, −y) to (+x, +y).
    """

    heights: Array
    cell: float

    @property
    def half_width(self) -> float:
        return (len(self.heights) - 1) * self.cell / 2

    def covers(self, x: float, y: float) -> bool:
        return max(abs(x), abs(y)) <= self.half_width

    def vertices(self) -> Array:
        line = np.linspace(-self.half_width, self.half_width, len(self.heights))
        return np.stack([*np.meshgrid(line, line), self.heights], axis=-1).reshape(-1, 3)

    def triangles(self) -> NDArray[np.intp]:
        """Rows of three indices into `vertices`, counter-clockwise as seen from above."""
        side = len(self.heights)
        firsts = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
        return np.add(firsts, [0, 1, side + 1, 0, side + 1, side]).reshape(-1, 3)

    def height(self, x: float, y: float) -> float:
        u, v = (x + self.half_width) / self.cell, (y + self.half_width) / self.cell
        column, row = (min(int(index), len(self.heights) - 2) for index in (u, v))
        u, v = u - column, v - row
        (first, along_x), (along_y, last) = self.heights[row : row + 2, column : column + 2]
        corner = along_x if u > v else along_y
        return float(first + max(u, v) * (corner - first) + min(u, v) * (last - corner))


@dataclass(frozen=True)
class World:
    floor: float = 0.0  # the height of the endless plane under all else
    blocks: tuple[Block, ...] = ()
    field: HeightField | None = None

    def height(self, x: float, y: float) -> float:
        """The true height of the topmost surface."""
        tops = [self.floor, *(block.z[1] for block in self.blocks if block.covers(x, y))]
        if self.field and self.field.covers(x, y):
            tops.append(self.field.height(x, y))
        return max(tops)


@dataclass(frozen=True)
class Setting:
    """The number after the colon, as in `slope:10`."""

    unit: str
    default: float
    low: float
    high: float


@dataclass(frozen=True)
class Kind:
    """`build` gets a seeded generator, and then the setting's value if there is a setting."""

    build: Callable[..., World]
    setting: Setting | None = None

    def make(self, random: Generator, value: float | None) -> World:
        if self.setting is None:
            return self.build(random)
        return self.build(random, self.setting.default if value is None else value)
