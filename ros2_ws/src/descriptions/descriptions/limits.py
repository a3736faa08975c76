"""Sane joint limits and ratings, where a URDF gives none or impossible ones."""

import math
from collections.abc import Sequence
from dataclasses import replace

from descriptions.guesses import Guesses
from descriptions.tree import Joint, Tree

GRAVITY = 9.81

_RANGE = math.radians(150)  # either way, as an AX-12 turns
_SLIDE = 0.05  # metres either way
_SPEED = 6.0  # rad/s, which is an ordinary hobby servo's
_SLIDE_SPEED = 0.1
_DEGREES_FROM = 20.0  # no joint has stops at three turns
_NO_RATING_FROM = 1e5  # exporters write such numbers for "unlimited"


def rest_position(joint: Joint) -> float:
    """As near to zero as the limits allow."""
    return min(max(0.0, joint.lower), joint.upper)


def middle_of(joint: Joint) -> float:
    """The middle of the range, or the rest position if the joint can turn right round."""
    if joint.upper - joint.lower >= math.tau - 0.01:
        return rest_position(joint)
    return (joint.lower + joint.upper) / 2


def with_joints(tree: Tree, joints: Sequence[Joint]) -> Tree:
    return replace(tree, joints={**tree.joints, **{joint.name: joint for joint in joints}})


def mend_ranges(tree: Tree, guesses: Guesses) -> Tree:
    bounded = [j for j in tree.joints.values() if j.kind in ("revolute", "prismatic")]
    return with_joints(tree, [_with_range(joint, guesses) for joint in bounded])


def _with_range(joint: Joint, guesses: Guesses) -> Joint:
    lower, upper = joint.lower, joint.upper
    if lower > upper:
        guesses.add("The lower limit is above the upper, so the two are swapped: {}.", joint.name)
        lower, upper = upper, lower
    if joint.kind == "prismatic":
        if not 0 < upper - lower < math.inf:
            guesses.add("No usable range, so ±5 cm is assumed: {}.", joint.name)
            lower, upper = -_SLIDE, _SLIDE
    elif lower == -math.inf and upper == math.inf:
        return replace(joint, kind="continuous", lower=lower, upper=upper)
    elif not 0 < upper - lower < math.inf:
        guesses.add("No usable range, so ±150° is assumed: {}.", joint.name)
        lower, upper = -_RANGE, _RANGE
    elif _DEGREES_FROM <= max(-lower, upper) <= 360:
        guesses.add("Limits of many turns are taken as degrees: {}.", joint.name)
        lower, upper = math.radians(lower), math.radians(upper)
    return replace(joint, lower=lower, upper=upper)


def mend_ratings(tree: Tree, ample_torque: float, guesses: Guesses) -> Tree:
    """`ample_torque` is what a builder would choose for a robot of this size and weight."""
    mended = []
    for joint in tree.joints.values():
        if joint.kind == "fixed":
            continue
        slides = joint.kind == "prismatic"
        # A geared joint has no servo of its own, so nothing is guessed about one.
        report = Guesses() if joint.mimic else guesses
        if not 0 < joint.effort < _NO_RATING_FROM:
            effort, unit = (GRAVITY * tree.mass, "N") if slides else (ample_torque, "N·m")
            joint = replace(joint, effort=float(f"{effort:.2g}"))
            report.add(
                f"No usable effort, so {joint.effort:g} {unit} is assumed: {{}}.", joint.name
            )
        if not 0 < joint.velocity < _NO_RATING_FROM:
            speed, unit = (_SLIDE_SPEED, "m/s") if slides else (_SPEED, "rad/s")
            joint = replace(joint, velocity=speed)
            report.add(f"No usable velocity, so {speed:g} {unit} is assumed: {{}}.", joint.name)
        mended.append(joint)
    return with_joints(tree, mended)
