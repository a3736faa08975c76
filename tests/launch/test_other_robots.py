"""The rover, and a legged robot that is nothing but a user's URDF."""

import atexit
import tempfile
import unittest
from pathlib import Path

import launch_testing
from launch_testing.asserts import assertExitCodes

from descriptions.loader import load_robot
from support.launching import RobotTest, include_robot


@launch_testing.parametrize("name", ["rover", "my robot.urdf"])
def generate_test_description(name):
    robot = name
    if name.endswith(".urdf"):
        folder = tempfile.TemporaryDirectory()
        atexit.register(folder.cleanup)
        robot = str(Path(folder.name, name))
        Path(robot).write_text(load_robot("mrowa").urdf)
    return include_robot(robot=robot, world="room"), {"robot": robot}


class Driving(RobotTest):
    def test_it_drives_and_every_link_hangs_from_odom(self, robot):
        self.wait_for_status("idle" if robot == "rover" else "standing")
        self.drive(0.1, "ground_truth")
        self.wait_for_frames("odom", load_robot(robot).tree.links)


@launch_testing.post_shutdown_test()
class Afterwards(unittest.TestCase):
    def test_all_exit_cleanly(self, proc_info):
        assertExitCodes(proc_info)
