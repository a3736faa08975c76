"""Turns tool poses and tool velocities into trajectories for the bridge."""

import math
import uuid
from collections.abc import Callable

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.client import STILL
from abb_bridge.goal import Outcome, Result
from abb_bridge.inverse import nearest
from abb_bridge.jog import Jog
from abb_bridge.moves import joint_move
from abb_bridge.trajectory import Trajectory
from motion_core.errors import InputError
from motion_core.notice import Notice
from motion_core.rotations import Array
from motion_core.transform import Transform

FRESH = 1.0  # seconds for which joint angles count
# Each new trajectory halts the arm for a moment, so a faster stream of them would never move it.
SEND_PERIOD = 0.25


class ToolController:
    """`send` gets a label and a trajectory, and the bridge's answer comes back to `take_result`.

    A command for an arm at rest goes out at once. While the arm moves, the newest command goes
    out with a later report of the joints, when it is best known where the arm is.
    """

    def __init__(
        self,
        arm: Arm,
        speed_share: float,
        send: Callable[[str, Trajectory], None],
        send_stop: Callable[[], None],
    ) -> None:
        self.speed_share = speed_share
        self._arm = arm
        self._send = send
        self._send_stop = send_stop
        self._joints = np.zeros(6)
        self._joints_at = -math.inf
        self._has_moved = False
        self._estop = False
        self._target: Array | None = None  # not yet sent
        self._twist = np.zeros(6)
        self._jog: Jog | None = None
        self._labels: list[str] = []  # of trajectories that have not ended, oldest first
        self._sent_at = -math.inf

    def take_joints(self, joints: Array, now: float) -> None:
        was_fresh = now < self._joints_at + FRESH
        if not was_fresh:
            self._forget()
        self._has_moved = was_fresh and bool(abs(joints - self._joints).max() > STILL)
        self._joints, self._joints_at = joints, now
        if now >= self._sent_at + SEND_PERIOD:
            self._dispatch(now)

    def move_to(self, pose: Transform, now: float) -> None:
        self._require_ready(now)
        self._target, self._jog = nearest(self._arm, pose, self._joints), None
        if not self._is_moving:
            self._dispatch(now)

    def jog(self, twist: Array, now: float) -> None:
        """It holds until the next call. Zeros end a jog, and leave any other move alone."""
        if not twist.any():
            if self._jog is not None:
                self.stop()
            return
        self._require_ready(now)
        self._twist, self._target = twist, None
        if self._jog is None:
            self._jog = Jog(self._arm, self.speed_share)
            if not self._is_moving:
                self._dispatch(now)

    def stop(self) -> None:
        """End this controller's own motion."""
        if self._labels:
            self._send_stop()
        self._forget()

    def set_estop(self, is_set: bool) -> None:
        self._estop = is_set
        if is_set:
            self.stop()

    def take_result(self, label: str, result: Result) -> None:
        """What ends a trajectory from outside ends the command behind it. A failure is raised."""
        if label not in self._labels:
            return
        del self._labels[: self._labels.index(label) + 1]
        is_replaced = result.outcome is Outcome.PREEMPTED and bool(self._labels)
        if result.outcome is Outcome.ARRIVED or is_replaced:
            return
        self.stop()  # in case the next trajectory has crossed this news
        if result.outcome not in (Outcome.STOPPED, Outcome.PREEMPTED):
            raise InputError(result.text)

    def notices(self) -> list[Notice]:
        return [self._jog.notice] if self._jog and self._jog.notice else []

    @property
    def _is_moving(self) -> bool:
        return self._has_moved or bool(self._labels)

    def _require_ready(self, now: float) -> None:
        if self._estop:
            raise InputError("estop is set; publish false on `estop` to release it")
        if now > self._joints_at + FRESH:
            raise InputError("no joint_states arrive; check that abb_bridge is connected")

    def _forget(self) -> None:
        self._target = self._jog = None
        self._labels.clear()

    def _dispatch(self, now: float) -> None:
        trajectory = None
        if self._target is not None:
            trajectory = joint_move(self._arm, self._joints, self._target, self.speed_share)
            if self._is_moving:  # the start is not known well, so leave the ramp to the controller
                trajectory = Trajectory(trajectory.times[-1:], trajectory.positions[-1:])
            self._target = None
        elif self._jog is not None:
            trajectory = self._jog.stroke(self._joints, self._twist, self._is_moving)
            if trajectory is None and self._labels:
                self._send_stop()
                self._labels.clear()
        if trajectory is not None:
            self._labels.append(f"arm-{uuid.uuid4().hex[:12]}")
            self._sent_at = now
            self._send(self._labels[-1], trajectory)
