"""The IRB 120, and ways to talk to an emulated IRC5 and to its bridge."""

from contextlib import contextmanager
from functools import cache

import numpy as np

from abb_bridge import simple_message as wire
from abb_bridge.arm import Arm
from abb_bridge.client import Connection
from abb_bridge.driver import Driver
from abb_bridge.emulator.server import HOST
from descriptions.loader import load_robot
from support.waiting import wait_until

JOINTS = [f"joint_{number}" for number in range(1, 7)]
PATIENT = 20.0  # a link timeout that a busy machine does not reach by itself


@cache
def irb120():
    return Arm.of(load_robot("irb120"))


def opw_robot():
    """py-opw-kinematics with the IRB 120's published parameters, in radians."""
    from py_opw_kinematics import KinematicModel, Robot

    lengths = {"a2": -0.07, "c1": 0.29, "c2": 0.27, "c3": 0.302, "c4": 0.072}
    return Robot(KinematicModel(**lengths, offsets=(0, 0, -np.pi / 2, 0, 0, 0)), degrees=False)


def turned(angle, joint=0):
    """Zeros, but for one joint."""
    return tuple(angle if index == joint else 0.0 for index in range(6))


def sequences(emulator):
    """The sequence number of each point that the emulator has received."""
    return [message.sequence for _, message in list(emulator.received)]


@contextmanager
def connected_driver(emulator, tolerances=None, timeout=PATIENT, **settings):
    """A driver whose opening STOP has arrived, and is no longer in `emulator.received`."""
    ports = emulator.motion_port, emulator.state_port
    with Driver(
        irb120(), Connection(HOST, *ports, timeout=timeout, **settings), tolerances
    ) as driver:
        driver.wait_until_connected(30)
        wait_until(lambda: sequences(emulator)[-1:] == [wire.STOP], "the first STOP")
        emulator.received.clear()
        yield driver


def trajectory_message(times, positions, names=JOINTS):
    from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

    message = JointTrajectory(joint_names=names)
    for seconds, row in zip(times, positions, strict=True):
        point = JointTrajectoryPoint(positions=[float(angle) for angle in row])
        point.time_from_start.sec, point.time_from_start.nanosec = divmod(
            round(seconds * 1e9), 10**9
        )
        message.points.append(point)
    return message


def start_bridge(emulator, namespace, **parameters):
    from support.processes import start_node

    ports = {"motion_port": emulator.motion_port, "state_port": emulator.state_port}
    settings = {"host": HOST, "link_timeout": PATIENT, **ports, **parameters}
    return start_node("abb_bridge.ros.bridge_node", namespace, **settings)
