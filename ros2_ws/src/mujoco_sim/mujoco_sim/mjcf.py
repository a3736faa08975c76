"""Writing MuJoCo's XML, and the shapes in it."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from descriptions.meshes import mesh_vertices
from descriptions.tree import Box, Cylinder, Mesh, Shape, Sphere
from motion_core.rotations import Array
from motion_core.transform import Transform
from mujoco_sim.worlds.world import World

# Geoms of the world meet those of the robot, and neither meet their own kind. The lidar sees
# only the world's group.
WORLD_GROUP = 0
OF_WORLD = {"contype": 0, "conaffinity": 1, "group": WORLD_GROUP}
OF_ROBOT = {"contype": 1, "conaffinity": 0, "group": 1}

THINNEST = 1e-4  # MuJoCo refuses a shape without volume


def add(parent: Element, tag: str, **attributes: Any) -> Element:
    """Append an element. Numbers and sequences of numbers lose no precision."""
    return SubElement(parent, tag, {key: _text(value) for key, value in attributes.items()})


def _text(value: Any) -> str:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return " ".join(map(str, np.ravel(np.asarray(value)).tolist()))
    return str(value)


def placed(frame: Transform) -> dict[str, Any]:
    return {"pos": frame.position, "quat": frame.quaternion}


def add_world(worldbody: Element, assets: Element, world: World) -> None:
    floor = world.floor
    if world.field and (span := float(np.ptp(world.field.heights))) > THINNEST:
        heights, half = world.field.heights, world.field.half_width
        # The XML lists the rows from +y down, and MuJoCo scales them to lie between 0 and 1.
        add(
            assets,
            "hfield",
            name="terrain",
            nrow=len(heights),
            ncol=len(heights),
            size=(half, half, span, 0.1),
            elevation=heights[::-1],
        )
        lowest = (0, 0, heights.min())
        add(worldbody, "geom", type="hfield", hfield="terrain", pos=lowest, **OF_WORLD)
    add(worldbody, "geom", type="plane", size=(0, 0, 1), pos=(0, 0, floor), **OF_WORLD)
    for block in world.blocks:
        half_size = np.divide(block.size, 2)
        add(worldbody, "geom", type="box", size=half_size, pos=block.centre, **OF_WORLD)


class ShapeWriter:
    """Adds a robot's shapes to its bodies. Each mesh is read once, and collides as its hull."""

    def __init__(self, assets: Element) -> None:
        self._assets = assets
        self._meshes: dict[Mesh, str] = {}

    def add(self, body: Element, body_from_link: Transform, shape: Shape) -> Element:
        attributes: dict[str, Any]
        match shape.geometry:
            case Box(size):
                attributes = {"type": "box", "size": np.divide(size, 2)}
            case Cylinder(radius, length):
                attributes = {"type": "cylinder", "size": (radius, length / 2)}
            case Sphere(radius):
                attributes = {"type": "sphere", "size": (radius,)}
            case Mesh() as mesh:
                attributes = {"type": "mesh", "mesh": self._asset_of(mesh)}
        if "size" in attributes:
            attributes["size"] = np.maximum(attributes["size"], THINNEST)
        frame = body_from_link @ shape.link_from_shape
        return add(body, "geom", **attributes, **placed(frame), **OF_ROBOT)

    def _asset_of(self, mesh: Mesh) -> str:
        if mesh not in self._meshes:
            # A file that cannot be read becomes a speck, so the rest of the robot still runs.
            vertices = mesh_vertices(mesh.path)
            vertices = (
                np.unique(vertices * mesh.scale, axis=0) if len(vertices) else np.zeros((1, 3))
            )
            name = self._meshes[mesh] = f"mesh{len(self._meshes)}"
            add(self._assets, "mesh", name=name, vertex=_solid(vertices))
        return self._meshes[mesh]


def _solid(vertices: Array) -> Array:
    """The same points, or with some thickness if they lie in one plane, which has no hull."""
    offsets = vertices - vertices.mean(axis=0)
    _, axes = np.linalg.eigh(offsets.T @ offsets)
    for axis in axes.T:
        if np.ptp(offsets @ axis) < THINNEST:
            vertices = np.vstack([vertices - THINNEST * axis, vertices + THINNEST * axis])
    return vertices
