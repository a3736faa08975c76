"""The path that the robot has taken."""

from collections import deque

import numpy as np

from motion_core.rotations import Array

MAX_POINTS = 2000
JUMP = 1.0  # metres; no robot moves so far between two looks, so the simulator has started anew


class Trail:
    """Keeps a point every `spacing` metres, and forgets the oldest."""

    def __init__(self, spacing: float) -> None:
        self._spacing = spacing
        self._points: deque[Array] = deque(maxlen=MAX_POINTS)
        self.revision = 0

    def add(self, point: Array) -> None:
        distance = np.linalg.norm(point - self._points[-1]) if self._points else self._spacing
        if distance > JUMP:
            self.clear()
        if distance >= self._spacing:
            self._points.append(point)
            self.revision += 1

    def clear(self) -> None:
        self._points.clear()
        self.revision += 1

    def segments(self) -> Array:
        """N×2×3."""
        points = np.array(self._points).reshape(-1, 3)
        return np.stack([points[:-1], points[1:]], axis=1)
