"""The micro-ROS node's own source, built against the rcl of the ROS wheels."""

import argparse
import math
import signal
import subprocess
import sys
import sysconfig
import time
from dataclasses import replace
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from rclpy.qos import qos_profile_sensor_data as BEST_EFFORT
from rclpy.serialization import serialize_message
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, String, UInt8MultiArray

from legged_core.stance import plan_stance
from motion_core.errors import InputError
from servo_hardware.calibration_file import calibration_for
from servo_hardware.mcu.header import XRCE_HEADERS, header_for, needed_mtu
from support.leg_bench import robot_named
from support.processes import Process, start_node
from support.ros_client import LATCHED
from tarsus.commands import firmware

FIRMWARE = Path(__file__).resolve().parents[2] / "firmware"
PREFIX = Path(sys.prefix)
MESSAGES = ["std_msgs", "sensor_msgs", "diagnostic_msgs"]


def build_node(name, folder):
    firmware.run(argparse.Namespace(robot=name, folder=folder, calibration=None))
    sources = [path for part in ("core", "node", "host") for path in FIRMWARE.glob(f"{part}/*.c")]
    libraries = ["rcl", "rmw", "rcutils", *(f"{m}__rosidl_typesupport_c" for m in MESSAGES), "m"]
    command = [
        *("gcc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-pthread", "-o", folder / "node"),
        *(f"-I{path}" for path in (FIRMWARE / "include", FIRMWARE / "node", folder)),
        *(f"-isystem{path}" for path in PREFIX.glob("include/*/") if (path / path.name).is_dir()),
        *(*sources, f"-L{PREFIX / 'lib'}", *(f"-l{library}" for library in libraries)),
        # The wheels' librcl pulls in the Python bindings of its messages, which it never calls.
        f"-L{sysconfig.get_config_var('LIBDIR')}",
        f"-Wl,--no-as-needed,-lpython{sysconfig.get_config_var('LDVERSION')}",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder / "node"


@pytest.mark.live
@pytest.mark.skipif(not (PREFIX / "include" / "rcl").is_dir(), reason="no ROS wheels")
def test_the_node_walks_with_the_real_walker_and_outlives_its_agent(ros, tmp_path):
    robot = robot_named("mrowa")
    stance = plan_stance(robot)
    states = ros.collect(JointState, "joint_states", BEST_EFFORT)
    contacts = ros.collect(UInt8MultiArray, "foot_contacts", BEST_EFFORT)
    health = ros.collect(DiagnosticArray, "/diagnostics", BEST_EFFORT)
    status = ros.collect(String, "status", LATCHED)

    def is_at(pose):
        return states and list(states[-1].position) == pytest.approx(pose, abs=0.03)

    def gap_to(pose):
        return math.dist(states[-1].position, pose)

    def walk():
        forward, start = Twist(), states[-1].position[0]
        forward.linear.x = 0.05
        ros.repeat_until("cmd_vel", forward, lambda: abs(states[-1].position[0] - start) > 0.04)

    def was_told(words):
        return any(words in each.message for array in health for each in array.status)

    with Process(build_node("mrowa", tmp_path), f"/{ros.namespace}") as node:
        ros.wait_for(lambda: is_at(stance.sitting), "the sitting pose")
        assert states[-1].name == list(robot.joint_names)
        assert states[-1].header.stamp.sec == pytest.approx(time.time(), abs=60)
        ros.wait_for(lambda: contacts and list(contacts[-1].data) == [0] * 6, "open switches")
        node.popen.send_signal(signal.SIGUSR2)
        ros.wait_for(lambda: list(contacts[-1].data) == [1] * 6, "closed switches")

        bad = Float64MultiArray(data=[0.5] * 17 + [math.nan])
        ros.repeat_until("position_controller/commands", bad, lambda: was_told("was refused"))
        assert is_at(stance.sitting)

        with start_node("tarsus.ros.walker_node", ros.namespace, joint_state_timeout=2.0):
            ros.wait_for(lambda: is_at(stance.standing), "the robot to rise")
            walk()

            node.popen.send_signal(signal.SIGUSR1)
            node.wait_for_output("agent disconnected\nagent waiting")
            status.clear()
            ros.wait_for(lambda: status and status[-1].data == "stopped", "the walker to stop")
            node.popen.send_signal(signal.SIGUSR1)
            node.wait_for_output("agent waiting\nagent available\nagent connected")
            returned_at = int(time.time())
            ros.wait_for(lambda: status[-1].data != "stopped", "the walker to go on")
            ros.wait_for(lambda: states[-1].header.stamp.sec >= returned_at, "new states")
            walk()
        # It sits with its feet wherever the last step has left them.
        ros.wait_for(lambda: gap_to(stance.sitting) < gap_to(stance.standing), "the robot to sit")
        assert node.interrupt() == 0


@pytest.mark.parametrize("name", ["mrowa", "spider", "shellbot_base", "shellbot"])
def test_the_size_of_joint_states_is_known_and_fits_the_mtu_up_to_19_joints(name):
    names = robot_named(name).joint_names
    message = JointState(name=names, position=[0.0] * len(names))
    size = len(serialize_message(message)) - 4  # micro-ROS sends no encapsulation header
    assert needed_mtu(names) == size + XRCE_HEADERS
    assert (needed_mtu(names) <= 512) == (len(names) <= 19)


def test_a_name_stays_text_in_the_header(tmp_path):
    name = 'żuk"); /* \\\n#error ??/'
    robot = robot_named("shellbot_base")
    (tmp_path / "robot.h").write_text(header_for(replace(robot, name=name), calibration_for(robot)))
    source = '#include <stdio.h>\n#include "robot.h"\nint main(){fputs(TARSUS_ROBOT_NAME, stdout);}'
    command = ["gcc", "-std=c11", f"-I{FIRMWARE / 'include'}", "-I.", "-xc", "-"]
    subprocess.run(command, input=source.encode(), cwd=tmp_path, check=True)
    assert subprocess.check_output(tmp_path / "a.out").decode() == name


def test_a_header_needs_all_channels_on_one_board():
    robot = robot_named("spider")
    calibration = calibration_for(robot)
    joints = replace(calibration.joints[0], board=1), *calibration.joints[1:]
    with pytest.raises(InputError, match="one board"):
        header_for(robot, replace(calibration, joints=joints))
