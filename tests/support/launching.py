"""What the tests in tests/launch share. It needs a full ROS 2."""

import unittest
from pathlib import Path

from ament_index_python import get_package_share_directory
from controller_manager_msgs.srv import ListHardwareComponents
from geometry_msgs.msg import Twist, Vector3
from launch.actions import IncludeLaunchDescription
from launch_testing.actions import ReadyToTest
from nav_msgs.msg import Odometry
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from launch import LaunchDescription
from support.ros_client import LATCHED, RosClient

ROBOT_LAUNCH = Path(get_package_share_directory("tarsus"), "launch", "robot.launch.py")
NAMESPACE = "lab/one"


def include(path, **arguments):
    included = IncludeLaunchDescription(str(path), launch_arguments=arguments.items())
    return LaunchDescription([included, ReadyToTest()])


def include_robot(**arguments):
    return include(ROBOT_LAUNCH, **{"namespace": NAMESPACE, "viewer": "false", **arguments})


class RobotTest(unittest.TestCase):
    namespace = NAMESPACE

    def setUp(self):
        self.ros = self.enterContext(RosClient(self.namespace))

    def wait_for_status(self, wanted):
        statuses = self.ros.collect(String, "status", LATCHED)
        self.ros.wait_for(lambda: statuses and statuses[-1].data == wanted, wanted, timeout=180)

    def hardware_components(self):
        """ros2_control 4.25 also lists a nameless one if its loop ran while a plugin loaded."""
        service = "controller_manager/list_hardware_components"
        answer = self.ros.call(ListHardwareComponents, service, ListHardwareComponents.Request())
        return [each for each in answer.component if each.name]

    def drive(self, metres, measured_on):
        """Send the robot ahead until an Odometry topic shows that distance."""
        poses = self.ros.collect(Odometry, measured_on, 1)
        start = self.ros.wait_for(lambda: poses, measured_on)[0].pose.pose.position.x
        self.ros.repeat_until(
            "cmd_vel",
            Twist(linear=Vector3(x=0.05)),
            lambda: poses[-1].pose.pose.position.x > start + metres,
            f"{metres} m on {measured_on}",
            timeout=180,
        )

    def wait_for_frames(self, top, links):
        """Until /tf and /tf_static lead from `top` to each of the links, inside the namespace."""
        topics = (
            self.ros.collect(TFMessage, "/tf"),
            self.ros.collect(TFMessage, "/tf_static", LATCHED),
        )
        parents = {}

        def root_of(frame):
            return root_of(parents[frame]) if frame in parents else frame

        def are_connected():
            for messages in topics:
                while messages:
                    for edge in messages.pop().transforms:
                        parents[edge.child_frame_id] = edge.header.frame_id
            return {root_of(f"{NAMESPACE}/{link}") for link in links} == {f"{NAMESPACE}/{top}"}

        self.ros.wait_for(are_connected, f"every link to hang from {top}")
