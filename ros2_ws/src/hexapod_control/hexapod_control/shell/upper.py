"""Lifting and opening the upper shells, in closed form."""

import math
from collections.abc import Sequence

import numpy as np

from hexapod_control.shell.ball import Ball
from hexapod_control.shell.segment import Segment
from motion_core.rotations import Array

HOME = (0.0, 0.0)
LIFT_SPEED = 0.18
OPENING_SPEED = 1.8
RESPONSE_TIME = 0.05  # of the approach, which ends softly
LOOK_INTERVAL = 0.04
CLEAR_TIME = 1.0  # for which the lower shells must have kept away; longer than a step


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
    """`lift` is the height above the walking posture, and `opening` tips each shell outward.

    Lifted shells stand out over the lower ones, whose rims swing up and in as the robot walks or
    sits. So the upper shells go home for as long as that lasts.
    """

    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        self._ball = ball
        self._range = ball.pose_range
        self._arms = [_Arm(ball, segment, standing) for segment in ball.upper.segments]
        self._standing_corners = self._rim_corners(standing)
        self.forget()

    def forget(self) -> None:
        """The shells have been brought home by other means."""
        self._goal = self._now = HOME
        self._angles = self._solve()
        self._until_clear = self._until_look = 0.0

    @property
    def gives_way(self) -> bool:
        return self._goal != HOME and self._until_clear > 0

    def set_pose(self, lift: float, opening: float) -> bool:
        """Go to the nearest pose that there is, and say whether it is the one asked for."""
        self._goal = (
            min(max(lift, 0.0), self._range.max_lift),
            min(max(opening, 0.0), self._range.max_opening),
        )
        return math.dist(self._goal, (lift, opening)) < 1e-6

    def halt(self) -> None:
        self._goal = self._now

    def step(self, dt: float, targets: list[float]) -> None:
        """`targets` has the legs' angles, and gets those of the upper joints."""
        self._until_look -= dt
        self._until_clear -= dt
        if self._goal != HOME and self._until_look <= 0:
            self._until_look = LOOK_INTERVAL
            if self._is_crowded(targets):
                self._until_clear = CLEAR_TIME
        lift, opening = HOME if self.gives_way else self._goal
        if self._now != (lift, opening):
            self._now = (
                _approach(self._now[0], lift, LIFT_SPEED, dt),
                _approach(self._now[1], opening, OPENING_SPEED, dt),
            )
            self._angles = self._solve()
        for joint, angle in self._angles:
            targets[joint] = angle

    def _rim_corners(self, angles: Sequence[float]) -> Array:
        corners = []
        for segment in self._ball.lower.segments:
            radius, half_width = segment.patch.radius, segment.patch.half_width
            x, y = radius * math.cos(half_width), radius * math.sin(half_width)
            corners.append(segment.chain.forward(angles).apply([(x, y, 0.0), (x, -y, 0.0)]))
        return np.vstack(corners)

    def _is_crowded(self, angles: Sequence[float]) -> bool:
        shifts = np.linalg.norm(self._rim_corners(angles) - self._standing_corners, axis=1)
        return bool(shifts.max() > self._range.leg_room)

    def _solve(self) -> list[tuple[int, float]]:
        lift, opening = self._now
        lift = max(lift, self._range.lift_per_opening * opening)
        return [
            pair
            for arm in self._arms
            for pair in zip(arm.joints, arm.angles(lift, opening), strict=True)
        ]


def _approach(now: float, goal: float, speed: float, dt: float) -> float:
    distance = abs(goal - now)
    step = dt * min(speed, distance / RESPONSE_TIME + speed / 20)
    return goal if step >= distance else now + math.copysign(step, goal - now)
