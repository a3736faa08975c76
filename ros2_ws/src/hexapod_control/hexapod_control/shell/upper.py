"""Lifting and opening the upper shells, in closed form."""

import math
from collections.abc import Sequence

import numpy as np

from hexapod_control.shell.ball import Ball
from hexapod_control.shell.segment import Segment

LIFT_SPEED = 0.08
OPENING_SPEED = 1.0
RESPONSE_TIME = 0.12  # of the approach, which ends softly


class _Arm:
    """A planar arm of two joints, whose shell is upright at the angles `rest`.

    Turning the shoulder by s lifts the elbow by a·sin s + b·(cos s − 1), where b is the arm's
    height at rest, and a how fast that grows. The elbow undoes that turn, and adds the opening.
    """

    def __init__(self, ball: Ball, segment: Segment, rest: Sequence[float]) -> None:
        robot = ball.robot
        self.joints = segment.joints
        self._rest = [rest[index] for index in segment.joints]
        poses = robot.tree.link_poses(dict(zip(robot.joint_names, rest, strict=True)))
        shoulder, elbow = (robot.tree.joints[robot.joint_names[index]] for index in self.joints)
        axes = [poses[joint.child].rotation @ joint.axis for joint in (shoulder, elbow)]
        arm = poses[elbow.child].position - poses[shoulder.child].position
        self._a, self._b = float(np.cross(axes[0], arm)[2]), float(arm[2])
        outward_turn = poses[segment.link].rotation[:, 1]
        self._signs = [math.copysign(1.0, axis @ outward_turn) for axis in axes]

    def angles(self, lift: float, opening: float) -> tuple[float, float]:
        length = math.hypot(self._a, self._b)
        elevation = math.asin(max(-1.0, min(1.0, (self._b + lift) / length)))
        turn = math.copysign(1.0, self._a) * (elevation - math.asin(self._b / length))
        elbow = self._signs[1] * (opening - self._signs[0] * turn)
        return self._rest[0] + turn, self._rest[1] + elbow


class UpperShells:
    """`lift` is the height above the walking posture, and `opening` tips each shell outward."""

    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        self._ball = ball
        self._arms = [_Arm(ball, segment, standing) for segment in ball.upper.segments]
        self._goal = self._now = (0.0, 0.0)
        self._angles = self._solve()

    @property
    def is_home(self) -> bool:
        return self._now == (0.0, 0.0)

    def set_pose(self, lift: float, opening: float) -> bool:
        """Go to the nearest pose that there is, and say whether it is the one asked for."""
        ball = self._ball
        self._goal = min(max(lift, 0.0), ball.max_lift), min(max(opening, 0.0), ball.max_opening)
        return math.dist(self._goal, (lift, opening)) < 1e-6

    def halt(self) -> None:
        self._goal = self._now

    def step(self, dt: float, targets: list[float]) -> None:
        if self._now != self._goal:
            self._now = (
                _approach(self._now[0], self._goal[0], LIFT_SPEED, dt),
                _approach(self._now[1], self._goal[1], OPENING_SPEED, dt),
            )
            self._angles = self._solve()
        for joint, angle in self._angles:
            targets[joint] = angle

    def _solve(self) -> list[tuple[int, float]]:
        return [
            pair
            for arm in self._arms
            for pair in zip(arm.joints, arm.angles(*self._now), strict=True)
        ]


def _approach(now: float, goal: float, speed: float, dt: float) -> float:
    distance = abs(goal - now)
    step = dt * min(speed, distance / RESPONSE_TIME + speed / 20)
    return goal if step >= distance else now + math.copysign(step, goal - now)
