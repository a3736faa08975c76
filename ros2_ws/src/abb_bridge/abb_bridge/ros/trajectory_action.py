"""The `follow_joint_trajectory` action. Importing this needs control_msgs."""

from collections.abc import Callable

import numpy as np
from control_msgs.action import FollowJointTrajectory
from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.task import Future

from abb_bridge.arm import Arm
from abb_bridge.execution import Feedback
from abb_bridge.goal import Goal, Outcome, Result, result_of, tolerance_by_joint
from abb_bridge.ros.messages import delay_of, point_of, seconds_of, trajectory_from_message
from motion_core.errors import InputError
from motion_core.rotations import Array
from node_core.managed_node import ManagedNode

NAME = "follow_joint_trajectory"
# rclpy keeps a result for 15 minutes, and each one kept makes every later goal start later.
RESULT_KEPT = 10

_Codes = FollowJointTrajectory.Result
ERROR_CODES = {
    Outcome.ARRIVED: _Codes.SUCCESSFUL,
    Outcome.INVALID_GOAL: _Codes.INVALID_GOAL,
    Outcome.INVALID_JOINTS: _Codes.INVALID_JOINTS,
    Outcome.TOO_OLD: _Codes.OLD_HEADER_TIMESTAMP,
    Outcome.NOT_READY: _Codes.INVALID_GOAL,
    Outcome.STOPPED: _Codes.INVALID_GOAL,
    Outcome.PREEMPTED: _Codes.INVALID_GOAL,
    Outcome.FAULT: _Codes.PATH_TOLERANCE_VIOLATED,
    Outcome.OFF_PATH: _Codes.PATH_TOLERANCE_VIOLATED,
    Outcome.NOT_ARRIVED: _Codes.GOAL_TOLERANCE_VIOLATED,
}


class TrajectoryAction:
    """A bad goal is accepted and then aborted, because a rejection cannot carry its reason."""

    def __init__(
        self,
        node: ManagedNode,
        arm: Arm,
        follow: Callable[[str, Goal, Callable[[Result], None]], None],
        cancel: Callable[[Goal], None],
    ) -> None:
        self._node = node
        self._arm = arm
        self._follow = follow
        self._cancel = cancel
        self._ends: dict[bytes, Future] = {}  # of the goals that have no result yet
        self._running: tuple[Goal, ServerGoalHandle] | None = None  # the latest that started
        server = ActionServer(
            node,
            FollowJointTrajectory,
            NAME,
            self._conclude,
            handle_accepted_callback=self._on_goal,
            cancel_callback=self._on_cancel,
            result_timeout=RESULT_KEPT,
        )
        node.on_leaving(server.destroy)

    def publish_feedback(self, feedback: Feedback, actual: Array) -> None:
        if not self._running or self._running[0] is not feedback.goal:
            return
        handle = self._running[1]
        names = handle.request.trajectory.joint_names
        order = [self._arm.joint_names.index(name) for name in names]
        message = FollowJointTrajectory.Feedback(
            joint_names=names,
            desired=point_of(feedback.desired[order], feedback.time),
            actual=point_of(actual[order], feedback.time),
            error=point_of(np.subtract(feedback.desired, actual)[order], 0.0),
        )
        message.header.stamp = self._node.get_clock().now().to_msg()
        handle.publish_feedback(message)

    def _on_goal(self, handle: ServerGoalHandle) -> None:
        ended = self._ends[_key(handle)] = Future()
        handle.execute()
        try:
            goal = self._goal_of(handle.request)
            self._follow(NAME, goal, ended.set_result)
        except InputError as error:
            self._node.diagnostics.refuse(NAME, str(error))
            ended.set_result(result_of(error))
        else:
            self._running = goal, handle

    async def _conclude(self, handle: ServerGoalHandle) -> FollowJointTrajectory.Result:
        result: Result = await self._ends[_key(handle)]
        del self._ends[_key(handle)]
        if result.outcome is Outcome.ARRIVED:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return _Codes(error_code=ERROR_CODES[result.outcome], error_string=result.text)

    def _on_cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        if self._running and self._running[1] is handle:
            self._cancel(self._running[0])
        return CancelResponse.ACCEPT

    def _goal_of(self, request: FollowJointTrajectory.Goal) -> Goal:
        if request.multi_dof_trajectory.points:
            raise InputError("this arm has no multi-DOF joints; leave multi_dof_trajectory empty")
        trajectory = trajectory_from_message(self._arm, request.trajectory)
        time_tolerance = seconds_of(request.goal_time_tolerance)
        if time_tolerance < 0:
            raise InputError("goal_time_tolerance is negative; give 0 for the default")
        path_tolerance, goal_tolerance = (
            tolerance_by_joint(((one.name, one.position) for one in named), self._arm.joint_names)
            for named in (request.path_tolerance, request.goal_tolerance)
        )
        delay = delay_of(request.trajectory, trajectory, self._node.get_clock().now().to_msg())
        return Goal(trajectory, path_tolerance, goal_tolerance, time_tolerance, delay)


def _key(handle: ServerGoalHandle) -> bytes:
    return bytes(handle.goal_id.uuid)
