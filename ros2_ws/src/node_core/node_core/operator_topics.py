"""The requests that both the viewer and the keyboard send to a controller."""

from collections.abc import Mapping

from rclpy.publisher import Publisher
from std_msgs.msg import Bool, String

from motion_core.transform import Transform
from node_core.conversions import pose_from_transform


class OperatorTopics:
    def __init__(self, publishers: Mapping[str, Publisher]) -> None:
        self._publishers = publishers

    def send_estop(self, stop: bool) -> None:
        self._publishers["estop"].publish(Bool(data=stop))

    def send_name(self, topic: str, name: str) -> None:
        self._publishers[topic].publish(String(data=name))

    def send_pose(self, topic: str, pose: Transform) -> None:
        self._publishers[topic].publish(pose_from_transform(pose))
