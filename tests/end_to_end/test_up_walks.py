"""`tarsus up` in processes of its own, driven over DDS as any ROS 2 client would."""

import math
import os
import signal
import socket
from pathlib import Path

import pytest
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Twist, Vector3
from nav_msgs.msg import Odometry
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool, String

from support.processes import start_tarsus
from support.ros_client import LATCHED

pytestmark = pytest.mark.live


def children(process):
    """By their command lines."""
    pid = process.popen.pid
    pids = map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return {Path(f"/proc/{child}/cmdline").read_text(): child for child in pids}


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()[0] != "Z"
    except OSError:
        return False


def test_a_client_walks_the_robot_and_ctrl_c_sits_it_down(ros):
    status = ros.collect(String, "status", LATCHED)
    truth = ros.collect(Odometry, "ground_truth", 1)
    odom = ros.collect(Odometry, "odom", 1)
    maps = ros.collect(PointCloud2, "height_map", 1)

    def reach(wanted):
        ros.wait_for(lambda: status and status[-1].data == wanted, f"the status {wanted}")

    def place():
        truth.clear()
        return ros.wait_for(lambda: truth[1:])[-1].pose.pose.position

    with start_tarsus("up", "mrowa", "--no-viewer", "--namespace", ros.namespace) as up:
        reach("standing")
        up.wait_for_output("status rising")
        descriptions = ros.collect(String, "robot_description", LATCHED)
        assert "<robot" in ros.wait_for(lambda: descriptions)[0].data
        standing_height = place().z

        forward = Twist(linear=Vector3(x=0.08))
        ros.repeat_until("cmd_vel", forward, lambda: truth[-1].pose.pose.position.x > 0.1)
        reach("standing")  # by silence alone

        start = place()
        ros.publish("walk_to", Pose(position=Point(y=0.1)))
        reach("walking")
        reach("standing")
        assert (place().x - start.x, place().y - start.y) == pytest.approx((0, 0.1), abs=0.02)

        ros.publish("goal_pose", PoseStamped(pose=Pose(position=Point(x=0.05))))
        reach("walking")
        reach("standing")
        assert (place().x, place().y) == pytest.approx((0.05, 0), abs=0.02)
        assert odom[-1].pose.pose.position.x == pytest.approx(0.05, abs=0.01)
        assert odom[-1].header.frame_id == f"{ros.namespace}/odom"
        assert maps[-1].width > 12

        start = place()
        no_rotation = Pose(orientation=Quaternion(w=0.0))
        for topic, message, reason in [
            ("cmd_vel", Twist(linear=Vector3(x=math.nan)), "not finite"),
            ("walk_to", Pose(position=Point(x=math.inf)), "not finite"),
            ("body_pose", no_rotation, "set w to 1"),
            ("goal_pose", PoseStamped(pose=no_rotation), "set w to 1"),
            ("shell_pose", Pose(), "no shells"),
            ("mode", String(data="fly"), "stand, sit"),
            ("gait", String(data="gallop"), "tripod, ripple"),
        ]:
            ros.repeat_until(
                topic,
                message,
                lambda topic=topic, reason=reason: any(
                    reason in report.partition(f"{topic} refused")[2] for report in ros.reports()
                ),
                f"the refusal on {topic}",
            )
        assert (place().x, place().y) == pytest.approx((start.x, start.y), abs=0.002)

        ros.publish("estop", Bool(data=True))
        reach("stopped")
        ros.publish("estop", Bool(data=False))
        reach("standing")

        nodes = children(up).values()
        up.popen.send_signal(signal.SIGINT)
        ros.wait_for(lambda: truth[-1].pose.pose.position.z < standing_height / 2, "it to sit")
        assert up.wait() == 0
        assert not any(map(is_alive, nodes))
        assert "Traceback" not in up.output


def test_up_says_which_node_died_and_ends_the_others(ros):
    words = "up", "spider", "--hardware", "mock", "--no-viewer", "--namespace", ros.namespace
    with start_tarsus(*words) as up:
        up.wait_for_output("status standing")
        nodes = children(up)
        os.kill(next(pid for line, pid in nodes.items() if "mock_node" in line), signal.SIGKILL)
        assert up.wait() == 1
        assert "mock died of SIGKILL" in up.output
        assert not any(map(is_alive, nodes.values()))


def test_killing_up_itself_leaves_no_node_behind(ros):
    words = "up", "spider", "--hardware", "mock", "--no-viewer", "--namespace", ros.namespace
    with start_tarsus(*words) as up:
        up.wait_for_output("status rising")
        nodes = children(up).values()
        up.popen.kill()
        ros.wait_for(lambda: not any(map(is_alive, nodes)), "the nodes to end")


def test_a_viewer_port_in_use_is_named(ros):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        words = "up", "mrowa", "--only", "viewer", "--viewer-port", port
        with start_tarsus(*words, "--namespace", ros.namespace) as up:
            assert up.wait() == 2
    assert str(port) in up.output
    assert "Traceback" not in up.output
