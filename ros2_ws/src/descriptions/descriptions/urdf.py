"""Reads the links and joints of a URDF. Errors name the element; gaps are mended later."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.dom.minidom import Document, Element

import numpy as np

from descriptions.guesses import Guesses
from descriptions.meshes import looks_like_mesh, mesh_vertices
from descriptions.packages import Packages
from descriptions.shapes import MissingMesh, length_of
from descriptions.structure import build_tree
from descriptions.tree import Box, Cylinder, Joint, Link, Mesh, Mimic, Shape, Sphere, Tree
from descriptions.yaml_files import suggest
from motion_core.errors import InputError
from motion_core.transform import Transform

MAX_LINKS = 1000
MAX_LENGTH = 10.0  # metres; a greater one was meant in millimetres

_JOINT_TYPES = ("fixed", "revolute", "continuous", "prismatic", "floating", "planar")


class _Tag:
    """An element, or the absence of one, that knows how to name itself in an error."""

    def __init__(self, element: Element | None, where: str) -> None:
        self.element = element
        self.where = where

    def __bool__(self) -> bool:
        return self.element is not None

    def all(self, tag: str) -> Iterator[_Tag]:
        for node in self.element.childNodes if self.element else ():
            if isinstance(node, Element) and node.tagName == tag:
                yield _Tag(node, f"{self.where} <{tag}>")

    def first(self, tag: str) -> _Tag:
        return next(self.all(tag), _Tag(None, f"{self.where} <{tag}>"))

    def text(self, attribute: str) -> str:
        return self.element.getAttribute(attribute).strip() if self.element else ""

    def required(self, attribute: str) -> str:
        if not self.text(attribute):
            raise InputError(f'{self.where} has no {attribute}; add {attribute}="..."')
        return self.text(attribute)

    def numbers(self, attribute: str, *default: float) -> tuple[float, ...]:
        """As many as the default has. They may be infinite, or NaN."""
        text = self.text(attribute)
        said = f'{self.where} {attribute}="{" ".join(text.split())[:80]}"'
        if re.search(r"\d,\d", text):
            raise InputError(f"{said} has a comma; write decimals with a point, and spaces between")
        try:
            values = tuple(float(word) for word in text.replace("−", "-").split()) or default
        except ValueError:
            values = ()
        if len(values) != len(default):
            wanted = f"{len(default)} numbers with spaces between" if default[1:] else "one number"
            raise InputError(f"{said} cannot be read; give {wanted}, and no unit")
        return values

    def finite(self, attribute: str, *default: float) -> Any:
        values = self.numbers(attribute, *default)
        if not all(abs(value) < 1e12 for value in values):
            raise InputError(f"{self.where} {attribute} is not finite; give ordinary numbers")
        return values

    def lengths(self, attribute: str, *default: float) -> Any:
        values = self.finite(attribute, *default)
        if (longest := max(map(abs, values))) > MAX_LENGTH:
            raise InputError(
                f"{self.where} {attribute} has a length of {longest:g} m, which looks like "
                "millimetres; URDF is in metres, so divide lengths by 1000"
            )
        return values

    def origin(self) -> Transform:
        origin = self.first("origin")
        return Transform.from_rpy(origin.lengths("xyz", 0, 0, 0), origin.finite("rpy", 0, 0, 0))


def read_urdf(document: Document, packages: Packages, guesses: Guesses) -> Tree:
    robot = _Tag(document.documentElement, "<robot>")
    if robot.element is None or robot.element.tagName != "robot":
        raise InputError("its outer element is not <robot>; give a URDF or a xacro file")
    links, joints = list(_named(robot, "link")), list(_named(robot, "joint"))
    if max(len(links), len(joints)) > MAX_LINKS:
        raise InputError(
            f"it has {len(links)} links and {len(joints)} joints, past the limit of {MAX_LINKS}; "
            "merge the parts that do not move"
        )
    reader = _LinkReader(robot, packages, guesses)
    read_joints = [_joint(joint) for joint in joints]
    return build_tree([reader.link(link) for link in links], read_joints)


def _named(robot: _Tag, kind: str) -> Iterator[_Tag]:
    for tag in robot.all(kind):
        yield _Tag(tag.element, f"{kind} {tag.required('name')[:80]!r}")


def _joint(tag: _Tag) -> Joint:
    kind: Any = tag.required("type")
    if kind not in _JOINT_TYPES:
        raise InputError(f"{tag.where} has the type {kind[:80]!r}; {suggest(kind, _JOINT_TYPES)}")
    parent, child = (tag.first(end).required("link") for end in ("parent", "child"))
    joint = Joint(tag.text("name"), "fixed", parent, child, tag.origin(), np.array([1.0, 0, 0]))
    if kind in ("fixed", "floating", "planar"):  # the last two only tie a robot to the world
        return joint
    axis = np.array(tag.first("axis").finite("xyz", 1, 0, 0), dtype=float)
    if length_of(axis) < 1e-9:
        raise InputError(f'{tag.where} has an <axis> of zero length; give one, as in xyz="0 0 1"')
    limit, mimic = tag.first("limit"), tag.first("mimic")
    lower, upper, effort, velocity = (
        limit.numbers(key, 0.0)[0] for key in ("lower", "upper", "effort", "velocity")
    )
    if kind == "continuous":
        lower, upper = -math.inf, math.inf
    if mimic:
        gear = *mimic.finite("multiplier", 1.0), *mimic.finite("offset", 0.0)
        joint = replace(joint, mimic=Mimic(mimic.required("joint"), *gear))
    joint = replace(joint, kind=kind, axis=axis / length_of(axis))
    return replace(joint, lower=lower, upper=upper, effort=effort, velocity=velocity)


class _LinkReader:
    def __init__(self, robot: _Tag, packages: Packages, guesses: Guesses) -> None:
        self._packages = packages
        self._guesses = guesses
        self._meshes: dict[tuple[str, Any], Mesh] = {}
        # A material that one link defines serves the others too.
        inner = [
            visual.first("material") for link in robot.all("link") for visual in link.all("visual")
        ]
        self._colours = {
            material.text("name"): material.first("color")
            for material in [*inner, *robot.all("material")]
            if material.text("name") and material.first("color")
        }

    def link(self, tag: _Tag) -> Link:
        inertial = tag.first("inertial")
        (mass,) = inertial.first("mass").numbers("value", 0.0)
        keys = [f"i{min(row, column)}{max(row, column)}" for row in "xyz" for column in "xyz"]
        moments = np.array([inertial.first("inertia").numbers(key, 0.0) for key in keys])
        if not (np.abs(moments) < 1e12).all():
            moments = np.zeros(9)
        frame = inertial.origin()
        inertia = frame.rotation @ moments.reshape(3, 3) @ frame.rotation.T
        visuals, collisions = (
            tuple(filter(None, map(self._shape, tag.all(role)))) for role in ("visual", "collision")
        )
        collisions = tuple(map(_if_readable, collisions))
        return Link(tag.text("name"), mass, frame.position, inertia, visuals, collisions)

    def _shape(self, tag: _Tag) -> Shape | None:
        geometry = self._geometry(tag.first("geometry"))
        if geometry is None:
            return None
        material = tag.first("material")
        colour = material.first("color") or self._colours.get(material.text("name"))
        return Shape(tag.origin(), geometry, _rgba(colour) if colour else None)

    def _geometry(self, tag: _Tag) -> Box | Cylinder | Sphere | Mesh | None:
        """None for a shape with no volume, which is how people switch one off."""
        if mesh := tag.first("mesh"):
            single = len(mesh.text("scale").split()) == 1
            scale = mesh.finite("scale", 1) * 3 if single else mesh.finite("scale", 1.0, 1.0, 1.0)
            key = mesh.text("filename"), scale
            if key not in self._meshes:
                self._meshes[key] = self._mesh(*key)
            return self._meshes[key] if all(scale) else None
        if box := tag.first("box"):
            size = tuple(map(abs, box.lengths("size", 0, 0, 0)))
            return Box((size[0], size[1], size[2])) if all(size) else None
        if tube := tag.first("cylinder") or tag.first("capsule"):
            radius, length = (abs(*tube.lengths(key, 0)) for key in ("radius", "length"))
            return Cylinder(radius, length) if radius and length else None
        (radius,) = tag.first("sphere").lengths("radius", 0)
        return Sphere(abs(radius)) if radius else None

    def _mesh(self, address: str, scale: Any) -> Mesh:
        path = self._packages.file(address)
        if path is None or not looks_like_mesh(path):
            return MissingMesh(Path(address))
        # STL has no unit, and CAD programs write millimetres.
        if path.suffix.lower() == ".stl":
            size = np.ptp(mesh_vertices(path) * scale, axis=0).max()
            if size > MAX_LENGTH / 2:
                self._guesses.add("Meshes of many metres are taken as millimetres: {}.", path.name)
                scale = tuple(factor / 1000 for factor in scale)
        return Mesh(path, scale)


def _if_readable(shape: Shape) -> Shape:
    """Physics needs a collision mesh's vertices, so a quick look at the file is not enough."""
    if type(shape.geometry) is Mesh and not len(mesh_vertices(shape.geometry.path)):
        return replace(shape, geometry=MissingMesh(shape.geometry.path))
    return shape


def _rgba(colour: _Tag) -> tuple[float, float, float, float]:
    has_alpha = len(colour.text("rgba").split()) != 3
    values = (
        colour.finite("rgba", 1, 1, 1, 1) if has_alpha else (*colour.finite("rgba", 1, 1, 1), 1)
    )
    red, green, blue, alpha = (max(0, min(1, v / 255 if v > 2 else v)) for v in values)
    return red, green, blue, alpha
