"""A real action client in this process, the bridge in another, and the emulator behind it."""

import math
import os
import time
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from diagnostic_msgs.msg import DiagnosticStatus
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from abb_bridge.emulator.faults import Fault
from abb_bridge.emulator.server import Irc5Emulator
from abb_bridge.simple_message import END, START, STOP
from support.interfaces import environment_with
from support.irc5 import JOINTS, irb120, sequences, start_bridge, trajectory_message, turned
from support.ros_client import LATCHED, RosClient
from support.waiting import wait_until

pytestmark = pytest.mark.live
SUCCEEDED, CANCELED, ABORTED = (
    GoalStatus.STATUS_SUCCEEDED,
    GoalStatus.STATUS_CANCELED,
    GoalStatus.STATUS_ABORTED,
)


class Cell:
    first_goal = None

    def __init__(self, stack):
        environment = environment_with("control_msgs")
        from control_msgs.action import FollowJointTrajectory

        self.action_type = FollowJointTrajectory
        self.ros = stack.enter_context(RosClient())
        self.emulator = stack.enter_context(Irc5Emulator(irb120()))
        with mock.patch.dict(os.environ, environment):
            self.bridge = stack.enter_context(start_bridge(self.emulator, self.ros.namespace))
        self.statuses = self.ros.collect(String, "status", LATCHED)
        self.states = self.ros.collect(JointState, "joint_states")
        self.results = self.ros.collect(DiagnosticStatus, "trajectory_result")
        self.client = ActionClient(self.ros.node, FollowJointTrajectory, "follow_joint_trajectory")
        stack.callback(self.client.destroy)
        self.ros.wait_for(lambda: self.client.server_is_ready() and self.states, "the bridge")

    def wait_for_status(self, status):
        self.ros.wait_for(lambda: self.statuses and self.statuses[-1].data == status, status)

    def send(self, trajectory, **fields):
        self.feedback = feedback = []
        goal = self.action_type.Goal(trajectory=trajectory, **fields)
        sent = self.client.send_goal_async(goal, lambda message: feedback.append(message.feedback))
        self.ros.wait_for(sent.done, "the goal's acceptance")
        self.first_goal = self.first_goal or sent.result()
        return sent.result()

    def end_of(self, handle):
        """The status, the error code and the text."""
        ended = handle.get_result_async()
        self.ros.wait_for(ended.done, "the result")
        answer = ended.result()
        return answer.status, answer.result.error_code, answer.result.error_string

    def under_way(self, **fields):
        far = self.emulator.joints + turned(-1 if self.emulator.joints[0] > 0 else 1)
        handle = self.send(trajectory_message([60], [far]), **fields)
        self.ros.wait_for(lambda: self.emulator.in_motion, "motion")
        self.wait_for_status("moving")
        return handle

    def change_state(self, transition):
        request = ChangeState.Request(transition=Transition(id=transition))
        assert self.ros.call(ChangeState, "abb_bridge/change_state", request).success


@pytest.fixture(scope="module")
def started():
    with ExitStack() as stack:
        yield Cell(stack)


@pytest.fixture
def cell(started):
    started.wait_for_status("idle")
    started.ros.wait_for(lambda: not started.emulator.in_motion, "rest")
    started.emulator.received.clear()
    return started


def test_a_goal_with_its_joints_in_any_order_arrives_with_feedback(cell):
    start, goal = cell.emulator.joints, np.array([0.1, 0.2, -0.3, 0.4, 0.5, -0.6])
    handle = cell.send(trajectory_message([0, 1], [start[::-1], goal[::-1]], JOINTS[::-1]))
    assert cell.end_of(handle) == (SUCCEEDED, 0, "arrived")
    assert cell.emulator.joints == pytest.approx(goal)
    cell.ros.wait_for(lambda: list(cell.states[-1].position) == pytest.approx(goal), "joint_states")
    assert cell.states[-1].name == JOINTS
    last = cell.feedback[-1]
    assert (
        last.joint_names == JOINTS[::-1]
        and last.actual.positions[0] < 0 < last.desired.positions[5]
    )
    assert np.subtract(last.desired.positions, last.actual.positions) == pytest.approx(
        last.error.positions
    )


def test_cancel_stops_the_arm(cell):
    handle = cell.under_way()
    handle.cancel_goal_async()
    assert cell.end_of(handle)[0] == CANCELED
    cell.wait_for_status("idle")
    assert sequences(cell.emulator) == [START, END, STOP] and not cell.emulator.in_motion


def test_a_new_goal_preempts_the_old_from_the_latest_joint_states(cell):
    first = cell.under_way()
    second = cell.send(trajectory_message([0, 0.5], [cell.states[-1].position, turned(0.2)]))
    assert cell.end_of(first) == (ABORTED, -1, "a newer goal took its place")
    assert cell.end_of(second)[0] == SUCCEEDED
    assert cell.emulator.joints == pytest.approx(turned(0.2))


def test_1000_points_over_10_s_arrive_within_1_s_of_their_time(cell):
    times = np.linspace(0, 10, 1000)
    path = cell.emulator.joints + np.outer(np.sin(times * math.tau / 5), [0.5, 0.3, 0.2, 0, 0.4, 1])
    status, _, text = cell.end_of(cell.send(trajectory_message(times, path)))
    assert status == SUCCEEDED and "the 1000 points are thinned to" in text
    assert 10 <= time.monotonic() - cell.emulator.received[0][0] < 11
    assert len(cell.emulator.received) <= 100
    cell.ros.wait_for_report("thinned")


