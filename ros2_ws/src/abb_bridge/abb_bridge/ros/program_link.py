"""The ROS side of `tarsus arm run`: a plain node, which lives as long as the command."""

from __future__ import annotations

import os
import time
import uuid
from collections.abc import Callable

import rclpy
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.duration import Duration
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String
from trajectory_msgs.msg import JointTrajectory

from abb_bridge.arm import Arm
from abb_bridge.goal import Outcome, Result
from abb_bridge.programs.running import Interrupted
from abb_bridge.ros import messages
from abb_bridge.trajectory import Trajectory
from motion_core.errors import InputError, TarsusError
from motion_core.rotations import Array
from node_core import qos

DISCOVERY_TIME = 10.0
GRIPPER_DISCOVERY_TIME = 2.0
SILENCE = 5.0  # seconds without joint_states, after which the bridge counts as gone
_GLANCE = 0.02


class ProgramLink:
    """Publishes `gripper`, and is a `Mover` that goes through a running `abb_bridge`."""

    def __init__(self, arm: Arm, namespace: str, checkpoint: Callable[[], None]) -> None:
        self._arm = arm
        self._checkpoint = checkpoint
        self._namespace = "/" + namespace.strip("/")
        self._status = "disconnected"
        self._joints: Array | None = None
        self._joints_at = self._status_at = 0.0
        self._label: str | None = None  # of the trajectory that runs
        self._result: Result | None = None
        self._stop: Result | None = None  # which ends the program whenever it comes

    def __enter__(self) -> ProgramLink:
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        try:
            self._node = rclpy.create_node(
                f"program_{os.getpid()}", namespace=self._namespace, start_parameter_services=False
            )
        except (InvalidNamespaceException, ValueError):
            rclpy.shutdown()
            raise InputError(
                f"{self._namespace!r} is no ROS namespace; give the one that `tarsus up` was given"
            ) from None
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self._node)
        self._gripper = self._node.create_publisher(Bool, "gripper", qos.LATCHED)
        self._paths = self._node.create_publisher(JointTrajectory, "joint_path_command", qos.EVENTS)
        return self

    def __exit__(self, *error: object) -> None:
        if self._label is not None:
            self._paths.publish(JointTrajectory())
        for publisher in self._paths, self._gripper:
            publisher.wait_for_all_acked(Duration(seconds=1))
        self._node.destroy_node()
        rclpy.try_shutdown()

    def find_gripper(self) -> bool:
        """Whether anything subscribes to `gripper`."""
        return self._spin_until(self._gripper.get_subscription_count, GRIPPER_DISCOVERY_TIME)

    def set_gripper(self, closes: bool) -> None:
        if self._stop:
            raise Interrupted(self._stop.text)
        self._gripper.publish(Bool(data=closes))
        self._gripper.wait_for_all_acked(Duration(seconds=1))

    def resting_joints(self) -> Array:
        subscribe = self._node.create_subscription
        subscribe(String, "status", self._on_status, qos.LATCHED)
        subscribe(JointState, "joint_states", self._on_joints, qos.NEWEST)
        results = subscribe(DiagnosticStatus, "trajectory_result", self._on_result, qos.EVENTS)

        def is_found() -> bool:
            return bool(self._paths.get_subscription_count() and results.get_publisher_count())

        self._spin_until(
            lambda: is_found() and self._joints is not None and self._status != "disconnected",
            DISCOVERY_TIME,
        )
        if not is_found():
            raise TarsusError(
                f"no abb_bridge is active in the namespace {self._namespace}; start it with "
                "`tarsus up irb120`, or add `--hardware sim` to use an emulator without ROS"
            )
        if self._status != "idle" or self._joints is None:
            raise TarsusError(f"the arm is {self._status}, not idle; abb_bridge's log says why")
        return self._joints

    def follow(self, trajectory: Trajectory) -> Result:
        self._spin_until(lambda: False, 0.01)  # a stop may have come while the plan was made
        if self._stop:
            return self._stop
        self._label, self._result = f"program-{uuid.uuid4().hex[:12]}", None
        self._paths.publish(messages.message_from_trajectory(self._arm, self._label, trajectory))
        sent = time.monotonic()
        while not (result := self._result or self._stop):
            self._spin(_GLANCE)
            now = time.monotonic()
            is_ignored = self._status != "moving" and now > max(sent, self._status_at) + SILENCE
            if is_ignored or now > max(sent, self._joints_at) + SILENCE:
                return Result(Outcome.FAULT, "abb_bridge does not answer; see whether it runs")
        return result

    def _spin_until(self, condition: Callable[[], object], timeout: float) -> bool:
        deadline = time.monotonic() + timeout
        while not condition() and (left := deadline - time.monotonic()) > 0:
            self._spin(min(left, _GLANCE))
        return bool(condition())

    def _spin(self, timeout: float) -> None:
        self._executor.spin_once(timeout_sec=timeout)
        self._checkpoint()

    def _on_status(self, message: String) -> None:
        self._status, self._status_at = message.data, time.monotonic()

    def _on_joints(self, message: JointState) -> None:
        if (joints := messages.joints_from_message(self._arm, message)) is not None:
            self._joints, self._joints_at = joints, time.monotonic()

    def _on_result(self, message: DiagnosticStatus) -> None:
        if message.name == messages.ANY_SENDER:
            self._stop = messages.result_from_message(message)
        elif message.name == self._label:
            self._label, self._result = None, messages.result_from_message(message)
