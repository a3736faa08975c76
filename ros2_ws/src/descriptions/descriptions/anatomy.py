"""A legged robot's legs and body frame: found from its geometry, unless its YAML gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from descriptions import body_frame
from descriptions.bodies import rigid_bodies
from descriptions.feet import Foot
from descriptions.guesses import Guesses
from descriptions.leg_finder import (
    LEG_COUNTS,
    FoundLeg,
    choose_legs,
    in_walking_order,
    leg_candidates,
    likeliest_legs,
    with_foot,
)
from descriptions.limbs import MAX_LEG_JOINTS, MIN_LEG_JOINTS, Limb, Postures
from descriptions.robot import Leg
from descriptions.settings import servo_joints
from descriptions.shapes import across, as_point, length_of
from descriptions.tree import Sphere, Tree
from descriptions.yaml_files import Section, suggest
from motion_core.errors import InputError
from motion_core.rotations import Array

_LEG_KEYS = ("joints", "foot_link", "foot", "foot_radius")
_LONGEST_LEG = 5.0  # metres


@dataclass(frozen=True)
class Anatomy:
    tree: Tree
    legs: tuple[Leg, ...]
    leg_length: float  # the median, from the hip to the foot along the links


def find_anatomy(tree: Tree, settings: Section, guesses: Guesses) -> Anatomy:
    tree = body_frame.without_virtual_joints(tree)
    postures = Postures(tree)
    section = settings.section("legs", None)
    entries = {name: section.section(name, _LEG_KEYS) for name in section}
    if any("joints" in entry for entry in entries.values()):
        limbs = _listed_limbs(tree, postures, settings, entries)
        axes = _axes(tree, limbs, settings, guesses)
        named = zip(entries, limbs, strict=True)
        legs = [replace(with_foot(tree, limb, axes[2]), name=name) for name, limb in named]
    else:
        limbs = leg_candidates(tree, postures)
        axes = _axes(tree, likeliest_legs(limbs), settings, guesses)
        legs = choose_legs(tree, limbs, axes)
    legs = in_walking_order(legs, axes)
    names = [leg.name for leg in legs]
    for name in entries.keys() - set(names):
        raise section.error(name, f"is no leg; {suggest(name, names)}")
    legs = [
        _with_given_foot(tree, leg, entries[leg.name]) if leg.name in entries else leg
        for leg in legs
    ]
    for leg in legs:
        _check(tree, leg)
        if leg.foot.guess:
            guesses.add(leg.foot.guess, leg.foot.link)
    return Anatomy(
        body_frame.with_body_frame(tree, legs, axes, guesses),
        tuple(_record(leg) for leg in legs),
        float(np.median([leg.length for leg in legs])),
    )


def _record(leg: FoundLeg) -> Leg:
    joints = tuple(joint.name for joint in leg.limb.joints)
    return Leg(leg.name, joints, leg.foot.link, as_point(leg.foot.centre), leg.foot.radius)


def _axes(tree: Tree, limbs: Sequence[Limb], settings: Section, guesses: Guesses) -> Array:
    """Forward, left and up, as rows."""
    given = {
        key: body_frame.DIRECTIONS[settings.text(key, choices=body_frame.DIRECTIONS)]
        for key in ("up", "forward")
        if key in settings
    }
    up = given["up"] if "up" in given else body_frame.find_up(tree, limbs)
    forward = across(given.get("forward", body_frame.find_forward(limbs, up)), up)
    if length_of(forward) < 0.5:
        raise settings.error("forward", "is the same axis as `up`; choose a level one")
    forward = forward / length_of(forward)
    if up[2] != 1 and len(given) < 2:
        guesses.add(
            f"The root's z is not up, so {body_frame.direction_name(up)} is taken as up and "
            f"{body_frame.direction_name(forward)} as forward. If that is wrong, give `up` and "
            "`forward` in a robot YAML."
        )
    return np.array([forward, np.cross(up, forward), up])


def _listed_limbs(
    tree: Tree, postures: Postures, settings: Section, entries: dict[str, Section]
) -> list[Limb]:
    if len(entries) not in LEG_COUNTS:
        raise settings.error("legs", f"lists {len(entries)}; give `joints` for 4, 6 or 8 legs")
    turning = [name for name, joint in servo_joints(tree).items() if joint.kind != "prismatic"]
    limbs: list[Limb] = []
    for entry in entries.values():
        joints = tuple(tree.joints[name] for name in entry.texts("joints", turning))
        if not MIN_LEG_JOINTS <= len(joints) <= MAX_LEG_JOINTS:
            wanted = f"{MIN_LEG_JOINTS} to {MAX_LEG_JOINTS}"
            raise entry.error("joints", f"lists {len(joints)}; give {wanted}")
        if tuple(joint for joint in tree.path_to(joints[-1].child) if joint in joints) != joints:
            raise entry.error("joints", "are not one chain; list them from the body to the foot")
        if any(joint in limb.joints for limb in limbs for joint in joints):
            raise entry.error("joints", "are in another leg too; give each joint to one leg")
        limbs.append(Limb(joints, postures))
    return limbs


def _with_given_foot(tree: Tree, leg: FoundLeg, entry: Section) -> FoundLeg:
    foot = leg.foot
    if "foot_link" in entry or "foot" in entry:
        on_last_link = rigid_bodies(tree)[leg.limb.last_link].body_from_link
        link = entry.text("foot_link", leg.limb.last_link, on_last_link)
        centre = np.array(entry.numbers("foot", 3) if "foot" in entry else (0.0, 0.0, 0.0))
        if length_of(centre) > _LONGEST_LEG:
            raise entry.error("foot", "looks like millimetres; give it in metres")
        balls = [
            shape.geometry.radius
            for shape in tree.links[link].collisions
            if isinstance(shape.geometry, Sphere)
            and np.allclose(shape.link_from_shape.position, centre, atol=1e-4)
        ]
        foot = Foot(link, centre, max(balls, default=foot.radius))
    radius = entry.number("foot_radius", foot.radius, 1e-4, max(leg.length / 2, foot.radius))
    return replace(leg, foot=replace(foot, radius=radius))


def _check(tree: Tree, leg: FoundLeg) -> None:
    first, last = leg.limb.joints[0].name, leg.limb.joints[-1].name
    if leg.length > _LONGEST_LEG:
        raise InputError(
            f"the leg from joint {first!r} is {leg.length:.3g} m long, which looks like "
            "millimetres or centimetres; URDF is in metres, so scale its lengths"
        )
    foot = leg.limb.postures.rest[leg.foot.link].apply(leg.foot.centre)
    if leg.limb.thigh < 1e-4 or length_of(foot - leg.limb.places[-1]) < 1e-4:
        raise InputError(
            f"the leg of joint {last!r} has a link of no length; mend its <origin>, or its `foot`"
        )
    for joint in tree.path_to(leg.foot.link):
        if joint.mimic and tree.joints[joint.mimic.joint] in leg.limb.joints:
            raise InputError(
                f"joint {joint.name!r} moves a foot by mimicking {joint.mimic.joint!r}, which "
                "Tarsus cannot solve; describe the leg as a plain chain of its servos"
            )
