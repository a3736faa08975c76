"""The simulator and the mock, over DDS."""

import math
import signal

import numpy as np
import pytest
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState, LaserScan
from std_msgs.msg import Float64MultiArray, UInt8MultiArray
from visualization_msgs.msg import Marker, MarkerArray

from descriptions.loader import load_robot
from legged_core.stance import plan_stance
from mujoco_sim.ros.world_markers import world_markers
from mujoco_sim.worlds import make_world
from support.processes import start_node
from support.ros_client import LATCHED, RosClient

COMMANDS = "position_controller/commands"
SIMULATOR = "mujoco_sim.ros.simulator_node"


def seconds(message):
    return message.header.stamp.sec + 1e-9 * message.header.stamp.nanosec


def wait_simulated(client, messages, span):
    """Wait until `span` seconds have been stamped after now."""
    messages.clear()
    client.wait_for(lambda: messages and seconds(messages[-1]) > seconds(messages[0]) + span)


@pytest.fixture(scope="module")
def spider():
    with (
        RosClient() as client,
        start_node(SIMULATOR, client.namespace, robot="spider", world="room", use_sim_time=True),
    ):
        client.states = client.collect(JointState, "joint_states")
        client.wait_for(lambda: client.states)
        yield client


def test_the_terrain_marker_is_the_true_ground_facing_up():
    world = make_world("rough:0.05")
    floor, surface = world_markers(world, "odom").markers
    assert floor.pose.position.z + floor.scale.z / 2 == pytest.approx(world.floor)
    assert surface.type == Marker.TRIANGLE_LIST
    corners = np.array([(p.x, p.y, p.z) for p in surface.points]).reshape(-1, 3, 3)[::37]
    for first, second, third in corners:
        x, y, z = (first + second + third) / 3
        assert z == pytest.approx(world.height(x, y))
        assert np.cross(second - first, third - first)[2] > 0


@pytest.mark.live
def test_it_publishes_its_sensors_its_world_and_the_clock(spider):
    imus, scans = spider.collect(Imu, "imu/data"), spider.collect(LaserScan, "scan")
    worlds, clocks = spider.collect(MarkerArray, "world", LATCHED), spider.collect(Clock, "/clock")
    spider.wait_for(lambda: imus and scans and worlds and clocks)
    robot = load_robot("spider")
    assert spider.states[-1].name == list(robot.joint_names)
    assert imus[-1].header.frame_id == f"{spider.namespace}/base_link"
    assert imus[-1].linear_acceleration.z == pytest.approx(9.81, abs=2.0)
    scan = scans[-1]
    assert scan.header.frame_id == f"{spider.namespace}/{robot.sensors.lidar.link}"
    assert scan.angle_max == pytest.approx(
        scan.angle_min + (len(scan.ranges) - 1) * scan.angle_increment
    )
    assert scan.ranges[0] + scan.ranges[len(scan.ranges) // 2] == pytest.approx(4.0, abs=0.05)
    assert len(worlds[0].markers) == 1 + 4 + 4  # the floor, the walls and the crates


@pytest.mark.live
def test_it_follows_commands_and_its_stamps_give_its_velocities(spider):
    stance = plan_stance(load_robot("spider"))
    truths = spider.collect(Odometry, "ground_truth")
    spider.wait_for(lambda: truths)
    sent = 0

    def rise():
        nonlocal sent
        sent += 1
        share = min(sent / 100, 1.0)
        angles = (1 - share) * np.array(stance.sitting) + share * np.array(stance.standing)
        spider.publish(COMMANDS, Float64MultiArray(data=angles.tolist()))
        wait_simulated(spider, spider.states, 0.001)
        return share == 1

    spider.wait_for(rise)
    wait_simulated(spider, spider.states, 0.7)  # no commands come, and it holds
    assert list(spider.states[-1].position) == pytest.approx(stance.standing, abs=0.1)
    heights = [truth.pose.pose.position.z for truth in truths]
    assert heights[-1] == pytest.approx(stance.body_height, abs=0.01)
    times = np.array([seconds(truth) for truth in truths])
    assert (np.diff(times) > 0).all()
    assert np.diff(times) / 0.0025 == pytest.approx(np.round(np.diff(times) / 0.0025), abs=0.01)
    assert max(truth.twist.twist.linear.z for truth in truths) > 0.005


@pytest.mark.live
@pytest.mark.parametrize(
    ("data", "reason"), [([math.nan] * 12, "not finite"), ([1.0] * 5, "has 5 values")]
)
def test_a_bad_command_is_refused_and_nothing_moves(spider, data, reason):
    wait_simulated(spider, spider.states, 0.1)
    before = list(spider.states[-1].position)
    message = Float64MultiArray(data=data)
    spider.repeat_until(COMMANDS, message, lambda: any(reason in r for r in spider.reports()))
    wait_simulated(spider, spider.states, 0.2)
    assert list(spider.states[-1].position) == pytest.approx(before, abs=0.01)


@pytest.mark.live
def test_it_starts_afresh_after_every_round_of_the_lifecycle(spider):
    sitting = plan_stance(load_robot("spider")).sitting
    for name in ["DEACTIVATE", "CLEANUP", "CONFIGURE", "ACTIVATE"] * 2:
        request = ChangeState.Request()
        request.transition.id = getattr(Transition, f"TRANSITION_{name}")
        assert spider.call(ChangeState, "simulator/change_state", request).success
    wait_simulated(spider, spider.states, 0.3)
    assert list(spider.states[-1].position) == pytest.approx(sitting, abs=0.1)


@pytest.mark.live
def test_after_ctrl_c_it_serves_until_the_commands_cease(ros):
    states = ros.collect(JointState, "joint_states")
    contacts = ros.collect(UInt8MultiArray, "foot_contacts")
    sitting = np.array(plan_stance(load_robot("mrowa")).sitting)
    command = Float64MultiArray(data=(sitting + np.eye(18)[0] * 0.3).tolist())
    with start_node(SIMULATOR, ros.namespace, robot="mrowa") as node:
        ros.wait_for(lambda: states and contacts)
        assert len(contacts[-1].data) == 6
        ros.repeat_until(COMMANDS, command, lambda: states[-1].position[0] > sitting[0] + 0.1)
        node.popen.send_signal(signal.SIGINT)
        then = seconds(states[-1])
        ros.repeat_until(COMMANDS, command, lambda: seconds(states[-1]) > then + 1.0, timeout=10)
        assert node.wait(10) == 0


@pytest.mark.live
@pytest.mark.parametrize("module", ["mujoco_sim.ros.mock_node", SIMULATOR])
def test_a_rover_stops_its_wheels_and_holds_its_arm_when_commands_stop(ros, module):
    robot = load_robot("rover")
    states = ros.collect(JointState, "joint_states")
    backwards = list(robot.joint_names[::-1])
    arm = [robot.held[name] + 0.1 for name in robot.joint_names[2:]]
    with start_node(module, ros.namespace, robot="rover", joints=backwards, use_sim_time=True):
        ros.wait_for(lambda: states)
        command = Float64MultiArray(data=[2.0, 2.0, *arm][::-1])
        ros.repeat_until(COMMANDS, command, lambda: states[-1].position[0] > 1.0)
        ros.wait_for(lambda: abs(states[-1].velocity[0]) < 0.01, "the wheels to stop")
        assert list(states[-1].position[2:]) == pytest.approx(arm, abs=0.05)
