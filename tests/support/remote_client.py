"""A ROS client for another network namespace. It answers each line on stdin with one of JSON."""

import json
import select
import sys

import rclpy
from geometry_msgs.msg import Point, Pose
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String


def main():
    rclpy.init()
    node = rclpy.create_node("remote_client")
    statuses, poses = [], [Odometry()]
    node.create_subscription(Odometry, "odom", poses.append, 1)
    latched = QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_subscription(String, "status", lambda told: statuses.append(told.data), latched)
    walk_to = node.create_publisher(Pose, "walk_to", 10)
    while True:
        rclpy.spin_once(node, timeout_sec=0.02)
        if not select.select([sys.stdin], [], [], 0)[0]:
            continue
        if not (line := sys.stdin.readline()):
            return
        if line.strip():
            walk_to.publish(Pose(position=Point(x=float(line))))
        seen = {
            "statuses": statuses,
            "x": poses[-1].pose.pose.position.x,
            "topics": [name for name, _ in node.get_topic_names_and_types()],
            "is_heard": walk_to.get_subscription_count() > 0,
        }
        print(json.dumps(seen), flush=True)


if __name__ == "__main__":
    main()
