"""Shellbot under `tarsus up`, in physics, driven over DDS."""

import pytest
from geometry_msgs.msg import Point, Pose, Twist, Vector3
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from support.processes import start_tarsus
from support.ros_client import LATCHED

pytestmark = pytest.mark.live


def test_it_poses_its_shells_folds_rolls_and_comes_to_rest_on_ctrl_c(ros):
    statuses = ros.collect(String, "status", LATCHED)
    joints, truths = (
        ros.collect(JointState, "joint_states", 1),
        ros.collect(Odometry, "ground_truth", 1),
    )

    def shoulder():
        return joints[-1].position[joints[-1].name.index("upper1_shoulder")]

    with start_tarsus("up", "shellbot", "--no-viewer", "--namespace", ros.namespace) as up:
        ros.wait_for(lambda: joints and truths and statuses and statuses[-1].data == "standing")
        lowered = shoulder()
        lifted = Pose(position=Point(z=0.04))
        ros.repeat_until("shell_pose", lifted, lambda: shoulder() > lowered + 0.4, "the lift")
        ros.repeat_until(
            "mode", String(data="shell"), lambda: statuses[-1].data == "shell", "the ball", 120.0
        )
        left = Twist(linear=Vector3(y=0.2))
        ros.repeat_until("cmd_vel", left, lambda: truths[-1].pose.pose.position.y > 0.3, "the roll")
        assert {"to_shell", "rolling"} <= {status.data for status in statuses}
        assert up.interrupt() == 0
        assert "status shell" in up.output.partition("stopping the robot")[2]
