"""Walker, controller_manager, the plugin, its driver, the wire and emulated servos."""

import atexit
import functools
import unittest

import launch_testing
from launch_testing.asserts import assertExitCodes
from std_msgs.msg import Float64MultiArray

from descriptions.loader import load_robot
from legged_core.stance import plan_stance
from servo_hardware.calibration_file import calibration_for
from support.launching import RobotTest, include_robot
from support.servo_emulator import Emulator
from support.waiting import children_of, is_running

DRIVERS = []


@launch_testing.parametrize("robot, bus", [("shellbot", "dynamixel"), ("spider", "maestro")])
def generate_test_description(robot, bus):
    emulator = Emulator(bus)
    atexit.register(emulator.__exit__)
    context = {"emulator": emulator, "description": load_robot(robot)}
    return include_robot(robot=robot, hardware=bus, port=emulator.port), context


@functools.cache
def wiring(description):
    return calibration_for(description).joints


def joint_angles(emulator, description):
    """Where the emulated shafts are, in the order of the robot's joints."""
    servos = emulator.servos()
    return [
        joint.angle_at_pulse(servos[joint.channel]["position"])
        if joint.id is None
        else joint.joint_angle(servos[joint.id]["position"])
        for joint in wiring(description)
    ]


def distance(one, other):
    return max(abs(a - b) for a, b in zip(one, other, strict=True))


class Walking(RobotTest):
    def test_it_rises_and_walks_through_the_plugin(self, description, emulator, proc_info):
        self.wait_for_status("standing")
        self.assertEqual(
            [(each.plugin_name, each.state.label) for each in self.hardware_components()],
            [("servo_ros2_control/ServoSystem", "active")],
        )
        (manager,) = (event for event in proc_info if "ros2_control_node" in event.process_name)
        DRIVERS[:] = children_of(manager.pid)

        commands = self.ros.collect(Float64MultiArray, "position_controller/commands", 1)
        self.ros.wait_for(
            lambda: (
                commands and distance(joint_angles(emulator, description), commands[-1].data) < 0.02
            ),
            "the shafts to be where the walker wants them",
        )
        self.assertGreater(distance(commands[-1].data, plan_stance(description).sitting), 0.1)
        shafts = []
        self.ros.node.create_timer(0.1, lambda: shafts.append(joint_angles(emulator, description)))
        self.drive(0.15, "odom")
        swings = {
            name: max(angles) - min(angles)
            for name, *angles in zip(description.joint_names, *shafts, strict=True)
        }
        for leg in description.legs:
            self.assertGreater(max(swings[name] for name in leg.joints), 0.1, leg.name)

        self.wait_for_frames("odom", description.tree.links)
        # Ctrl-C is to come in mid-stride.
        self.drive(0.01, "odom")


@launch_testing.post_shutdown_test()
class Afterwards(unittest.TestCase):
    def test_all_exit_cleanly(self, proc_info):
        assertExitCodes(proc_info)
        self.assertEqual([is_running(driver) for driver in DRIVERS], [False])

    def test_the_walker_sat_it_down_before_torque_went_off(
        self, description, emulator, proc_output
    ):
        launch_testing.asserts.assertInStderr(proc_output, "status sitting", "walker_node")
        sitting = plan_stance(description).sitting
        self.assertLess(distance(joint_angles(emulator, description), sitting), 0.05)
        self.assertFalse(any(servo["torque"] for servo in emulator.servos().values()))
