"""The topics on which the viewer commands the robot."""

from collections import deque
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Pose, PoseStamped, Twist
from rclpy.subscription import Subscription
from std_msgs.msg import Bool, String
from trajectory_msgs.msg import JointTrajectory

from motion_core.transform import Transform
from node_core import qos
from node_core.conversions import pose_from_transform
from node_core.managed_node import ManagedNode
from node_core.operator_topics import OperatorTopics
from node_core.velocity import VelocityPublisher
from web_viewer.pilot import CANCEL, Velocity

TOPICS: dict[str, dict[str, type]] = {
    "legged": {
        "goal_pose": PoseStamped,
        "body_pose": Pose,
        "shell_pose": Pose,
        "mode": String,
        "gait": String,
    },
    "arm": {"pose_command": Pose, "joint_path_command": JointTrajectory},
    "rover": {"pose_command": Pose},
}


class RosCommands(OperatorTopics):
    """Make it in `configure`."""

    def __init__(self, node: ManagedNode, kind: str) -> None:
        self._node, self._kind = node, kind
        topics = {"estop": Bool, **TOPICS[kind]}
        super().__init__(
            {topic: node.publisher(message, topic, qos.EVENTS) for topic, message in topics.items()}
        )
        self._velocity = None if kind == "arm" else VelocityPublisher(node)
        self._own_moves: deque[Any] = deque(maxlen=20)
        self._watches: list[Subscription] = []
        node.on_leaving(self._close)

    def send_velocity(self, velocity: Velocity) -> None:
        if self._velocity:
            self._velocity.publish(*velocity)
        elif velocity == CANCEL:  # an arm has no cmd_vel, and stops on an empty path
            self._publishers["joint_path_command"].publish(JointTrajectory())

    def send_goal(self, odom_from_goal: Transform) -> None:
        message = PoseStamped(pose=pose_from_transform(odom_from_goal))
        message.pose.position.z = 0.0
        message.header.frame_id = self._node.frame("odom")
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._send_move("goal_pose", message)

    def send_target(self, odom_from_tool: Transform) -> None:
        self._send_move("pose_command", pose_from_transform(odom_from_tool))

    def match_subscribers(self) -> None:
        if self._velocity and not self._watches:
            self._velocity.match_subscribers()

    def watch_others(self, taken_over: Callable[[], None]) -> None:
        """Call `taken_over` when another client replaces the viewer's move.

        These subscriptions last no longer than the move. A client that waits for a subscriber
        before its one message would otherwise take the viewer for the controller.
        """
        if self._watches:
            return

        def on_move(message: Any) -> None:
            if message not in self._own_moves:
                taken_over()

        def on_velocity(message: Any) -> None:
            if getattr(message, "twist", message) != Twist():
                taken_over()

        topic = "goal_pose" if self._kind == "legged" else "pose_command"
        watches = [(TOPICS[self._kind][topic], topic, on_move)]
        if self._kind != "legged":
            watches.append((Twist, "jog", on_velocity))
        if self._velocity:
            watches.append((self._velocity.kind, "cmd_vel", on_velocity))
        self._watches = [self._node.create_subscription(*watch, qos.NEWEST) for watch in watches]

    def stop_watching(self) -> None:
        while self._watches:
            self._node.destroy_subscription(self._watches.pop())

    def _send_move(self, topic: str, message: Any) -> None:
        self._own_moves.append(message)
        self._publishers[topic].publish(message)

    def _close(self) -> None:
        self.stop_watching()
        if self._velocity:
            self._velocity.close()
