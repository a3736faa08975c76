"""What is drawn besides the robot and its world."""

import math

import numpy as np
import viser

from motion_core.rotations import Array
from web_viewer import palette
from web_viewer.support import Support

MAX_POINTS = 50_000
_CIRCLE = np.array([(math.cos(a), math.sin(a), 0) for a in np.linspace(0, math.tau, 33)])
_NO_SEGMENTS = np.zeros((1, 2, 3), dtype=np.float32)


class Lines:
    """`thickness` is in pixels."""

    def __init__(self, scene: viser.SceneApi, path: str, colour: palette.Rgb, thickness: float):
        self.handle = scene.add_line_segments(
            path, _NO_SEGMENTS, colour, thickness=thickness, thickness_units="screen", visible=False
        )

    def show(self, segments: Array) -> None:
        """N×2×3. With none, nothing is drawn."""
        self.handle.visible = len(segments) > 0
        if len(segments):
            self.handle.points = segments.astype(np.float32)


class Cloud:
    """Points in one colour, or with None, coloured by their height."""

    def __init__(
        self, scene: viser.SceneApi, path: str, colour: palette.Rgb | None, size: float
    ) -> None:
        self._colour = colour
        self._shown: Array | None = None
        self.handle = scene.add_point_cloud(
            path,
            np.zeros((0, 3)),
            colour or palette.SCAN,
            point_size=size,
            point_shape="circle",
            precision="float32",
        )

    def show(self, points: Array | None) -> bool:
        """Whether the points were new."""
        if points is self._shown:
            return False
        self._shown = points
        self.handle.visible = points is not None and len(points) > 0
        if points is not None and len(points):
            points = points[:: math.ceil(len(points) / MAX_POINTS)]
            self.handle.points = points.astype(np.float32)
            if self._colour is None:
                self.handle.colors = palette.by_height(points[:, 2])
        return True


class SupportOverlay:
    """The polygon, and the centre of mass with its plumb line. `size` is the robot's radius."""

    def __init__(self, scene: viser.SceneApi, path: str, size: float) -> None:
        self._lift = np.array([0.0, 0.0, 0.008 * size])  # clear of the ground's own pixels
        self._frame = scene.add_frame(path, show_axes=False)
        self._outline = Lines(scene, f"{path}/outline", palette.SUPPORT, 2.5)
        self._plumb_line = Lines(scene, f"{path}/plumb_line", palette.MASS, 2.0)
        self._area = scene.add_mesh_simple(
            f"{path}/area",
            np.zeros((3, 3)),
            np.array([(0, 1, 2)]),
            color=palette.SUPPORT,
            opacity=0.3,
            side="double",
            cast_shadow=False,
            receive_shadow=False,
        )
        self._spot = scene.add_icosphere(
            f"{path}/spot", 0.04 * size, palette.MASS, subdivisions=2, cast_shadow=False
        )

    def show(self, support: Support | None) -> None:
        self._frame.visible = support is not None
        if support is None:
            return
        corners, margin = support.corners + self._lift, support.margin
        self._outline.show(np.stack([corners, np.roll(corners, -1, axis=0)], axis=1))
        self._area.visible = margin is not None
        if margin is not None:
            self._area.color = palette.SUPPORT if margin > 0 else palette.UNSTABLE
            fan = [(0, index, index + 1) for index in range(1, len(corners) - 1)]
            self._area.vertices = corners.astype(np.float32)
            self._area.faces = np.array(fan, dtype=np.uint32)
        below = np.array([*support.centre_of_mass[:2], support.ground_height]) + self._lift
        self._spot.position = below
        self._plumb_line.show(np.array([[below, support.centre_of_mass]]))


class GoalMarker:
    """A ring on the ground, with a pin in its middle."""

    def __init__(self, scene: viser.SceneApi, path: str, size: float) -> None:
        ring = 0.2 * size * np.stack([_CIRCLE[:-1], _CIRCLE[1:]], axis=1)
        pin = [[(0.0, 0.0, 0.0), (0.0, 0.0, 0.5 * size)]]
        self._segments = np.concatenate([ring, pin]) + np.array([0.0, 0.0, 0.01 * size])
        self._lines = Lines(scene, path, palette.GOAL, 3.0)
        self._lines.show(self._segments)
        self.show(None)

    def show(self, point: Array | None) -> None:
        self._lines.handle.visible = point is not None
        if point is not None:
            self._lines.handle.position = point
