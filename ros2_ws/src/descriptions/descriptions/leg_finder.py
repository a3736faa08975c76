"""Tells legs from a head, a tail or arms, by geometry alone.

Legs come as twins, their hips lie in one plane, and their feet lie to one side of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from descriptions.feet import Foot, FootFinder
from descriptions.guesses import listed
from descriptions.limbs import MAX_LEG_JOINTS, MIN_LEG_JOINTS, Limb, Postures, find_limbs
from descriptions.shapes import across, length_of
from descriptions.tree import Tree
from motion_core.errors import InputError
from motion_core.rotations import Array

LEG_COUNTS = (4, 6, 8)
_MAX_LIMBS = 32


@dataclass(frozen=True, eq=False)
class FoundLeg:
    limb: Limb
    foot: Foot
    name: str = ""

    @property
    def length(self) -> float:
        shin = (
            self.limb.postures.rest[self.foot.link].apply(self.foot.centre) - self.limb.places[-1]
        )
        return self.limb.length + length_of(shin)

    @property
    def foot_in_mid_range(self) -> Array:
        return self.limb.postures.middle[self.foot.link].apply(self.foot.centre)


def leg_candidates(tree: Tree, postures: Postures) -> list[Limb]:
    limbs = [_without_wheel(tree, limb) for limb in find_limbs(tree, postures)]
    if not min(LEG_COUNTS) <= len(limbs) <= _MAX_LIMBS:
        raise _not_legged(tree, limbs)
    return limbs


def likeliest_legs(limbs: Sequence[Limb]) -> list[Limb]:
    """The largest family of twins; failing that all that have a twin; failing that, all."""
    families = [[other for other in limbs if limb.is_twin_of(other)] for limb in limbs]
    largest = max(families, key=lambda family: (len(family), family[0].length))
    paired = [limb for limb, family in zip(limbs, families, strict=True) if len(family) > 1]
    return next((group for group in (largest, paired) if len(group) >= 4), list(limbs))


def with_foot(tree: Tree, limb: Limb, up: Array) -> FoundLeg:
    finder = FootFinder(tree, limb)
    return FoundLeg(limb, finder.shown() or finder.assumed(up))


def choose_legs(tree: Tree, limbs: Sequence[Limb], axes: Array) -> list[FoundLeg]:
    """The rows of `axes` are the robot's forward, left and up, in the root's frame."""
    _, left, up = axes
    found = [with_foot(tree, limb, up) for limb in limbs]
    likeliest = likeliest_legs(limbs)
    core = [leg for leg in found if leg.limb in likeliest]
    length = float(np.median([leg.length for leg in core]))
    centre = np.median([leg.limb.hip for leg in core], axis=0)

    def height(leg: FoundLeg) -> float:
        return float((leg.limb.hip - centre) @ up)

    def mirror_error(leg: FoundLeg, others: Sequence[FoundLeg]) -> float:
        """From its mirror image to another limb's hip. A head or a tail has no such mate."""
        sides = [other.limb.hip @ left for other in core]
        image = leg.limb.hip - (2 * leg.limb.hip @ left - max(sides) - min(sides)) * left
        return min(length_of(other.limb.hip - image) for other in others if other is not leg)

    legs = [
        leg
        for leg in found
        if leg in core or (mirror_error(leg, found) < 0.15 * length and _fits(leg, core, up))
    ]
    level = [leg for leg in legs if abs(height(leg)) < 0.25 * length]
    legs = level if len(level) >= 4 else legs
    if len(legs) % 2:
        legs.remove(max(legs, key=lambda leg: mirror_error(leg, legs) + 3 * abs(height(leg))))
    if len(legs) not in LEG_COUNTS:
        raise _not_legged(tree, [leg.limb for leg in legs])
    return legs


def in_walking_order(legs: Sequence[FoundLeg], axes: Array) -> list[FoundLeg]:
    """Counter-clockwise from straight ahead, each with a name that says where it is."""
    places = np.array([(leg.limb.places[0] + leg.limb.places[1]) / 2 for leg in legs]) @ axes.T
    x, y, _ = (places - places.mean(axis=0)).T
    bearings = (np.arctan2(y, x) + 0.1) % (2 * np.pi)  # a leg that points ahead comes first
    order = np.argsort(bearings, kind="stable")
    half = len(legs) // 2
    if (y[order[:half]] > 0.1 * np.abs(y).max()).all() and (y[order[half:]] < 0).all():
        rows = {2: [], 3: ["middle"], 4: ["second", "third"]}[half]
        rows = ["front", *rows, "rear"]
        names = [f"{row}_left" for row in rows] + [f"{row}_right" for row in reversed(rows)]
    else:
        names = [f"leg{place + 1}" for place in range(len(legs))]
    return [
        replace(legs[i], name=legs[i].name or name) for i, name in zip(order, names, strict=True)
    ]


def _fits(leg: FoundLeg, core: Sequence[FoundLeg], up: Array) -> bool:
    """Whether a limb of another build is a leg too, as an insect's front pair is."""
    nearest = min(core, key=lambda other: length_of(across(other.limb.hip - leg.limb.hip, up)))
    return bool(
        0.65 < leg.length / nearest.length < 1.55
        and abs(abs(leg.limb.axes[0] @ up) - abs(nearest.limb.axes[0] @ up)) < 0.5
        and abs((leg.foot_in_mid_range - nearest.foot_in_mid_range) @ up) < 0.3 * nearest.length
    )


def _without_wheel(tree: Tree, limb: Limb) -> Limb:
    if len(limb.joints) > MIN_LEG_JOINTS and FootFinder(tree, limb).is_wheel():
        return replace(limb, joints=limb.joints[:-1])
    return limb


def _not_legged(tree: Tree, limbs: Sequence[Limb]) -> InputError:
    starts = listed([repr(limb.joints[0].name) for limb in limbs])
    return InputError(
        f"not a legged robot: link {tree.root!r} carries {len(limbs) or 'no'} "
        f"limb{'s' * (len(limbs) != 1)} of {MIN_LEG_JOINTS} to {MAX_LEG_JOINTS} turning joints"
        f"{f' (from {starts})' if limbs else ''}, and Tarsus walks 4, 6 or 8; "
        "make each leg's joints revolute, or list the `legs` in a robot YAML"
    )
