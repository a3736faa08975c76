"""The geometry of an ABB six-axis arm, read from its URDF, with its forward kinematics."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from descriptions.robot import Robot
from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.transform import Transform

TOOL_LINK = "tool0"
_AXES = (2, 1, 1, 0, 1, 0)  # z, y, y, x, y, x
# The directions in which each joint may be offset from the one before, for the closed-form IK.
_MAY_BE_OFFSET = np.array([[0, 0, 1], [1, 0, 1], [0, 0, 1], [1, 0, 1], [1, 0, 0], [1, 0, 0]])


@dataclass(frozen=True, eq=False)
class Arm:
    """Axes 2 and 3 are parallel, and axes 4 to 6 meet in the wrist centre.

    Poses are those of tool0 in the base frame. `poses` and `jacobian` take six joint angles, or
    any array with six along its last axis.
    """

    joint_names: tuple[str, ...]
    lower: Array
    upper: Array
    max_speeds: Array
    origins: Array  # of each joint, in the link before it
    flange_from_tool: Transform

    @staticmethod
    def of(robot: Robot) -> Arm:
        path = robot.tree.path_to(TOOL_LINK) if TOOL_LINK in robot.tree.links else []
        joints, tail = path[:6], path[6:]
        fits = len(joints) == 6 and all(joint.kind == "fixed" for joint in tail)
        if not fits or not all(
            joint.kind == "revolute"
            and np.allclose(joint.axis, np.eye(3)[axis])
            and np.allclose(joint.parent_from_joint.rotation, np.eye(3))
            and np.allclose(joint.parent_from_joint.position[allowed == 0], 0)
            for joint, axis, allowed in zip(joints, _AXES, _MAY_BE_OFFSET, strict=True)
        ):
            raise InputError(
                f"{robot.name} is not laid out like an ABB arm; it needs six revolute joints about "
                f"z, y, y, x, y and x, a spherical wrist, and a link `{TOOL_LINK}`, as irb120 has"
            )
        flange_from_tool = Transform()
        for joint in tail:
            flange_from_tool @= joint.parent_from_joint
        return Arm(
            joint_names=tuple(joint.name for joint in joints),
            lower=np.array([joint.lower for joint in joints]),
            upper=np.array([joint.upper for joint in joints]),
            max_speeds=np.array([joint.velocity for joint in joints]),
            origins=np.array([joint.parent_from_joint.position for joint in joints]),
            flange_from_tool=flange_from_tool,
        )

    @cached_property
    def shoulder(self) -> tuple[float, float]:
        """How far axis 2 is ahead of axis 1, and above the base."""
        return self.origins[1, 0], self.origins[0, 2] + self.origins[1, 2]

    @cached_property
    def lower_arm(self) -> float:
        """From axis 2 to axis 3."""
        return self.origins[2, 2]

    @cached_property
    def upper_arm(self) -> float:
        """From axis 3 to the wrist centre."""
        return float(np.linalg.norm(self.origins[3] + self.origins[4]))

    @cached_property
    def stretched(self) -> float:
        """The angle of joint 3 that puts the wrist centre in line with the lower arm."""
        ahead, _, above = self.origins[3] + self.origins[4]
        return -float(np.arctan2(ahead, above))

    @cached_property
    def tool_from_wrist(self) -> Transform:
        """The wrist frame has the axes of the flange, at the wrist centre."""
        return (Transform(position=self.origins[5]) @ self.flange_from_tool).inverse()

    def wrist_ahead(self, joints: Array) -> Array:
        """How far the wrist centre is in front of axis 1. It is negative behind."""
        q2, q3 = joints[..., 1], joints[..., 2]
        upper = self.upper_arm * np.sin(q2 + q3 - self.stretched)
        return self.shoulder[0] + self.lower_arm * np.sin(q2) + upper

    def forward(self, joints: ArrayLike) -> Transform:
        pose = self.poses(joints)
        return Transform(pose[:3, :3], pose[:3, 3])

    def poses(self, joints: ArrayLike) -> Array:
        """4×4 matrices."""
        return self._frames(joints)[-1] @ self.flange_from_tool.matrix

    def jacobian(self, joints: ArrayLike) -> Array:
        """6×6 matrices from joint speeds to tool0's linear and angular velocity in the base frame.

        The column of a joint with axis a through the point o is (a × (tool − o), a).
        """
        frames = self._frames(joints)
        tool = (frames[-1] @ self.flange_from_tool.matrix)[..., :3, 3]
        columns = []
        for frame, index in zip(frames, _AXES, strict=True):
            axis = frame[..., :3, index]
            columns.append(np.concatenate([np.cross(axis, tool - frame[..., :3, 3]), axis], -1))
        return np.stack(columns, axis=-1)

    def beyond_limits(self, joints: ArrayLike, slack: float = 1e-5) -> str | None:
        """Names the first joint that is past its limit. The slack forgives rounded limits."""
        rows = zip(self.joint_names, np.asarray(joints), self.lower, self.upper, strict=True)
        for name, angle, lower, upper in rows:
            if not lower - slack <= angle <= upper + slack:
                return f"{name} at {angle:.6g} rad is outside {lower:.5f} to {upper:.5f} rad"
        return None

    def _frames(self, joints: ArrayLike) -> list[Array]:
        """`base_from_link` for links 1 to 6."""
        angles = np.asarray(joints, dtype=float)
        if angles.shape[-1:] != (6,) or not np.isfinite(angles).all():
            raise InputError("the arm takes six finite joint angles")
        frames: list[Array] = []
        for index, axis in enumerate(_AXES):
            first, second = (axis + 1) % 3, (axis + 2) % 3
            cosine, sine = np.cos(angles[..., index]), np.sin(angles[..., index])
            step = np.zeros((*angles.shape[:-1], 4, 4))
            step[..., first, first] = step[..., second, second] = cosine
            step[..., second, first], step[..., first, second] = sine, -sine
            step[..., axis, axis] = step[..., 3, 3] = 1
            step[..., :3, 3] = self.origins[index]
            frames.append(frames[-1] @ step if frames else step)
        return frames
