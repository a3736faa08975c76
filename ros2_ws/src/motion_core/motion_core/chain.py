"""A serial chain: its forward kinematics and its geometric Jacobian.

    leg = Chain(tree.path_to("foot"), tip=foot_in_link)
    pose, jacobian = leg.pose_and_jacobian(angles)

Chains that share joints take the same `joint_names`. Their Jacobians then have the same columns,
and `np.vstack` makes one of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.transform import Transform


class Gearing(Protocol):
    """A joint that stands at `multiplier` × the position of `joint` + `offset`."""

    @property
    def joint(self) -> str: ...
    @property
    def multiplier(self) -> float: ...
    @property
    def offset(self) -> float: ...


class ChainJoint(Protocol):
    """What a chain needs of a URDF joint. `descriptions.tree.Joint` has it."""

    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def parent_from_joint(self) -> Transform: ...
    @property
    def axis(self) -> Array: ...
    @property
    def mimic(self) -> Gearing | None: ...


class Chain:
    """The joints from a root to a tip, which is a point or a frame in the last link.

    Positions come in the order of `joint_names`. By default those are the joints that move the
    chain, from the root outwards, where a geared joint counts as the joint that drives it. A joint
    that `joint_names` leaves out stays where `held` says, or at zero.
    """

    def __init__(
        self,
        joints: Iterable[ChainJoint],
        tip: Transform | ArrayLike = (0.0, 0.0, 0.0),
        joint_names: Sequence[str] | None = None,
        held: Mapping[str, float] | None = None,
    ) -> None:
        joints = list(joints)
        if joint_names is None:
            drivers = (_drive(joint)[0] for joint in joints if joint.kind != "fixed")
            joint_names = list(dict.fromkeys(drivers))
        self.joint_names = tuple(joint_names)

        moving, terms = [], []
        since_last = np.eye(4)  # all that is rigid is folded into the next joint that moves
        for joint in joints:
            since_last = since_last @ joint.parent_from_joint.matrix
            driver, multiplier, offset = _drive(joint)
            if joint.kind == "fixed":
                continue
            if driver in self.joint_names:
                moving.append(joint)
                terms.append(since_last @ _motion_terms(joint))
                since_last = np.eye(4)
            else:
                position = multiplier * (held or {}).get(driver, 0.0) + offset
                factors = _factors(np.array([position]), np.array([joint.kind == "prismatic"]))
                since_last = since_last @ np.tensordot(factors[0], _motion_terms(joint), 1)
        if not isinstance(tip, Transform):
            tip = Transform(position=np.array(tip, dtype=float))
        self._last_from_tip = since_last @ tip.matrix
        self._terms = np.reshape(terms, (len(moving), 3, 16))
        self._axes = np.reshape([joint.axis for joint in moving], (len(moving), 3, 1))
        self._slides = np.array([joint.kind == "prismatic" for joint in moving], dtype=bool)
        self._offsets = np.array([_drive(joint)[2] for joint in moving])
        self._gears = np.zeros((len(moving), len(self.joint_names)))
        for row, (driver, multiplier, _) in enumerate(map(_drive, moving)):
            self._gears[row, self.joint_names.index(driver)] = multiplier

    def forward(self, positions: ArrayLike) -> Transform:
        """`root_from_tip`."""
        return self._frames(positions)[1]

    def jacobian(self, positions: ArrayLike) -> Array:
        """6×n. From joint rates to the tip's linear and angular velocity, in the root's axes."""
        return self.pose_and_jacobian(positions)[1]

    def pose_and_jacobian(self, positions: ArrayLike) -> tuple[Transform, Array]:
        """A hinge at o with axis z gives the column (z × (tip − o), z). A slide gives (z, 0)."""
        frames, tip = self._frames(positions)
        x, y, z = axes = (frames[:, :3, :3] @ self._axes)[:, :, 0].T
        dx, dy, dz = (tip.position - frames[:, :3, 3]).T
        # Written out, because np.cross takes longer than all the rest.
        columns = np.array([y * dz - z * dy, z * dx - x * dz, x * dy - y * dx, x, y, z])
        if self._slides.any():
            columns[:3, self._slides] = axes[:, self._slides]
            columns[3:, self._slides] = 0.0
        return tip, columns @ self._gears

    def _frames(self, positions: ArrayLike) -> tuple[Array, Transform]:
        """The frame of each link that moves, and the tip's."""
        positions = np.asarray(positions, dtype=float)
        if positions.shape != (len(self.joint_names),):
            raise InputError(
                f"got {positions.size} joint positions; give one for each of "
                + ", ".join(self.joint_names)
            )
        factors = _factors(self._gears @ positions + self._offsets, self._slides)
        frames = (factors[:, None, :] @ self._terms).reshape(-1, 4, 4)
        for index in range(1, len(frames)):
            frames[index] = frames[index - 1] @ frames[index]
        tip = frames[-1] @ self._last_from_tip if len(frames) else self._last_from_tip.copy()
        return frames, Transform(tip[:3, :3], tip[:3, 3])


def _drive(joint: ChainJoint) -> tuple[str, float, float]:
    gearing = joint.mimic
    if gearing is None:
        return joint.name, 1.0, 0.0
    return gearing.joint, gearing.multiplier, gearing.offset


def _motion_terms(joint: ChainJoint) -> Array:
    """I, S and S², where S is the joint's unit twist as a 4×4 matrix."""
    twist = np.zeros((4, 4))
    x, y, z = joint.axis
    if joint.kind == "prismatic":
        twist[:3, 3] = x, y, z
    else:
        twist[:3, :3] = [[0, -z, y], [z, 0, -x], [-y, x, 0]]
    return np.array([np.eye(4), twist, twist @ twist])


def _factors(positions: Array, slides: np.ndarray) -> Array:
    """A hinge moves by I + sin q·S + (1 − cos q)·S² (Rodrigues), and a slide by I + q·S."""
    factors = np.ones((len(positions), 3))
    factors[:, 1] = np.where(slides, positions, np.sin(positions))
    factors[:, 2] -= np.cos(positions)
    return factors
