"""`pose_command` and `jog` against the emulated controller, on a clock of the tests' own."""

import numpy as np
import pytest

from abb_bridge import simple_message as wire
from abb_bridge.client import Report
from abb_bridge.emulator.controller import Controller
from abb_bridge.goal import Outcome, Result
from abb_bridge.parts import next_part
from abb_bridge.tool_controller import ToolController
from abb_bridge.trajectory import check_start, check_trajectory
from motion_core.closed_loop_ik import pose_error
from motion_core.errors import InputError
from motion_core.transform import Transform
from support.irc5 import irb120

ARM = irb120()
BENT = [0, 0.2, 0.2, 0, 0.9, 0]
TICK = 0.01


class Cell:
    def __init__(self, joints=BENT):
        self.now, self.labels, self.track = 0.0, [], []
        self.irc5 = Controller(ARM, np.array(joints, dtype=float), lambda line: None, 0.0)
        self.report = Report(0, self.irc5.task.joints, np.zeros(6), None)
        self.tool = ToolController(ARM, 0.25, self._download, self._stop)
        self.tool.take_joints(self.report.joints, 0.0)
        self.origin = self.pose

    @property
    def pose(self):
        return ARM.forward(self.irc5.task.joints)

    def run(self, seconds, reports=True):
        for _ in range(round(seconds / TICK)):
            self.now += TICK
            self.irc5.task.advance(self.now)
            self.track.append(joints := self.irc5.task.joints)
            if reports and self.now >= self.report.time + 0.1:
                self.report = Report(self.now, joints, joints - self.report.joints, None)
                self.tool.take_joints(joints, self.now)

    def jog(self, twist, seconds):
        self.tool.jog(np.array(twist, dtype=float), self.now)
        self.run(seconds)

    def positions(self):
        return ARM.poses(self.track)[:, :3, 3]

    def _stop(self):
        self.irc5.receive(wire.TrajectoryPoint(wire.STOP))

    def _download(self, label, trajectory):
        check_trajectory(ARM, trajectory)
        check_start(ARM, trajectory, self.report.joints, np.full(6, 0.02))
        self.labels.append(label)
        part = next_part(ARM, trajectory, self.report, 0.005)
        numbers = [wire.START, *range(1, len(part.joints) - 1), wire.END]
        self._stop()
        for message in map(wire.TrajectoryPoint, numbers, map(tuple, part.joints), part.durations):
            self.irc5.receive(message)


def test_a_pose_is_reached_by_the_nearest_solution_within_the_speed_share():
    cell, goal = Cell([0, 0.2, 0.2, 0, -0.9, 6.0]), [1.0, 0.4, -0.3, 0.5, -0.6, 6.5]
    cell.tool.move_to(ARM.forward(goal), cell.now)
    cell.run(2)
    assert cell.track[-1] == pytest.approx(goal)
    speeds = abs(np.diff(cell.track, axis=0)) / TICK
    assert (speeds <= ARM.max_speeds * 0.2501).all() and speeds[:10].max() < 0.3


def test_a_stream_of_poses_moves_the_arm_meanwhile_and_ends_at_the_last():
    cell = Cell()
    for step in range(100):
        cell.tool.move_to(ARM.forward([step / 100, *BENT[1:]]), cell.now)
        cell.run(0.02)
    assert cell.track[-1][0] > 0.5 and len(cell.labels) < 10
    cell.run(2)
    assert cell.track[-1][0] == pytest.approx(0.99)


def test_a_pose_is_refused_out_of_reach_under_estop_and_without_joints():
    cell = Cell()
    with pytest.raises(InputError, match="out of reach"):
        cell.tool.move_to(Transform(position=np.array([2.0, 0, 0])), cell.now)
    with pytest.raises(InputError, match="no joint_states"):
        cell.tool.move_to(cell.pose, cell.now + 5)
    cell.tool.set_estop(True)
    with pytest.raises(InputError, match="estop"):
        cell.tool.move_to(cell.pose, cell.now)
    assert cell.labels == []


@pytest.mark.parametrize("joints", [BENT, [0] * 6], ids=["bent", "singular"])
@pytest.mark.parametrize("velocity", [(-0.03, 0, 0), (0, 0.05, 0), (0.02, -0.03, -0.04)])
def test_jog_follows_its_line_and_keeps_the_orientation(joints, velocity):
    cell = Cell(joints)
    cell.jog([*velocity, 0, 0, 0], 4)
    speed, moved = np.linalg.norm(velocity), cell.positions() - cell.origin.position
    along = moved @ velocity / speed
    assert (0.7 if joints is BENT else 0.4) < along[-1] / (4 * speed) <= 1
    assert np.linalg.norm(moved - np.outer(along, velocity) / speed, axis=1).max() < 0.002
    assert np.linalg.norm(pose_error(cell.pose, cell.origin)[3:]) < 0.002


def test_jog_never_exceeds_its_speed_even_when_it_reverses():
    cell = Cell()
    for direction in (1, -1, 1, -1):
        cell.jog([0, 0.25 * direction, 0, 0, 0, 0], 0.75)
    speeds = np.linalg.norm(np.diff(cell.positions(), axis=0), axis=1) / TICK
    assert 0.2 < speeds.max() <= 0.2525


def test_jog_turns_about_the_base_axes_and_a_wild_rate_is_scaled_down():
    cell = Cell()
    cell.jog([0, 0, 0, 0, 0, 1e308], 1)
    change = pose_error(cell.pose, cell.origin)
    assert 0.5 < change[5] < 1 and abs(change[:5]).max() < 0.005
    assert "scaled down" in cell.tool.notices()[0].text


@pytest.mark.parametrize("twist", [(0.2, 0, 0, 0, 0, 0), (0, 0, 0, 0, 0, 1)])
def test_jog_stops_at_the_edge_and_can_come_back(twist):
    cell = Cell([0, 0.3, 0.2, 0, np.pi / 2 - 0.5, -6.0])
    cell.jog(twist, 5)
    edge = cell.track[-1]
    assert "limit or the edge" in cell.tool.notices()[0].text
    assert (cell.track[-50] == edge).all() and edge[5] < -5
    cell.jog(-np.array(twist), 1)
    assert abs(cell.track[-1] - edge).max() > 0.1


def test_a_zero_twist_ends_a_jog_but_not_a_move():
    cell = Cell()
    cell.jog([0, 0.1, 0, 0, 0, 0], 0.5)
    cell.jog([0] * 6, 0)
    assert not cell.irc5.task.in_motion
    cell.tool.move_to(ARM.forward([0.5, *BENT[1:]]), cell.now)
    cell.jog([0] * 6, 2)
    assert cell.track[-1][0] == pytest.approx(0.5)


def test_without_reports_a_jog_ends_by_itself_and_does_not_resume():
    cell = Cell()
    cell.jog([0, 0.1, 0, 0, 0, 0], 0.5)
    cell.run(0.8, reports=False)
    assert not cell.irc5.task.in_motion
    sent = len(cell.labels)
    cell.run(1, reports=False)
    cell.run(1)
    assert len(cell.labels) == sent


@pytest.mark.parametrize("outcome", [Outcome.STOPPED, Outcome.PREEMPTED])
def test_a_stop_or_anothers_goal_also_ends_the_pose_that_waits(outcome):
    cell = Cell()
    for angle in 1.0, -1.0:
        cell.tool.move_to(ARM.forward([angle, *BENT[1:]]), cell.now)
    cell.tool.take_result(cell.labels[0], Result(outcome, ""))
    cell.run(1)
    assert len(cell.labels) == 1