def test_ended_goals_are_let_go_so_that_they_cannot_delay_later_ones(cell):
    """abb_driver #24. The benchmark times 500 goals."""
    lists = cell.ros.collect(GoalStatusArray, "follow_joint_trajectory/_action/status", LATCHED)
    first = cell.first_goal or cell.send(JointTrajectory())

    def is_let_go():
        cell.end_of(cell.send(JointTrajectory()))
        return lists and all(
            one.goal_info.goal_id != first.goal_id for one in lists[-1].status_list
        )

    wait_until(is_let_go, "the first goal to be let go")


def test_a_goal_that_fails_validation_ends_and_no_byte_is_sent(cell):
    """industrial_core #187."""
    from control_msgs.msg import JointTolerance

    here = cell.emulator.joints
    old, fast, short = (trajectory_message([1], [here]) for _ in range(3))
    old.header.stamp.sec = 1
    fast.points[0].velocities = turned(9.0)
    short.points[0].positions = [0.0]
    for trajectory, fields, code in [
        (JointTrajectory(joint_names=JOINTS), {}, -1),
        (trajectory_message([1], [here], ["a", *JOINTS[1:]]), {}, -2),
        (trajectory_message([1], [here], [JOINTS[1], *JOINTS[1:]]), {}, -2),
        (trajectory_message([1], [here]), {"goal_tolerance": [JointTolerance(name="x")]}, -2),
        (trajectory_message([1], [turned(math.nan)]), {}, -1),
        (trajectory_message([0, 1], [here + 0.1, here]), {}, -1),
        (trajectory_message([1, 1], [here, here]), {}, -1),
        (fast, {}, -1),
        (short, {}, -1),
        (old, {}, -3),
    ]:
        assert cell.end_of(cell.send(trajectory, **fields))[:2] == (ABORTED, code)
    assert sequences(cell.emulator) == []
    cell.ros.wait_for_report("follow_joint_trajectory refused")


def test_the_goals_tolerances_are_kept(cell):
    from builtin_interfaces.msg import Duration
    from control_msgs.msg import JointTolerance

    cell.emulator.set_fault(Fault.MANUAL)
    move = trajectory_message([1], [cell.emulator.joints + turned(2.0)])
    on_path = [JointTolerance(name="joint_1", position=0.01)]
    assert cell.end_of(cell.send(move, path_tolerance=on_path))[:2] == (ABORTED, -4)
    move = trajectory_message([0.7], [turned(-1.5)])
    assert cell.end_of(cell.send(move, goal_time_tolerance=Duration(nanosec=1)))[:2] == (
        ABORTED,
        -5,
    )
    cell.ros.wait_for_report("manual mode")
    cell.emulator.set_fault(Fault.MANUAL, False)


def test_the_topic_moves_and_answers_and_an_empty_trajectory_stops(cell):
    message = trajectory_message([60], [turned(1.0)])
    message.header.frame_id = "mine"
    cell.ros.publish("joint_path_command", message)
    cell.ros.wait_for(lambda: cell.emulator.in_motion, "motion")
    cell.ros.publish("joint_path_command", JointTrajectory())
    (result,) = cell.ros.wait_for(lambda: [one for one in cell.results if one.name == "mine"])
    assert result.values[0].value == "stopped"
    cell.ros.wait_for(lambda: not cell.emulator.in_motion, "rest")


def test_stop_motion_and_estop_end_the_goal(cell):
    handle = cell.under_way()
    assert cell.ros.call(Trigger, "stop_motion", Trigger.Request()).success
    assert cell.end_of(handle) == (ABORTED, -1, "stopped by stop_motion")
    cell.wait_for_status("idle")
    handle = cell.under_way()
    cell.ros.publish("estop", Bool(data=True))
    assert cell.end_of(handle)[:2] == (ABORTED, -4)
    cell.wait_for_status("stopped")
    assert "estop is set" in cell.end_of(cell.send(trajectory_message([9], [turned(0.0)])))[2]
    cell.ros.publish("estop", Bool(data=False))
    cell.wait_for_status("idle")
    assert not cell.emulator.in_motion


def test_a_lost_link_ends_the_goal_and_stop_motion_admits_that_it_cannot_stop(cell):
    handle = cell.under_way()
    cell.emulator.set_fault(Fault.DROPPED_LINK)
    assert cell.end_of(handle)[:2] == (ABORTED, -4)
    cell.ros.wait_for_report("check the cable")
    cell.ros.wait_for_report("Connection refused")
    assert not cell.ros.call(Trigger, "stop_motion", Trigger.Request()).success
    assert cell.emulator.in_motion and cell.statuses[-1].data == "disconnected"
    cell.emulator.set_fault(Fault.DROPPED_LINK, False)
    cell.wait_for_status("idle")
    assert not cell.emulator.in_motion


def test_deactivation_ends_the_goal_and_an_inactive_bridge_takes_none(cell):
    handle = cell.under_way()
    cell.change_state(Transition.TRANSITION_DEACTIVATE)
    assert cell.end_of(handle)[0] == ABORTED and not cell.emulator.in_motion
    assert "not active" in cell.end_of(cell.send(trajectory_message([9], [turned(0.0)])))[2]
    cell.wait_for_status("disconnected")
    cell.change_state(Transition.TRANSITION_ACTIVATE)


def test_ctrl_c_stops_the_arm_and_the_client_gets_its_result(cell):
    handle = cell.under_way()
    ended = handle.get_result_async()
    heard = len(cell.feedback)
    cell.ros.wait_for(lambda: len(cell.feedback) > heard + 1, "the request to have arrived")
    assert cell.bridge.interrupt() == 0
    assert not cell.emulator.in_motion
    cell.ros.wait_for(ended.done, "the result")
    assert "shutting down" in ended.result().result.error_string
    assert "Traceback" not in cell.bridge.output
