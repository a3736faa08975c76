"""`tarsus up` on the emulated buses, as the guide has it."""

import pytest
from geometry_msgs.msg import Twist, Vector3
from std_msgs.msg import String

from support.processes import start_tarsus
from support.ros_client import LATCHED
from support.servo_emulator import Emulator

pytestmark = pytest.mark.live


@pytest.mark.parametrize(
    ("robot", "bus", "count", "coxa", "swing"),
    [("shellbot_base", "dynamixel", 19, 4, 0.08), ("spider", "maestro", 12, 0, 40)],  # rad, µs
)
def test_it_rises_walks_and_sits_down_before_torque_goes_off(ros, robot, bus, count, coxa, swing):
    statuses, goals = ros.collect(String, "status", LATCHED), []
    with (
        Emulator(bus) as emulator,
        start_tarsus(
            "up", robot, "--hardware", bus, "--port", emulator.port, "--no-viewer",
            "--namespace", ros.namespace,
        ) as up,
    ):  # fmt: skip
        ros.wait_for(lambda: statuses and statuses[-1].data == "standing")
        assert sum(servo["torque"] for servo in emulator.servos().values()) == count
        standing = emulator.servos()[coxa + 1]["position"]

        def strides():
            goals.append(emulator.servos()[coxa]["position"])
            return statuses[-1].data == "walking" and max(goals) - min(goals) > swing

        ros.repeat_until("cmd_vel", Twist(linear=Vector3(x=0.04)), strides)
        assert up.interrupt() == 0
        servos = emulator.servos()
    assert not any(servo["torque"] for servo in servos.values())
    assert abs(servos[coxa + 1]["position"] - standing) > 3 * swing  # the femur has folded up
