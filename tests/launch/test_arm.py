"""The IRB 120 follows a trajectory, as MoveIt would send it, on the IRC5 emulator."""

import unittest

import launch_testing
from builtin_interfaces.msg import Duration
from control_msgs.action import FollowJointTrajectory
from launch_testing.asserts import assertExitCodes
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from descriptions.loader import load_robot
from support.launching import RobotTest, include_robot

GOAL = [0.4, 0.2, -0.2, 0.3, 0.5, -0.6]


def generate_test_description():
    return include_robot(robot="irb120")


class Moving(RobotTest):
    def test_it_follows_a_trajectory(self):
        self.wait_for_status("idle")
        states = self.ros.collect(JointState, "joint_states", 1)
        start = self.ros.wait_for(lambda: states, "joint states")[-1]
        points = [
            JointTrajectoryPoint(positions=start.position),
            JointTrajectoryPoint(positions=GOAL, time_from_start=Duration(sec=2)),
        ]
        trajectory = JointTrajectory(joint_names=start.name, points=points)
        client = ActionClient(self.ros.node, FollowJointTrajectory, "follow_joint_trajectory")
        self.ros.wait_for(client.server_is_ready, "the action server")

        sent = client.send_goal_async(FollowJointTrajectory.Goal(trajectory=trajectory))
        self.ros.wait_for(sent.done, "the goal to be accepted")
        ended = sent.result().get_result_async()
        self.ros.wait_for(ended.done, "the result")

        result = ended.result().result
        self.assertEqual(result.error_code, result.SUCCESSFUL, result.error_string)
        self.ros.wait_for(
            lambda: all(abs(a - b) < 0.01 for a, b in zip(states[-1].position, GOAL, strict=True))
        )

    def test_every_link_hangs_from_the_base(self):
        tree = load_robot("irb120").tree
        self.wait_for_frames(tree.root, tree.links)


@launch_testing.post_shutdown_test()
class Afterwards(unittest.TestCase):
    def test_all_exit_cleanly(self, proc_info):
        assertExitCodes(proc_info)
