"""Gives a legged robot a root frame in the middle of its body, with x forward and z up."""

from collections.abc import Sequence

import numpy as np

from descriptions.feet import FootFinder
from descriptions.guesses import Guesses
from descriptions.leg_finder import FoundLeg
from descriptions.limbs import Limb
from descriptions.shapes import across, length_of
from descriptions.structure import is_empty
from descriptions.tree import Joint, Link, Tree
from motion_core.rotations import Array
from motion_core.transform import Transform

DIRECTIONS = {
    f"{sign}{letter}": factor * axis + 0.0
    for letter, axis in zip("xyz", np.eye(3), strict=True)
    for sign, factor in (("", 1), ("-", -1))
}
_FIXED_FRAMES = ("world", "map", "odom")  # of REP-105, so no frame on a robot may have these names


def without_virtual_joints(tree: Tree) -> Tree:
    """Some URDFs let their robot move by hanging it on a chain of joints between empty links."""
    moving = [joint for joint in _leading_joints(tree) if joint.kind != "fixed"]
    return _from_link(tree, moving[-1].child) if moving else tree


def find_up(tree: Tree, legs: Sequence[Limb]) -> Array:
    """Square to the plane of the hips, and away from the feet. In doubt it is the root's z."""
    hips = np.array([leg.hip for leg in legs])
    spread = np.median(np.abs(hips - np.median(hips, axis=0)), axis=0)
    _, sizes, directions = np.linalg.svd(hips - hips.mean(axis=0))
    if sizes[1] < 0.02 * sizes[0] or abs(directions[2][2]) > 0.9 or spread[2] < 1e-4:
        normal = DIRECTIONS["z"]
    elif spread.min() < 0.05 * np.median(spread):
        normal = np.eye(3)[np.argmin(spread)]
    else:
        normal = directions[2] * np.sign(directions[2][np.argmax(np.abs(directions[2]))])

    rises = []  # of each foot over its hip, in two postures
    for leg in legs:
        foot = FootFinder(tree, leg).shown()
        if foot is None:
            continue
        for poses in (leg.postures.rest, leg.postures.middle):
            shin = poses[foot.link].apply(foot.centre) - poses[leg.last_link].position
            rise = poses[leg.last_link].position + shin - leg.hip
            rises.append(rise @ normal / (leg.length + length_of(shin)))
    if not rises:
        return normal
    if normal[2] == 1:
        # A z that points up is the rule, and joints that turn right round are no evidence.
        bounded = all(joint.upper - joint.lower < 6 for leg in legs for joint in leg.joints)
        upside_down = bool(bounded and min(rises) > 0.15)
    else:
        upside_down = bool(np.mean(rises) > 0.02)
    return -normal + 0.0 if upside_down else normal


def find_forward(legs: Sequence[Limb], up: Array) -> Array:
    """The root's x, if that is level and the root is upright. Otherwise the body's longer side."""
    level = [across(axis, up) for axis in np.eye(3) if abs(axis @ up) < 0.8]
    level = [axis / length_of(axis) for axis in level]
    if abs(up[2]) > 0.8:
        return level[0]
    return max(level, key=lambda axis: round(np.ptp([leg.hip @ axis for leg in legs]), 4))


def with_body_frame(tree: Tree, legs: Sequence[FoundLeg], axes: Array, guesses: Guesses) -> Tree:
    """The rows of `axes` are forward, left and up. A root that serves already is kept."""
    poses = legs[0].limb.postures.rest
    hips = np.array([leg.limb.hip for leg in legs])
    centre = hips.mean(axis=0)
    radius = np.linalg.norm(hips - centre, axis=1).mean()

    def serves(link: str) -> bool:
        x, y, z = axes @ (poses[link].position - centre)
        return bool(
            np.allclose(poses[link].rotation, axes.T, atol=2e-3)
            and np.hypot(x, y) < 0.3 * radius
            and -0.25 < z / legs[0].length < 0.5
        )

    stem = [tree.root, *(joint.child for joint in _leading_joints(tree))]
    for link, after in zip(stem, [*stem[1:], None], strict=True):
        same = after and np.allclose(poses[link].position, poses[after].position) and serves(after)
        if serves(link) and not (link in _FIXED_FRAMES and same):
            if link != tree.root:
                guesses.add("The root is an empty link, so {} is taken as the body.", link)
            return _from_link(tree, link)

    body = _from_link(tree, stem[-1])
    root = _unused("base_link", list(body.links))
    mount = Transform(axes.T, centre).inverse() @ poses[body.root]
    joint = Joint(
        _unused(f"{root}_mount", list(body.joints)), "fixed", root, body.root, mount, axes[0]
    )
    guesses.add(
        "The root's frame is off the body's centre or not upright, so the frame {} is added "
        "between the hips.",
        root,
    )
    link_of_root = Link(root, 0.0, np.zeros(3), np.zeros((3, 3)))
    return Tree(root, {root: link_of_root, **body.links}, {joint.name: joint, **body.joints})


def direction_name(direction: Array) -> str:
    name = max(DIRECTIONS, key=lambda name: DIRECTIONS[name] @ direction)
    return name if DIRECTIONS[name] @ direction > 0.999 else str(np.round(direction, 2).tolist())


def _leading_joints(tree: Tree) -> list[Joint]:
    """Those from the root to the first link that has mass or a shape, or that forks."""
    leading: list[Joint] = []
    link = tree.links[tree.root]
    # Many a dummy has a token mass, to please some simulator.
    while is_empty(link) or (link.mass <= 1e-3 and not link.visuals and not link.collisions):
        below = [joint for joint in tree.joints.values() if joint.parent == link.name]
        if len(below) != 1:
            break
        leading += below
        link = tree.links[below[0].child]
    return leading


def _from_link(tree: Tree, root: str) -> Tree:
    dropped = tree.path_to(root)
    links = {
        name: link for name, link in tree.links.items() if all(j.parent != name for j in dropped)
    }
    return Tree(root, links, {name: j for name, j in tree.joints.items() if j not in dropped})


def _unused(name: str, taken: list[str]) -> str:
    return _unused(f"tarsus_{name}", taken) if name in taken else name
