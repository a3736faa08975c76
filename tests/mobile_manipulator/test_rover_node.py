"""The node, on the mock hardware. The tests share one rover, and leave it idle."""

import math

import pytest
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion, Twist, Vector3
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs.msg import Odometry
from std_msgs.msg import Bool, Float64MultiArray, String
from std_srvs.srv import Trigger

from support.processes import start_node
from support.ros_client import LATCHED, RosClient

pytestmark = pytest.mark.live


class Rover(RosClient):
    def __init__(self):
        super().__init__()
        self.statuses = self.collect(String, "status", LATCHED)
        self.tools = self.collect(PoseStamped, "tool_pose", 1)
        self.odometry = self.collect(Odometry, "odom", 1)
        self.commands = self.collect(Float64MultiArray, "position_controller/commands", 1)

    @property
    def tip(self):
        position = self.tools[-1].pose.position
        return position.x, position.y, position.z

    @property
    def wheels(self):
        return list(self.commands[-1].data[:2])

    def wait_until_at_rest(self):
        """Topics may overtake each other, so the status alone could be an old one."""
        self.wait_for(lambda: self.is_("idle") and self.wheels == [0, 0], "it to come to rest")
        self.let_ticks_pass(5)

    def is_(self, status):
        return bool(self.statuses) and self.statuses[-1].data == status

    def wait_until(self, status):
        self.wait_for(lambda: self.is_(status), f"the status {status}")
        if status != "disconnected":
            self.let_ticks_pass(5)

    def let_ticks_pass(self, count):
        enough = len(self.tools) + count
        self.wait_for(lambda: len(self.tools) > enough and self.commands and self.odometry)

    def reach(self, x, y, z):
        no_rotation = Quaternion(w=0.0)  # the rover uses the position alone
        self.publish("pose_command", Pose(position=Point(x=x, y=y, z=z), orientation=no_rotation))

    def set_off(self):
        """On a move that outlasts every deadline."""
        self.reach(self.tip[0] + 40.0, 0.0, 0.3)
        self.wait_for(lambda: self.is_("moving") and min(self.wheels) > 1, "it to set off")

    def change_state(self, node, transition):
        request = ChangeState.Request(transition=Transition(id=transition))
        assert self.call(ChangeState, f"{node}/change_state", request).success


@pytest.fixture(scope="module")
def rover():
    with (
        Rover() as client,
        start_node("mujoco_sim.ros.mock_node", client.namespace, robot="rover"),
        start_node(
            "mobile_manipulator.ros.rover_node", client.namespace, joint_state_timeout=2.0
        ) as node,
    ):
        client.wait_until("idle")
        yield client
        assert node.interrupt() == 0
        assert "Traceback" not in node.output


def test_pose_command_moves_base_and_arm(rover):
    x, y, _ = rover.tip
    rover.reach(x + 0.3, y + 0.1, 0.45)
    rover.wait_for(lambda: rover.is_("moving") and any(rover.wheels), "it to set off")
    rover.wait_until_at_rest()
    assert rover.tip == pytest.approx((x + 0.3, y + 0.1, 0.45), abs=0.01)
    assert rover.odometry[-1].pose.pose.position.x > 0.2
    assert rover.tools[-1].header.frame_id == f"{rover.namespace}/odom"


@pytest.mark.parametrize(("z", "reason"), [(2.0, "too high"), (math.nan, "not finite")])
def test_a_bad_target_is_refused_on_diagnostics(rover, z, reason):
    before = list(rover.commands[-1].data)
    rover.reach(1.0, 0.0, z)
    assert "pose_command refused" in rover.wait_for_report(reason)
    rover.let_ticks_pass(5)
    assert list(rover.commands[-1].data) == before


def test_jog_is_capped_and_silence_ends_it(rover):
    def is_reported():
        return any("faster than 0.25 m/s" in report for report in rover.reports())

    y = rover.tip[1]
    rover.repeat_until(
        "jog", Twist(linear=Vector3(y=5.0)), lambda: rover.tip[1] > y + 0.03 and is_reported()
    )
    rover.wait_until_at_rest()


def test_cmd_vel_drives_the_base_and_silence_ends_it(rover):
    rover.repeat_until(
        "cmd_vel",
        Twist(linear=Vector3(x=0.1), angular=Vector3(z=0.4)),
        # Left, then right: (0.1 ∓ 0.4 × 0.15) m/s. A busy machine may slow both alike.
        lambda: rover.wheels[1] > 0.5 and rover.wheels[1] == pytest.approx(4 * rover.wheels[0]),
    )
    rover.wait_until_at_rest()


def test_stop_motion_ends_a_move(rover):
    rover.set_off()
    assert rover.call(Trigger, "stop_motion", Trigger.Request()).success
    rover.wait_until_at_rest()


def test_estop_refuses_commands_and_nothing_resumes(rover):
    rover.set_off()
    rover.publish("estop", Bool(data=True))
    rover.wait_until("stopped")
    rover.reach(0.0, 0.0, 0.3)
    rover.wait_for_report("pose_command refused: estop")
    rover.publish("estop", Bool(data=False))
    rover.wait_until("idle")
    assert rover.wheels == [0, 0]


def test_a_move_does_not_outlive_lost_joint_states(rover):
    rover.set_off()
    rover.change_state("mock", Transition.TRANSITION_DEACTIVATE)
    rover.wait_until("disconnected")
    rover.wait_for_report("want of joint_states")
    rover.change_state("mock", Transition.TRANSITION_ACTIVATE)
    rover.wait_until("idle")
    assert rover.wheels == [0, 0]
