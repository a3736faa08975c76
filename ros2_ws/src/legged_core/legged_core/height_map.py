"""The ground that the feet have touched."""

from collections import OrderedDict

import numpy as np

from motion_core.rotations import Array
from motion_core.transform import Point

CELL = 0.01  # metres
MOST_CELLS = 20_000


class HeightMap:
    """One point for each square cell: the newest. When it is full, the oldest cell goes."""

    def __init__(self, most_cells: int = MOST_CELLS) -> None:
        self._most_cells = most_cells
        self._rows: OrderedDict[tuple[int, int], int] = OrderedDict()
        self._points = np.zeros((most_cells, 3))

    def add(self, point: Point) -> None:
        cell = round(point[0] / CELL), round(point[1] / CELL)
        row = self._rows.pop(cell, len(self._rows))
        if row == self._most_cells:
            row = self._rows.popitem(last=False)[1]
        self._rows[cell] = row
        self._points[row] = point

    def points(self) -> Array:
        """Rows of x, y and z in `odom`."""
        return self._points[: len(self._rows)].copy()
