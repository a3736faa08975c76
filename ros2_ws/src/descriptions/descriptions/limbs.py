"""The chains of turning joints that branch off a robot's trunk: its legs, arms, head and tail."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from descriptions.bodies import rigid_bodies
from descriptions.limits import middle_of, rest_position
from descriptions.shapes import across, length_of
from descriptions.tree import Joint, Tree
from motion_core.rotations import Array
from motion_core.transform import Transform

MIN_LEG_JOINTS = 3
MAX_LEG_JOINTS = 5
_TWIN_TOLERANCE = 0.06  # of a limb's length


class Postures:
    """`root_from_link` in the two postures that a URDF hints at: near zero, and in mid-range."""

    def __init__(self, tree: Tree) -> None:
        joints = tree.joints.values()
        self.rest = tree.link_poses({joint.name: rest_position(joint) for joint in joints})
        self.middle = tree.link_poses({joint.name: middle_of(joint) for joint in joints})


@dataclass(frozen=True, eq=False)
class Limb:
    """Places and directions are in the root's frame, at rest."""

    joints: tuple[Joint, ...]
    postures: Postures

    @property
    def last_link(self) -> str:
        return self.joints[-1].child

    @property
    def hip(self) -> Array:
        return self.places[0]

    @cached_property
    def places(self) -> list[Array]:
        return [self.postures.rest[joint.child].position for joint in self.joints]

    @cached_property
    def axes(self) -> list[Array]:
        return [self.postures.rest[joint.child].rotation @ joint.axis for joint in self.joints]

    @cached_property
    def length(self) -> float:
        """From the first joint to the last."""
        return sum(length_of(end - start) for start, end in itertools.pairwise(self.places))

    @cached_property
    def thigh(self) -> float:
        """The longest lever between two of its joints: the measure for what lies beyond them."""
        steps = zip(itertools.pairwise(self.places), self.axes[1:], strict=True)
        return max(length_of(across(end - start, axis)) for (start, end), axis in steps)

    @cached_property
    def _build(self) -> Array:
        """The distance and angle between successive axes, which no choice of frames can change."""
        rows = []
        for (start, first), (end, second) in itertools.pairwise(
            zip(self.places, self.axes, strict=True)
        ):
            normal = np.cross(first, second)
            sine = length_of(normal)
            offset = end - start
            gap = abs(offset @ normal) / sine if sine > 0.05 else length_of(across(offset, first))
            rows.append((gap, sine))
        return np.array(rows)

    def is_twin_of(self, other: Limb) -> bool:
        """Whether the two are built alike, or as mirror images."""
        if len(self.joints) != len(other.joints):
            return False
        tolerance = _TWIN_TOLERANCE * min(self.length, other.length), 0.2
        return bool((np.abs(self._build - other._build) <= tolerance).all())


def find_limbs(tree: Tree, postures: Postures) -> list[Limb]:
    """Every chain that is long enough to be a leg. It begins after the last fork into such chains.

    Shorter side branches, such as rotors and push rods, fork nothing.
    """
    bodies = rigid_bodies(tree)
    own_motor = _independent_joints(tree)

    def chains_from(link: str) -> tuple[list[list[Joint]], list[Joint]]:
        """The limbs that are complete below a link, and the chain that may still grow upwards."""
        complete, growing = [], []
        for joint in bodies[link].carries:
            limbs, chain = chains_from(joint.child)
            complete += limbs
            if not limbs:
                growing.append([joint, *chain] if joint.name in own_motor else chain)
        long_enough = [chain for chain in growing if len(chain) >= MIN_LEG_JOINTS]
        if complete or len(long_enough) > 1 or link == tree.root:
            return complete + long_enough, []
        return [], max(growing, key=lambda chain: _size(chain, postures.rest), default=[])

    limbs = [Limb(tuple(chain), postures) for chain in chains_from(tree.root)[0]]
    return [limb for limb in limbs if len(limb.joints) <= MAX_LEG_JOINTS and limb.thigh > 1e-4]


def _size(chain: Sequence[Joint], poses: Mapping[str, Transform]) -> tuple[int, float]:
    if not chain:
        return 0, 0.0
    return len(chain), length_of(poses[chain[-1].child].position - poses[chain[0].parent].position)


def _independent_joints(tree: Tree) -> set[str]:
    """Turning joints, but for mimics and for one that swings other chains through its mimics."""
    turning = [joint for joint in tree.joints.values() if joint.kind in ("revolute", "continuous")]
    free = {joint.name for joint in turning if joint.mimic is None}
    paths = [tree.path_to(tree.joints[name].child) for name in free]
    return free - {
        joint.mimic.joint
        for path in paths
        for joint in path
        if joint.mimic and tree.joints[joint.mimic.joint] not in path
    }
