"""Writes a tree as plain URDF, so that RViz and ros2_control see the robot that Tarsus moves."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from descriptions.tree import Box, Cylinder, Joint, Link, Mesh, Shape, Sphere, Tree
from motion_core.transform import Transform


def write_urdf(name: str, tree: Tree) -> str:
    robot = Element("robot", name=name)
    robot.extend(_link(link) for link in tree.links.values())
    robot.extend(_joint(joint) for joint in tree.joints.values())
    indent(robot)
    return f'<?xml version="1.0"?>\n{tostring(robot, encoding="unicode")}\n'


def _words(values: Iterable[float]) -> str:
    return " ".join(f"{value + 0.0:.15g}" for value in values)


def _add(parent: Element, tag: str, **numbers: float) -> None:
    SubElement(parent, tag, {key: _words([value]) for key, value in numbers.items()})


def _add_origin(parent: Element, pose: Transform) -> None:
    """Roll is found after yaw is undone, which stays exact at a pitch of ±90°."""
    (xx, xy, xz), (yx, yy, yz), (zx, _, _) = pose.rotation.tolist()
    yaw = math.atan2(yx, xx)
    cosine, sine = math.cos(yaw), math.sin(yaw)
    pitch = math.atan2(-zx, math.hypot(xx, yx))
    roll = math.atan2(sine * xz - cosine * yz, cosine * yy - sine * xy)
    SubElement(parent, "origin", xyz=_words(pose.position), rpy=_words([roll, pitch, yaw]))


def _link(link: Link) -> Element:
    element = Element("link", name=link.name)
    if link.mass > 0:
        inertial = SubElement(element, "inertial")
        _add_origin(inertial, Transform(position=link.centre))
        _add(inertial, "mass", value=link.mass)
        (xx, xy, xz), (_, yy, yz), (_, _, zz) = link.inertia.tolist()
        _add(inertial, "inertia", ixx=xx, ixy=xy, ixz=xz, iyy=yy, iyz=yz, izz=zz)
    for shape in link.visuals:
        visual = _add_shape(element, "visual", shape)
        if shape.rgba:
            name = "rgba_" + "".join(f"{round(255 * value):02x}" for value in shape.rgba)
            SubElement(SubElement(visual, "material", name=name), "color", rgba=_words(shape.rgba))
    for shape in link.collisions:
        _add_shape(element, "collision", shape)
    return element


def _add_shape(link: Element, role: str, shape: Shape) -> Element:
    element = SubElement(link, role)
    _add_origin(element, shape.link_from_shape)
    geometry = SubElement(element, "geometry")
    match shape.geometry:
        case Box(size):
            SubElement(geometry, "box", size=_words(size))
        case Cylinder(radius, length):
            _add(geometry, "cylinder", radius=radius, length=length)
        case Sphere(radius):
            _add(geometry, "sphere", radius=radius)
        case Mesh(path, scale):
            SubElement(geometry, "mesh", filename=f"file://{path}", scale=_words(scale))
    return element


def _joint(joint: Joint) -> Element:
    element = Element("joint", name=joint.name, type=joint.kind)
    SubElement(element, "parent", link=joint.parent)
    SubElement(element, "child", link=joint.child)
    _add_origin(element, joint.parent_from_joint)
    if joint.kind != "fixed":
        SubElement(element, "axis", xyz=_words(joint.axis))
        ends = {} if joint.kind == "continuous" else {"lower": joint.lower, "upper": joint.upper}
        _add(element, "limit", **ends, effort=joint.effort, velocity=joint.velocity)
    if mimic := joint.mimic:
        gear = {"multiplier": _words([mimic.multiplier]), "offset": _words([mimic.offset])}
        SubElement(element, "mimic", gear, joint=mimic.joint)
    return element
