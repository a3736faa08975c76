"""Three robots in three namespaces, each in a simulator of its own."""

import math
from contextlib import ExitStack

import pytest
from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String

from descriptions.loader import load_robot
from support.interfaces import environment_with
from support.processes import start_tarsus
from support.ros_client import LATCHED, RosClient

pytestmark = pytest.mark.live

ROBOTS = {"ahead": "spider", "left": "shellbot_base", "around": "mrowa"}
COMMANDS = {
    "ahead": Twist(linear=Vector3(x=0.05)),
    "left": Twist(linear=Vector3(y=0.05)),
    "around": Twist(angular=Vector3(z=0.3)),
}
COMMON_TOPICS = {"/diagnostics", "/parameter_events", "/rosout", "/tf", "/tf_static"}


def pose(truths):
    position, turn = truths[-1].pose.pose.position, truths[-1].pose.pose.orientation
    return position.x, position.y, 2 * math.atan2(turn.z, turn.w)


def test_three_robots_walk_three_ways_with_no_crosstalk():
    environment = environment_with("tf2_msgs")
    from tf2_msgs.msg import TFMessage

    with ExitStack() as running:
        ros = running.enter_context(RosClient(namespace=""))
        fleet = [
            running.enter_context(
                start_tarsus("up", robot, "--namespace", name, "--no-viewer", env=environment)
            )
            for name, robot in ROBOTS.items()
        ]
        statuses = {name: ros.collect(String, f"{name}/status", LATCHED) for name in ROBOTS}

        def all_are(status, *names):
            return all(statuses[name] and statuses[name][-1].data == status for name in names)

        ros.wait_for(lambda: all_are("standing", *ROBOTS), "all to stand", timeout=120)
        truths = {name: ros.collect(Odometry, f"{name}/ground_truth", 1) for name in ROBOTS}
        joints = {name: ros.collect(JointState, f"{name}/joint_states", 1) for name in ROBOTS}
        transforms = ros.collect(TFMessage, "/tf")
        ros.wait_for(lambda: all(truths.values()), "the simulators' truth")
        publishers = {
            name: ros.node.create_publisher(Twist, f"{name}/cmd_vel", 1) for name in ROBOTS
        }
        ros.node.create_timer(
            0.1, lambda: [publishers[name].publish(COMMANDS[name]) for name in ROBOTS]
        )
        ros.wait_for(lambda: all_are("walking", *ROBOTS), "all to walk at once")

        # Where each one is when it has got far enough in its own direction.
        arrived = {}

        def have_arrived():
            for axis, (name, far) in enumerate(zip(ROBOTS, (0.12, 0.12, 0.6), strict=True)):
                if pose(truths[name])[axis] > far:
                    arrived.setdefault(name, pose(truths[name]))
            return len(arrived) == len(ROBOTS)

        ros.wait_for(have_arrived, "all to get somewhere", timeout=120)
        for name, across in ("ahead", 1), ("left", 0):
            assert abs(arrived[name][across]) < 0.05
            assert abs(arrived[name][2]) < 0.2
        assert math.hypot(*arrived["around"][:2]) < 0.05

        ros.publish("left/estop", Bool(data=True))
        ros.wait_for(
            lambda: all_are("stopped", "left") and all_are("walking", "ahead", "around"),
            "one to stop and two to go on",
        )

        for name, robot in ROBOTS.items():
            assert {tuple(state.name) for state in joints[name]} == {load_robot(robot).joint_names}
            assert ros.node.count_publishers(f"/{name}/position_controller/commands") == 1
        topics = {topic for topic, _ in ros.node.get_topic_names_and_types()} - COMMON_TOPICS
        assert {topic.split("/")[1] for topic in topics} == set(ROBOTS)
        edges = {(t.header.frame_id, t.child_frame_id) for m in transforms for t in m.transforms}
        assert edges == {(f"{name}/odom", f"{name}/base_link") for name in ROBOTS}

        for robot in fleet:
            robot.popen.terminate()
        assert [robot.wait() for robot in fleet] == [0, 0, 0]
