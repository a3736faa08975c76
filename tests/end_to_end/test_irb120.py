"""`tarsus up irb120`, as a default install has it: with the emulator, and without control_msgs."""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Twist, Vector3
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from support.processes import start_tarsus
from support.ros_client import LATCHED, RosClient

pytestmark = pytest.mark.live
DOWN = Quaternion(w=0.0, y=1.0)
PROGRAM = """format: 1
targets:
  above: {position: [0.35, 0.05, 0.4], quat: [0, 0, 1, 0]}
steps:
  - {move_joint: above, speed: 1}
  - {move_linear: above, offset: [0, 0, -0.02]}
  - gripper: close
  - wait: %s
  - gripper: open
"""


@pytest.fixture(scope="module")
def arm():
    with ExitStack() as stack:
        ros = stack.enter_context(RosClient())
        up = start_tarsus("up", "irb120", "--no-viewer", "--namespace", ros.namespace)
        stack.enter_context(up)
        poses, statuses = (
            ros.collect(PoseStamped, "tool_pose"),
            ros.collect(String, "status", LATCHED),
        )

        def tool():
            position = poses[-1].pose.position
            return position.x, position.y, position.z

        def wait_for_status(status):
            ros.wait_for(lambda: statuses and statuses[-1].data == status, status)

        def wait_for_reports(count):
            heard = len(poses)
            ros.wait_for(lambda: len(poses) >= heard + count, "tool_pose")

        wait_for_reports(1)
        wait_for_status("idle")
        yield SimpleNamespace(
            ros=ros, tool=tool, wait_for_status=wait_for_status, wait_for_reports=wait_for_reports
        )
        assert up.interrupt() == 0 and "Traceback" not in up.output


def test_pose_command_moves_the_tool_and_one_out_of_reach_is_refused(arm):
    arm.ros.publish("pose_command", Pose(position=Point(x=0.35, z=0.45), orientation=DOWN))
    arm.ros.wait_for(lambda: arm.tool() == pytest.approx((0.35, 0, 0.45), abs=1e-5), "the tool")
    arm.ros.publish("pose_command", Pose(position=Point(x=3.0), orientation=DOWN))
    arm.ros.wait_for_report("pose_command refused: the pose is out of reach")
    arm.wait_for_status("idle")


def test_jog_is_capped_and_silence_stops_it(arm):
    x, y, z = arm.tool()
    arm.ros.repeat_until("jog", Twist(linear=Vector3(y=-5.0)), lambda: arm.tool()[1] < y - 0.05)
    arm.ros.wait_for_report("scaled down")
    arm.wait_for_status("idle")
    arm.wait_for_reports(3)
    assert arm.tool() == pytest.approx((x, y - 0.17, z), abs=0.12)
    assert arm.tool()[::2] == pytest.approx((x, z), abs=0.005)


def run_program(arm, folder, wait):
    (folder / "grip.yaml").write_text(PROGRAM % wait)
    return start_tarsus("arm", "run", folder / "grip.yaml", "--namespace", arm.ros.namespace)


def test_a_program_runs_through_the_bridge_and_works_the_gripper(arm, tmp_path):
    grips = arm.ros.collect(Bool, "gripper")
    with run_program(arm, tmp_path, wait=0.1) as run:
        arm.ros.wait_for(lambda: grips, "the gripper to close")
        arm.wait_for_reports(1)
        assert arm.tool() == pytest.approx((0.35, 0.05, 0.38), abs=1e-4)
        assert run.wait() == 0
    arm.ros.wait_for(lambda: len(grips) == 2, "the gripper to open")
    assert [grip.data for grip in grips] == [True, False]


def test_stop_motion_ends_a_program_even_in_a_wait(arm, tmp_path):
    with run_program(arm, tmp_path, wait=100) as run:
        run.wait_for_output("wait 100 s")
        assert arm.ros.call(Trigger, "stop_motion", Trigger.Request()).success
        assert run.wait() == 1 and "line 8: stopped by stop_motion" in run.output
        assert "open the gripper" not in run.output


def test_ctrl_c_stops_a_program_that_runs_through_the_bridge(arm, tmp_path):
    with run_program(arm, tmp_path, wait=100) as run:
        run.wait_for_output("wait 100 s")
        arm.wait_for_status("moving")
        assert run.interrupt() == 130
    arm.wait_for_status("idle")


def test_the_emulators_faults_are_parameters(arm):
    for pressed, status in (True, "stopped"), (False, "idle"):
        request = SetParameters.Request(
            parameters=[Parameter("estop", value=pressed).to_parameter_msg()]
        )
        arm.ros.call(SetParameters, "irc5_emulator/set_parameters", request)
        arm.wait_for_status(status)
