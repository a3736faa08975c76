"""The node as its users see it, on an emulator in another process."""

import math

import pytest
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from sensor_msgs.msg import BatteryState, JointState
from std_msgs.msg import Float64MultiArray, String

from descriptions.loader import load_robot
from support.processes import start_node
from support.ros_client import LATCHED
from support.servo_emulator import Emulator

pytestmark = pytest.mark.live
NODE, COMMANDS = "servo_hardware.ros.hardware_node", "position_controller/commands"
TARGET = Float64MultiArray(data=[0.2, -0.9, 2.2] * 6 + [0.0])


def start(ros, port, **parameters):
    return start_node(NODE, ros.namespace, robot="shellbot_base", ports=[port], **parameters)


def torque(emulator):
    return [servo["torque"] for servo in emulator.servos().values()]


def test_it_lives_through_faults_and_a_restart_and_sits_down_for_the_battery(ros):
    states, battery = (
        ros.collect(JointState, "joint_states", 1),
        ros.collect(BatteryState, "battery"),
    )
    failed, modes = ros.collect(String, "failed_joints", LATCHED), ros.collect(String, "mode")

    def arrive():
        states.clear()
        there = pytest.approx(list(TARGET.data), abs=0.01)
        ros.repeat_until(COMMANDS, TARGET, lambda: states and list(states[-1].position) == there)

    with Emulator("dynamixel", "--ids", "0-18", "--corrupt", 0.02) as emulator:
        with start(ros, emulator.port) as node:
            arrive()
            assert ros.wait_for(lambda: battery)[-1].voltage == pytest.approx(11.8)
            ros.publish(COMMANDS, Float64MultiArray(data=[math.nan] * 19))
            ros.wait_for_report("the target of leg1_coxa is not finite")

            emulator.do("dead 14")
            ros.wait_for(lambda: failed and failed[-1].data == "leg5_femur")
            ros.wait_for_report("servo 14 (leg5_femur) does not answer")
            emulator.do("revive 14")
            ros.wait_for(lambda: failed[-1].data == "")

            emulator.do("unplug")
            ros.wait_for_report("has vanished")
            emulator.do("plug")
            arrive()
            assert node.popen.poll() is None
            node.popen.kill()

        with start(ros, emulator.port) as node:
            ros.wait_for(lambda: all(torque(emulator)) and ros.node.count_publishers("mode") > 1)
            arrive()
            emulator.do("voltage 8.7")
            ros.wait_for(lambda: modes and modes[-1].data == "sit")
            ros.wait_for_report("the battery is empty")
            ros.wait_for(lambda: not any(torque(emulator)))
            health = BatteryState.POWER_SUPPLY_HEALTH_DEAD
            ros.wait_for(lambda: battery[-1].power_supply_health == health)
            assert node.interrupt() == 0
        assert max(servo["largest_step"] for servo in emulator.servos().values()) < 0.1


def test_the_lifecycle_gives_and_takes_torque_and_a_failed_configure_can_be_repeated(ros):
    def change(transition):
        request = ChangeState.Request(transition=Transition(id=transition))
        return ros.call(ChangeState, "hardware/change_state", request).success

    with (
        Emulator("dynamixel", "--ids", "0-18", "--dead", 14) as emulator,
        start(ros, emulator.port, autostart=False),
    ):
        assert not change(Transition.TRANSITION_CONFIGURE)
        ros.wait_for_report("servo 14 (leg5_femur) does not answer")
        emulator.do("revive 14")
        assert change(Transition.TRANSITION_CONFIGURE)
        assert not any(torque(emulator))
        assert change(Transition.TRANSITION_ACTIVATE)
        ros.wait_for(lambda: all(torque(emulator)))
        assert change(Transition.TRANSITION_DEACTIVATE)
        ros.wait_for(lambda: not any(torque(emulator)))


def test_commands_come_in_the_order_of_the_joints_parameter(ros):
    states = ros.collect(JointState, "joint_states", 1)
    names, there = load_robot("shellbot_base").joint_names, list(TARGET.data)
    rotated = Float64MultiArray(data=[*there[1:], there[0]])
    with (
        Emulator("dynamixel", "--ids", "0-18") as emulator,
        start(ros, emulator.port, joints=[*names[1:], names[0]]) as node,
    ):
        ros.repeat_until(
            COMMANDS,
            rotated,
            lambda: states and list(states[-1].position) == pytest.approx(there, abs=0.01),
        )
        ros.publish(COMMANDS, Float64MultiArray(data=[0.0]))
        ros.wait_for_report("a command needs 19 joint targets, not 1")
        node.popen.kill()
