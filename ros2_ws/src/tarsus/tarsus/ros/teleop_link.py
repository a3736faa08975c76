"""The ROS side of `tarsus teleop`. It is a plain node, which lives as long as the command."""

import os
from contextlib import suppress

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Pose
from rclpy.exceptions import InvalidNamespaceException
from rclpy.qos import qos_profile_sensor_data
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace
from std_msgs.msg import Bool, String

from motion_core.errors import InputError
from node_core import qos
from node_core.inbox import Inbox
from node_core.operator_topics import OperatorTopics
from node_core.velocity import VelocityPublisher
from tarsus.teleop.keyboard import Keyboard
from web_viewer.abilities import Abilities
from web_viewer.pilot import Velocity
from web_viewer.reports import Reports
from web_viewer.situation import NO_CONTROLLER

TOPICS = {"estop": Bool, "mode": String, "gait": String, "body_pose": Pose, "shell_pose": Pose}


class TeleopLink(OperatorTopics):
    def __init__(self, namespace: str) -> None:
        namespace = "/" + namespace.strip("/")
        try:
            validate_namespace(namespace)
        except (InvalidNamespaceException, ValueError, TypeError) as error:
            raise InputError(
                f"{namespace!r} is no ROS namespace; give the one that `tarsus up` was given"
            ) from error
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node(
            f"teleop_{os.getpid()}", namespace=namespace, start_parameter_services=False
        )
        self._node = node
        self._velocity = VelocityPublisher(node)
        super().__init__(
            {name: node.create_publisher(kind, name, qos.EVENTS) for name, kind in TOPICS.items()}
        )
        # The node is never spun, so its subscriptions are read as inboxes.
        self._status, self._info, self._diagnostics = (
            Inbox(node.create_subscription(kind, topic, lambda message: None, profile))
            for kind, topic, profile in [
                (String, "status", qos.LATCHED),
                (String, "walker_info", qos.LATCHED),
                (DiagnosticArray, "/diagnostics", qos_profile_sensor_data),
            ]
        )
        self._latest_status = NO_CONTROLLER
        self.reports = Reports(node.get_namespace())

    def close(self) -> None:
        self._node.destroy_node()
        rclpy.try_shutdown()

    def update(self, keyboard: Keyboard, now: float) -> None:
        """Tell the keyboard what the robot has said."""
        self._velocity.match_subscribers()
        if message := self._status.take():
            self._latest_status = message.data
        if message := self._info.take():
            with suppress(InputError):
                keyboard.abilities = Abilities.from_json(message.data)
        while array := self._diagnostics.take():
            for status in array.status:
                self.reports.add(status.name, ord(status.level), status.message, now)
        # `status` is latched, so its last word would outlive a walker that has died.
        keyboard.status = self._latest_status if self._velocity.is_heard else NO_CONTROLLER

    def send_velocity(self, velocity: Velocity) -> None:
        self._velocity.publish(*velocity)
