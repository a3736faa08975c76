"""The 3D scene.

The camera orbits the scene's origin, and belongs to the user. To follow the robot, the stage
slides the world under it instead, so that following never fights the user's mouse.
"""

import math

import numpy as np
import viser

from descriptions.robot import Robot
from motion_core.rotations import Array
from web_viewer import palette
from web_viewer.overlays import Cloud, GoalMarker, Lines, SupportOverlay
from web_viewer.robot_model import RobotModel, place
from web_viewer.situation import Situation
from web_viewer.studio import add_grid, set_up_studio
from web_viewer.support import Support, find_support
from web_viewer.terrain import Terrain
from web_viewer.trail import Trail

FOLLOW_TIME = 0.4  # seconds; the camera's lag keeps the body's sway out of the view
SUPPORT_PERIOD = 0.09
TRAIL_PERIOD = 0.15


class Stage:
    def __init__(self, server: viser.ViserServer, robot: Robot) -> None:
        self._server, self._robot = server, robot
        scene = server.scene
        self.size = _radius(robot)
        self.follow = robot.kind != "arm"
        self.terrain = Terrain()
        self.support: Support | None = None
        self.trail = Trail(spacing=self.size / 40)
        self._centre = np.zeros(3)  # the point of the world that the camera orbits
        self._drawn_at = self._support_at = self._trail_at = 0.0
        self._trail_revision = 0

        self._world = scene.add_frame("/world", show_axes=False)
        self._odom = scene.add_frame("/world/odom", show_axes=False)
        self._ground = scene.add_frame("/world/ground", show_axes=False)
        self._grid = add_grid(scene, "/world/grid", self.size)
        self.model = RobotModel(scene, "/world/robot", robot.tree)
        self._support = SupportOverlay(scene, "/world/support", self.size)
        self._support.show(None)
        self._path = Lines(scene, "/world/path", palette.PATH, 2.5)
        self._scan = Cloud(scene, "/world/scan", palette.SCAN, 0.02)
        self._map = Cloud(scene, "/world/odom/height_map", None, self.size / 36)
        self._map.handle.position = (0.0, 0.0, self.size / 72)  # or the ground would hide half
        self.goal = GoalMarker(scene, "/world/odom/goal", self.size)
        set_up_studio(server, robot.kind, self.size)

    def set_terrain(self, terrain: Terrain) -> None:
        self.terrain = terrain
        self._ground.remove()
        self._ground = self._server.scene.add_frame("/world/ground", show_axes=False)
        self._grid.position = (0.0, 0.0, terrain.floor - 0.001)
        parts = [part for surface in terrain.surfaces for part in surface.chequered()]
        for index, surface in enumerate(parts):
            # The grid hides nothing, so what is under the floor is left out.
            vertices = np.maximum(
                surface.triangles.reshape(-1, 3), (-np.inf, -np.inf, terrain.floor)
            )
            self._server.scene.add_mesh_simple(
                f"/world/ground/{index}",
                vertices,
                np.arange(len(vertices)).reshape(-1, 3),
                color=palette.rgb(surface.colour),
                flat_shading=True,
            )

    def point_under_click(self, origin: Array, direction: Array) -> Array | None:
        """Where a ray of the scene meets the ground, in the world's frame."""
        return self.terrain.hit(origin + self._centre, direction)

    def track(self, situation: Situation, now: float) -> None:
        """Extend the path: the tool's if the robot has one, and else the body's over the ground."""
        if now < self._trail_at + TRAIL_PERIOD:
            return
        self._trail_at = now
        if situation.tool is not None:
            self.trail.add(situation.world_from_odom.apply(situation.tool.position))
        elif situation.truth or situation.odometry:
            x, y, z = situation.world_from_root.position
            ground = self.terrain.hit(np.array([x, y, z]), np.array([0.0, 0.0, -1.0]))
            if situation.truth is None or ground is None:
                ground = np.array([x, y, max(0.0, z - situation.abilities.body_height)])
            self.trail.add(ground + np.array([0.0, 0.0, 0.015 * self.size]))

    def draw(self, situation: Situation, now: float, *, hold_still: bool) -> None:
        elapsed, self._drawn_at = now - self._drawn_at, now
        world_from_root = situation.world_from_root
        with self._server.atomic():
            if self.follow and not hold_still:
                lag = world_from_root.position - self._centre
                if np.linalg.norm(lag) > self.size / 200:
                    self._centre = self._centre - lag * math.expm1(-elapsed / FOLLOW_TIME)
                    self._world.position = -self._centre
            place(self.model.root, world_from_root)
            self.model.show(situation.joints)
            if self._scan.show(situation.scan):
                place(self._scan.handle, world_from_root)
            if now >= self._support_at + SUPPORT_PERIOD:
                self._support_at = now
                self._draw_slow_parts(situation)

    def _draw_slow_parts(self, situation: Situation) -> None:
        place(self._odom, situation.world_from_odom)
        self._map.show(situation.height_map)
        if self._trail_revision != self.trail.revision:
            self._trail_revision = self.trail.revision
            self._path.show(self.trail.segments())
        on_feet = self._robot.legs and situation.status not in ("shell", "rolling")
        self.support = (
            find_support(self._robot, situation) if on_feet and situation.joints else None
        )
        self._support.show(self.support)


def _radius(robot: Robot) -> float:
    """About how far the robot reaches from its root."""
    poses = robot.tree.link_poses(robot.held)
    points = [pose.position for pose in poses.values()]
    points += [poses[leg.foot_link].apply(leg.foot_in_link) for leg in robot.legs]
    return max(0.05, float(np.linalg.norm(points, axis=1).max()))
