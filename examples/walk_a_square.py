"""Walks a square of 30 cm. Start `tarsus up mrowa`, or any legged robot, in another terminal."""

import math

import rclpy
from geometry_msgs.msg import Point, Pose, Quaternion
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

rclpy.init()
node = rclpy.create_node("square")
statuses: list[str] = []
latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
node.create_subscription(String, "status", lambda status: statuses.append(status.data), latched)
moves = node.create_publisher(Pose, "walk_to", 10)


def wait_until(status: str) -> None:
    while statuses[-1:] != [status] or not moves.get_subscription_count():
        rclpy.spin_once(node, timeout_sec=0.1)


wait_until("standing")
left_turn = Quaternion(w=math.cos(math.pi / 4), z=math.sin(math.pi / 4))
for _ in range(4):
    moves.publish(Pose(position=Point(x=0.3), orientation=left_turn))
print("walking the square")
wait_until("walking")
wait_until("standing")
print("back at the start")
