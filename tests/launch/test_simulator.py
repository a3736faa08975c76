"""A hexapod walks in the simulator, on the simulator's clock, with the viewer beside it."""

import unittest

import launch_testing
from launch_testing.asserts import assertExitCodes
from lifecycle_msgs.srv import GetState
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock

from descriptions.loader import load_robot
from support.launching import RobotTest, include_robot


def generate_test_description():
    return include_robot(robot="mrowa", viewer="true", use_sim_time="true")


class Walking(RobotTest):
    def test_every_lifecycle_node_becomes_active(self):
        for node in "simulator", "walker", "viewer":

            def state(node=node):
                return self.ros.call(GetState, f"{node}/get_state", GetState.Request())

            self.ros.wait_for(lambda: state().current_state.label == "active", node)

    def test_every_node_runs_on_the_simulators_clock(self):
        request = GetParameters.Request(names=["use_sim_time"])
        for node in "simulator", "walker", "viewer", "robot_state_publisher":
            (value,) = self.ros.call(GetParameters, f"{node}/get_parameters", request).values
            self.assertTrue(value.bool_value, node)
        ticks = self.ros.collect(Clock, "/clock", qos_profile_sensor_data)
        poses = self.ros.collect(Odometry, "odom")
        self.ros.wait_for(
            lambda: poses and any(tick.clock == poses[-1].header.stamp for tick in ticks),
            "the walker to stamp with a time from /clock",
        )

    def test_it_walks(self):
        self.wait_for_status("standing")
        self.drive(0.15, "ground_truth")

    def test_every_link_hangs_from_odom(self):
        self.wait_for_frames("odom", load_robot("mrowa").tree.links)


@launch_testing.post_shutdown_test()
class Afterwards(unittest.TestCase):
    def test_all_exit_cleanly(self, proc_info):
        assertExitCodes(proc_info)

    def test_it_sat_down_first(self, proc_output):
        launch_testing.asserts.assertInStderr(proc_output, "status sitting", "walker_node")
