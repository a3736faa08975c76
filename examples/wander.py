"""Walks the spider around by its lidar. Start `tarsus up spider --world room`, then this."""

from contextlib import suppress

import numpy as np
import rclpy
from geometry_msgs.msg import Twist
from rclpy.executors import ExternalShutdownException
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan

SPEED, TURN_RATE = 0.03, 0.15
HALF_WIDTH, LOOK_AHEAD = 0.3, 0.45  # of the lane that must be free; the legs reach 0.2 m out


def steer(scan: LaserScan) -> Twist:
    """Go ahead while the lane is free. If not, turn left, always left, so no corner traps it."""
    ranges = np.clip(scan.ranges, scan.range_min, scan.range_max)
    angles = scan.angle_min + scan.angle_increment * np.arange(len(ranges))
    ahead, aside = ranges * np.cos(angles), ranges * np.sin(angles)
    blocked = ((ahead > 0.1) & (ahead < LOOK_AHEAD) & (abs(aside) < HALF_WIDTH)).any()
    twist = Twist()
    twist.linear.x, twist.angular.z = (0.0, TURN_RATE) if blocked else (SPEED, 0.0)
    return twist


if __name__ == "__main__":
    rclpy.init()
    node = rclpy.create_node("wander")
    cmd_vel = node.create_publisher(Twist, "cmd_vel", 1)
    node.create_subscription(
        LaserScan, "scan", lambda scan: cmd_vel.publish(steer(scan)), qos_profile_sensor_data
    )
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)  # when this ends, the silence stops the robot
