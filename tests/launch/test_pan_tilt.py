"""The plugin serves a user's own URDF, with no Tarsus robot and no walker."""

import atexit
import math
import os
import signal
import unittest
from pathlib import Path

import launch_testing
from controller_manager_msgs.srv import ListControllers, SetHardwareComponentState, SwitchController
from launch_testing.asserts import assertExitCodes
from lifecycle_msgs.msg import State
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray

from support.launching import RobotTest, include
from support.servo_emulator import Emulator
from support.waiting import children_of

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "pan_tilt" / "pan_tilt.launch.py"
CONTROLLERS = ["position_controller", "joint_state_broadcaster"]


def generate_test_description():
    emulator = Emulator("dynamixel", "--ids", "1-2")
    atexit.register(emulator.__exit__)
    emulator.do("turn 1 30")
    return include(EXAMPLE, port=emulator.port), {"emulator": emulator}


def is_near(values, expected):
    return all(abs(a - b) < 0.012 for a, b in zip(values, expected, strict=True))


class Head(RobotTest):
    namespace = ""

    def ask(self, kind, service, **fields):
        return self.ros.call(kind, f"controller_manager/{service}", kind.Request(**fields))

    def hardware_state(self):
        (head,) = self.hardware_components()
        return head.state.label

    def active_controllers(self):
        listed = self.ask(ListControllers, "list_controllers").controller
        return {each.name for each in listed if each.state == "active"}

    def enter(self, number):
        state = State(id=number)
        answer = self.ask(
            SetHardwareComponentState,
            "set_hardware_component_state",
            name="head",
            target_state=state,
        )
        self.assertTrue(answer.ok)

    def switch(self, **controllers):
        answer = self.ask(SwitchController, "switch_controller", strictness=1, **controllers)
        self.assertTrue(answer.ok)

    def test_its_whole_life(self, emulator, proc_info):
        def servos(field):
            return [servo[field] for servo in emulator.servos().values()]

        def move(targets, until):
            command = Float64MultiArray(data=targets)
            self.ros.repeat_until("position_controller/commands", command, until, str(targets))

        def wait_for_states(count):
            states.clear()
            self.ros.wait_for(lambda: len(states) > count, "joint states")
            positions = dict(zip(states[-1].name, states[-1].position, strict=True))
            return positions["pan"], positions["tilt"]

        states = self.ros.collect(JointState, "joint_states")
        self.assertTrue(is_near(wait_for_states(50), [math.radians(30), 0]))
        self.assertEqual(servos("torque"), [True, True])

        move([0.2, 9.0], until=lambda: is_near(servos("position"), [0.2, -0.5]))
        self.assertTrue(is_near(wait_for_states(50), [0.2, 0.5]))
        self.ros.publish("position_controller/commands", Float64MultiArray(data=[1.0, math.nan]))
        self.assertTrue(is_near(wait_for_states(50), [0.2, 0.5]))

        # A dead driver stops the controllers, and the servos hold.
        move([1.4, 0.5], until=lambda: servos("goal")[0] > 0.3)
        (manager,) = (event for event in proc_info if "ros2_control_node" in event.process_name)
        (driver,) = children_of(manager.pid)
        os.kill(driver, signal.SIGKILL)
        self.ros.wait_for(lambda: self.hardware_state() == "unconfigured", "the error")
        self.ros.wait_for(lambda: not self.active_controllers(), "the controllers to stop")
        self.assertEqual(servos("torque"), [True, True])

        # It starts again where it is, and the old command is forgotten.
        held = servos("goal")
        self.enter(State.PRIMARY_STATE_ACTIVE)
        self.switch(activate_controllers=CONTROLLERS)
        wait_for_states(50)
        self.assertTrue(is_near(servos("goal"), held))
        move([0.0, 0.0], until=lambda: is_near(servos("position"), [0, 0]))

        self.switch(deactivate_controllers=CONTROLLERS)
        self.enter(State.PRIMARY_STATE_INACTIVE)
        self.assertEqual(servos("torque"), [True, True])
        self.enter(State.PRIMARY_STATE_UNCONFIGURED)
        self.assertEqual((servos("torque"), children_of(manager.pid)), ([False, False], []))
        self.enter(State.PRIMARY_STATE_ACTIVE)
        self.ros.wait_for(lambda: all(servos("torque")), "torque")


@launch_testing.post_shutdown_test()
class Afterwards(unittest.TestCase):
    def test_all_exit_cleanly_and_torque_is_off(self, proc_info, emulator):
        assertExitCodes(proc_info)
        self.assertFalse(any(servo["torque"] for servo in emulator.servos().values()))
