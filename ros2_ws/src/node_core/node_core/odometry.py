"""Publishes a moving frame as nav_msgs/Odometry, and on /tf where tf2_msgs is installed."""

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry

from motion_core.rotations import Quaternion
from motion_core.transform import Point
from node_core import qos
from node_core.managed_node import ManagedNode

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None


class OdometryPublisher:
    """Make it in `configure`. Frame names get the node's namespace in front."""

    def __init__(
        self, node: ManagedNode, topic: str, parent: str, child: str, *, on_tf: bool
    ) -> None:
        self._clock = node.get_clock()
        self._publisher = node.publisher(Odometry, topic)
        self._message = Odometry(child_frame_id=node.frame(child))
        self._message.header.frame_id = node.frame(parent)
        self._tf = None
        if on_tf and TFMessage is None:
            node.get_logger().info(f"tf2_msgs is not installed, so {topic} is not on /tf")
        elif on_tf:
            self._tf = node.publisher(TFMessage, "/tf", qos.EVENTS)

    def publish(
        self,
        position: Point,
        orientation: Quaternion,
        linear: Point,
        angular: Point,
        stamp: object | None = None,
    ) -> None:
        """The pose is in the parent frame, and the velocities are in the child's."""
        message = self._message
        message.header.stamp = stamp or self._clock.now().to_msg()
        pose, twist = message.pose.pose, message.twist.twist
        turn = pose.orientation
        pose.position.x, pose.position.y, pose.position.z = map(float, position)
        turn.w, turn.x, turn.y, turn.z = map(float, orientation)
        twist.linear.x, twist.linear.y, twist.linear.z = map(float, linear)
        twist.angular.x, twist.angular.y, twist.angular.z = map(float, angular)
        self._publisher.publish(message)
        if self._tf is not None:
            stamped = TransformStamped(header=message.header, child_frame_id=message.child_frame_id)
            shift = stamped.transform.translation
            shift.x, shift.y, shift.z = map(float, position)
            stamped.transform.rotation = turn
            self._tf.publish(TFMessage(transforms=[stamped]))
