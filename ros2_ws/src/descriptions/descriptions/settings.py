"""The sections of a robot YAML that say how its joints are used, and how it walks and senses."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, replace

from descriptions.limits import rest_position, with_joints
from descriptions.robot import Gains, Leg, Lidar, Sensors, Walking
from descriptions.tree import Joint, Tree
from descriptions.yaml_files import Section

FORMAT = 1
PASSED_ON = ("servos", "shell", "rover", "arm")
KEYS = (
    *("format", "name", "kind", "urdf", "xacro_args", "package_paths", "up", "forward", "mass"),
    *("legs", "joints", "held", "limits", "gains", "walking", "sensors", *PASSED_ON),
)

_FULL_TORQUE_AT = math.radians(5)  # the error at which a hobby servo gives its stall torque
_FULL_FORCE_AT = 0.002  # metres, for a joint that slides
_DAMPING_TIME = 0.015  # damping over stiffness, in seconds: a small geared motor's back EMF


def servo_joints(tree: Tree) -> dict[str, Joint]:
    """The joints that have a motor of their own."""
    return {n: j for n, j in tree.joints.items() if j.kind != "fixed" and j.mimic is None}


def _entries_for(
    settings: Section, key: str, tree: Tree, keys: Collection[str]
) -> dict[str, list[Section]]:
    """For each joint, the entry `all` and then its own, which outranks it."""
    section = settings.section(key, ["all", *servo_joints(tree)])
    shared = section.section("all", keys)
    return {name: [shared, section.section(name, keys)] for name in servo_joints(tree)}


def with_limits(tree: Tree, settings: Section) -> Tree:
    bounds = {
        "lower": (-19, 19),
        "upper": (-19, 19),
        "effort": (1e-4, 1e4),
        "velocity": (1e-3, 1e3),
    }
    joints = []
    for name, entries in _entries_for(settings, "limits", tree, bounds).items():
        given = {key: entry.number(key, None, *bounds[key]) for entry in entries for key in entry}
        joint = replace(tree.joints[name], **given)  # type: ignore[arg-type]
        if given.keys() & {"lower", "upper"}:
            if not 0 < joint.upper - joint.lower < math.inf:
                raise entries[-1].error("lower", "must be below upper; give both, in radians")
            joint = replace(joint, kind="revolute" if joint.kind == "continuous" else joint.kind)
        joints.append(joint)
    return with_joints(tree, joints)


def read_gains(settings: Section, tree: Tree, greatest_torque: float) -> dict[str, Gains]:
    """A rating above `greatest_torque` is a placeholder, and makes the servo no stiffer."""
    gains = {}
    keys = ("stiffness", "damping", "full_torque_at")
    for name, entries in _entries_for(settings, "gains", tree, keys).items():
        joint = tree.joints[name]
        if joint.kind == "prismatic":
            stiffness = joint.effort / _FULL_FORCE_AT
        else:
            stiffness = min(joint.effort, greatest_torque) / _FULL_TORQUE_AT
        for entry in entries:
            if "full_torque_at" in entry:
                stiffness = joint.effort / entry.number("full_torque_at", low=1e-4, high=10)
            stiffness = entry.number("stiffness", stiffness, low=1e-6)
        damping = _DAMPING_TIME * stiffness
        for entry in entries:
            damping = entry.number("damping", damping, low=0)
        gains[name] = Gains(stiffness, damping)
    return gains


def read_joint_names(settings: Section, tree: Tree, legs: Sequence[Leg]) -> tuple[str, ...]:
    in_legs = [name for leg in legs for name in leg.joints]
    if "joints" not in settings:
        return (*in_legs, *(name for name in servo_joints(tree) if name not in in_legs))
    names = settings.texts("joints", servo_joints(tree))
    for name in names:
        if names.count(name) > 1:
            raise settings.error("joints", f"lists {name!r} twice; remove one")
    if not legs:
        return names
    return (*in_legs, *(name for name in names if name not in in_legs))


def read_held(settings: Section, tree: Tree, legs: Sequence[Leg]) -> dict[str, float]:
    in_legs = {name for leg in legs for name in leg.joints}
    others = {name: joint for name, joint in servo_joints(tree).items() if name not in in_legs}
    held = settings.section("held", others)
    return {
        name: held.number(name, rest_position(joint), joint.lower, joint.upper)
        for name, joint in others.items()
    }


def with_frozen_joints(tree: Tree, positions: Mapping[str, float]) -> Tree:
    """Joints that take no commands become fixed, and so do their mimics."""
    frozen = [
        Joint(
            j.name,
            "fixed",
            j.parent,
            j.child,
            j.parent_from_child(j.position_in(positions)),
            j.axis,
        )
        for j in tree.joints.values()
        if (j.mimic.joint if j.mimic else j.name) in positions
    ]
    return with_joints(tree, frozen)


def read_walking(settings: Section, legs: Sequence[Leg]) -> Walking:
    section = settings.section("walking", [field.name for field in fields(Walking)])

    def optional(key: str, low: float, high: float) -> float | None:
        return section.number(key, low=low, high=high) if key in section else None

    stance = section.section("stance", [leg.name for leg in legs])
    feet = {name: stance.numbers(name, 2) for name in stance}
    for name, place in feet.items():
        if max(map(abs, place)) > 5:
            raise stance.error(name, "looks like millimetres; give x and y in metres")
    return Walking(
        gait=section.text("gait") if "gait" in section else None,
        body_height=optional("body_height", 0.001, 3),
        step_height=optional("step_height", 0.001, 1),
        stride=optional("stride", 0.001, 3),
        swing_time=optional("swing_time", 0.05, 10),
        max_speed=optional("max_speed", 0.001, 10),
        stance={name: (x, y) for name, (x, y) in feet.items()},
    )


def read_sensors(settings: Section, tree: Tree) -> Sensors:
    section = settings.section("sensors", [field.name for field in fields(Sensors)])
    lidar = None
    if "lidar" in section:
        entry = section.section("lidar", [field.name for field in fields(Lidar)])
        nearest = entry.number("min_range", Lidar.min_range, 0, 100)
        lidar = Lidar(
            link=entry.text("link", choices=tree.links),
            beams=entry.integer("beams", Lidar.beams, 2, 10_000),
            rate=entry.number("rate", Lidar.rate, 0.1, 100),
            min_range=nearest,
            max_range=entry.number("max_range", Lidar.max_range, nearest, 1000),
        )
    return Sensors(section.flag("imu", False), section.flag("foot_switches", False), lidar)
