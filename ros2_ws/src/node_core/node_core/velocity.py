"""Publishes `cmd_vel` in the form that the controller takes."""

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from node_core import qos

TOPIC = "cmd_vel"


class VelocityPublisher:
    """A Twist, or a TwistStamped for a controller with `use_stamped_vel`."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self.kind: type = Twist
        self._publisher = node.create_publisher(Twist, TOPIC, qos.STREAM)

    @property
    def is_heard(self) -> bool:
        return bool(self._publisher.get_subscription_count())

    def match_subscribers(self) -> None:
        """Call it about once a second."""
        subscribers = self._node.get_subscriptions_info_by_topic(self._publisher.topic_name)
        kinds = {subscriber.topic_type.rpartition("/")[2] for subscriber in subscribers}
        if kinds and self.kind.__name__ not in kinds:
            self.close()
            self.kind = TwistStamped if "TwistStamped" in kinds else Twist
            self._publisher = self._node.create_publisher(self.kind, TOPIC, qos.STREAM)

    def publish(self, vx: float, vy: float, wz: float) -> None:
        message = twist = Twist()
        twist.linear.x, twist.linear.y, twist.angular.z = float(vx), float(vy), float(wz)
        if self.kind is TwistStamped:
            message = TwistStamped(twist=twist)
            message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)

    def close(self) -> None:
        self._node.destroy_publisher(self._publisher)
