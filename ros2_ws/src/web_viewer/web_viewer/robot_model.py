"""The robot's links in the scene."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import viser

from descriptions.meshes import read_mesh
from descriptions.tree import Box, Cylinder, Joint, Mesh, Shape, Sphere, Tree
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from motion_core.transform import Transform
from web_viewer import palette

VISIBLE_MOTION = 1e-3  # radians or metres; a joint that has moved less is not sent again


def place(handle: viser.SceneNodeHandle, pose: Transform) -> None:
    handle.wxyz, handle.position = pose.quaternion, pose.position


class RobotModel:
    """The scene's frames nest as the joints do, so the browser does the forward kinematics."""

    def __init__(self, scene: viser.SceneApi, path: str, tree: Tree) -> None:
        self._scene = scene
        self._read_mesh = cache(read_mesh)
        self.root = scene.add_frame(path, show_axes=False)
        self.notices: list[Notice] = []
        self._moving: list[tuple[Joint, viser.FrameHandle]] = []
        self._shown: dict[str, float] = {}
        # Frames are numbered, because a link's name may have a slash in it.
        paths = {tree.root: path}
        for index, joint in enumerate(tree.joints.values()):
            paths[joint.child] = f"{paths[joint.parent]}/{index}"
            frame = scene.add_frame(paths[joint.child], show_axes=False)
            place(frame, joint.parent_from_child(0.0))
            if joint.kind != "fixed":
                self._moving.append((joint, frame))
        has_visuals = any(link.visuals for link in tree.links.values())
        for name, link in tree.links.items():
            self._add_shapes(paths[name], link.visuals if has_visuals else link.collisions)
        self._read_mesh.cache_clear()

    def show(self, positions: Mapping[str, float]) -> None:
        for joint, frame in self._moving:
            position = joint.position_in(positions)
            if abs(position - self._shown.get(joint.name, 0.0)) > VISIBLE_MOTION:
                self._shown[joint.name] = position
                pose = joint.parent_from_child(position)
                if joint.kind == "prismatic":
                    frame.position = pose.position
                else:
                    frame.wxyz = pose.quaternion

    def _add_shapes(self, path: str, shapes: tuple[Shape, ...]) -> None:
        for index, shape in enumerate(shapes):
            try:
                self._add_shape(f"{path}/shape{index}", shape)
            except InputError as error:
                self.notices = self.notices or [Notice(Level.WARN, str(error))]

    def _add_shape(self, path: str, shape: Shape) -> None:
        rgba = shape.rgba or palette.UNPAINTED
        style: dict[str, Any] = {
            "color": palette.rgb(rgba),
            "opacity": rgba[3] if rgba[3] < 1 else None,
            "wxyz": shape.link_from_shape.quaternion,
            "position": shape.link_from_shape.position,
            "receive_shadow": False,  # it only speckles parts this small
        }
        match shape.geometry:
            case Box(size):
                self._scene.add_box(path, dimensions=size, **style)
            case Cylinder(radius, length):
                self._scene.add_cylinder(path, radius, length, radial_segments=24, **style)
            case Sphere(radius):
                self._scene.add_icosphere(path, radius, subdivisions=2, **style)
            case Mesh(file, scale):
                vertices, faces = self._read_mesh(file)
                self._scene.add_mesh_simple(
                    path, vertices * scale, faces, side="double", flat_shading=True, **style
                )
