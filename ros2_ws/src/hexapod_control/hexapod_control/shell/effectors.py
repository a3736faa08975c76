"""Steering the six lower legs, and the fan that they share, by closed-loop IK."""

from collections.abc import Sequence
from enum import Enum

import numpy as np

from hexapod_control.shell.ball import Ball
from motion_core.chain import Chain
from motion_core.closed_loop_ik import ClosedLoopIK, JointLimits
from motion_core.rotations import Array

SPEED_SHARE = 0.75  # of a servo's no-load speed
DAMPING = 0.004  # a tenth of the shortest link


class Effector(Enum):
    FOOT = "foot"
    SHELL_CENTRE = "shell centre"


class LowerLegs:
    """Each leg steers one of its two end effectors to its row of `targets`, in the root frame.

    A foot's target is its x, y and z. A shell's is the x and y of its centre, and its pitch, as the
    height of its rim above its centre: with z in its place, the way in would pass a singularity.

    The task has three rows for each leg and one for the fan, so it is one problem: when the fan
    turns, every leg makes up for it. `angles` are all the robot's.
    """

    def __init__(self, ball: Ball, angles: Sequence[float] | Array) -> None:
        robot = ball.robot
        self._ball = ball
        self._foot_chains = [
            Chain(robot.tree.path_to(leg.foot_link), leg.foot_in_link, robot.joint_names)
            for leg in robot.legs
        ]
        self._steered = [ball.fan, *(j for segment in ball.lower.segments for j in segment.joints)]
        joints = (robot.tree.joints[robot.joint_names[index]] for index in self._steered)
        self._ik = ClosedLoopIK(JointLimits.of(joints, SPEED_SHARE), damping=DAMPING)
        self.angles = np.array(angles, dtype=float)
        self._feet = [chain.pose_and_jacobian(self.angles) for chain in self._foot_chains]
        self.effectors = [Effector.FOOT] * len(robot.legs)
        self.targets = self.places(self.angles)
        self.fan_target = float(self.angles[ball.fan])

    @property
    def foot_jacobians(self) -> Array:
        """By leg, row and joint."""
        return np.array([jacobian for _, jacobian in self._feet])

    def places(self, angles: Array) -> Array:
        """Where each leg's present effector would be at these angles."""
        return np.array([self._measure(leg, angles)[0] for leg in range(len(self.effectors))])

    def switch(self, leg: int, effector: Effector) -> None:
        """The new effector's target is where it is now, so that nothing jumps."""
        self.effectors[leg] = effector
        self.targets = self.targets.copy()
        self.targets[leg] = self._measure(leg, self.angles)[0]

    def step(self, targets: Array, fan_target: float, dt: float) -> None:
        """Follow the targets, which move from the last ones to these during `dt`."""
        steered, angles = self._steered, self.angles.copy()
        errors = [np.array([self.fan_target - angles[self._ball.fan]])]
        rows = [np.eye(1, len(steered))]
        for leg, target in enumerate(self.targets):
            place, jacobian = self._measure(leg, self.angles)
            errors.append(target - place)
            rows.append(jacobian[:, steered])
        velocity = np.append(fan_target - self.fan_target, targets - self.targets) / dt
        step = self._ik.step(angles[steered], np.vstack(rows), np.concatenate(errors), dt, velocity)
        angles[steered] = step.positions
        self.angles, self.targets, self.fan_target = angles, targets.copy(), fan_target
        self._feet = [chain.pose_and_jacobian(angles) for chain in self._foot_chains]

    def _measure(self, leg: int, angles: Array) -> tuple[Array, Array]:
        """The three coordinates of a leg's present effector, and their Jacobian."""
        if self.effectors[leg] is Effector.FOOT:
            is_known, chain = angles is self.angles, self._foot_chains[leg]
            pose, jacobian = self._feet[leg] if is_known else chain.pose_and_jacobian(angles)
            return pose.position, jacobian[:3]
        pose, jacobian = self._ball.lower.segments[leg].chain.pose_and_jacobian(angles)
        x, y, z = self._ball.radius * pose.rotation[:, 0]
        rim_rises = y * jacobian[3] - x * jacobian[4]  # the z of ω × (x, y, z)
        return np.append(pose.position[:2], z), np.vstack([jacobian[:2], rim_rises])
