"""The `arm` node: tool poses and tool velocities in, trajectories for `abb_bridge` out."""

import time
from collections.abc import Iterable

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Pose
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from abb_bridge.arm import Arm
from abb_bridge.ros import messages
from abb_bridge.tool_controller import ToolController
from abb_bridge.trajectory import Trajectory
from descriptions.loader import load_robot
from motion_core.notice import Notice
from motion_core.transform import Point
from node_core import qos
from node_core.arm_interface import (
    ToolCommands,
    ToolPosePublisher,
    listen_for_estop,
)
from node_core.conversions import transform_from_pose
from node_core.managed_node import ManagedNode
from node_core.run import run_node
from node_core.velocity_input import declare_timeout

JOG_PERIOD = 0.04


class ArmNode(ManagedNode):
    def __init__(self) -> None:
        super().__init__("arm")
        self._controller: ToolController | None = None
        self.parameters.declare(
            "robot", "irb120", "A built-in robot, or the path of a description."
        )
        self.parameters.declare(
            "speed_share",
            0.25,
            "The share of the joints' top speeds that a move may use.",
            within=(0.01, 1.0),
            on_change=self._set_speed_share,
        )
        declare_timeout(self)

    def configure(self) -> None:
        robot = load_robot(self.parameters["robot"])
        self._arm = Arm.of(robot)
        self.announce(robot)
        self._tool_pose = ToolPosePublisher(self, robot.tree.root)
        self._trajectories = self.publisher(JointTrajectory, "joint_path_command", qos.EVENTS)
        self._controller = ToolController(
            self._arm,
            self.parameters["speed_share"],
            self._send,
            send_stop=lambda: self._trajectories.publish(JointTrajectory()),
        )
        listen_for_estop(self, self._controller.set_estop)

    def activate(self) -> None:
        controller = self._controller
        assert controller is not None

        def move_to(pose: Pose) -> None:
            controller.move_to(transform_from_pose(pose), time.monotonic())

        def jog(linear: Point, angular: Point) -> None:
            controller.jog(np.array([*linear, *angular]), time.monotonic())

        def on_joints(message: JointState) -> None:
            if (joints := messages.joints_from_message(self._arm, message)) is not None:
                controller.take_joints(joints, time.monotonic())
                self._tool_pose.publish(self._arm.forward(joints))

        def on_result(message: DiagnosticStatus) -> None:
            result = messages.result_from_message(message)
            self.attempt("the move", controller.take_result, message.name, result)

        self._commands = ToolCommands(self, move_to, jog)
        self.listen(JointState, "joint_states", on_joints, qos.NEWEST)
        self.listen(DiagnosticStatus, "trajectory_result", on_result)
        self.every(JOG_PERIOD, self._commands.poll)

    def deactivate(self) -> None:
        if self._controller:
            self._controller.stop()

    def notices(self) -> Iterable[Notice]:
        return [
            *self._commands.notices(),
            *(self._controller.notices() if self._controller else []),
        ]

    def _set_speed_share(self, share: float) -> None:
        if self._controller:
            self._controller.speed_share = share

    def _send(self, label: str, trajectory: Trajectory) -> None:
        self._trajectories.publish(messages.message_from_trajectory(self._arm, label, trajectory))


def main() -> None:
    run_node(ArmNode)


if __name__ == "__main__":
    main()
