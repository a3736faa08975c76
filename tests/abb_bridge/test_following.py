"""How trajectories are checked, cut to size and judged, on a clock of the tests' own."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abb_bridge import simple_message as wire
from abb_bridge.client import Report
from abb_bridge.emulator.controller import Controller
from abb_bridge.emulator.faults import Fault
from abb_bridge.execution import Execution
from abb_bridge.goal import Goal, Outcome, Tolerances
from abb_bridge.parts import next_part
from abb_bridge.trajectory import Trajectory, check_start, check_trajectory
from motion_core.errors import InputError
from support.irc5 import irb120, turned

ARM = irb120()
AT_ZERO = Report(0.0, np.zeros(6), np.zeros(6), None)


def along_joint_1(times, angles):
    return Trajectory.of(times, [turned(angle) for angle in angles])


def wave(points, seconds, cycles, amplitude=0.5):
    times = np.linspace(0, seconds, points)
    return along_joint_1(times, amplitude * np.sin(times / seconds * cycles * math.tau))


class Run:
    """An execution against the emulated controller, with no sockets between them."""

    is_downloading = False

    def __init__(self, trajectory, *faults, halt_at=math.inf, **goal):
        self.log, self.downloads, self.now = [], [], 0.0
        self.controller = Controller(ARM, np.zeros(6), self.log.append, 0.0)
        self.controller.faults.update(faults)
        self.execution = Execution(ARM, self, Goal(trajectory, **goal), Tolerances(), 0.0)
        report, self.result = AT_ZERO, None
        while self.result is None:
            assert self.now < 1000, "the goal never ends"
            self.result = self.execution.step(report, self.now) or self.execution.step(
                report, self.now
            )
            self.now += 0.103
            if self.now > halt_at:
                self.controller.faults.add(Fault.TASK_STOPPED)
            self.controller.task.advance(self.now)
            joints, status = self.controller.task.joints, [*self.controller.state(), None][1]
            report = Report(self.now, joints, joints - report.joints, status)
            self.result = self.result or self.execution.judge(report)

    def download(self, joints, durations, now):
        self.downloads.append((joints, durations))
        numbers = [wire.START, *range(1, len(joints) - 1), wire.END]
        for message in map(wire.TrajectoryPoint, numbers, map(tuple, joints), durations):
            self.controller.receive(message)


@pytest.mark.parametrize(
    ("times", "angles", "reason"),
    [
        ([], [], "has 0 points"),
        (range(20_001), [0] * 20_001, "give from 1 to 20000"),
        ([0, 1], [0, math.nan], "point 1 is not finite"),
        ([0, math.inf], [0, 0], "point 1 is not finite"),
        ([0, 1, 1], [0, 0.1, 0.2], "point 2 is timed at 1 s, which is no later"),
        ([0, 2, 1], [0, 0.1, 0.2], "point 2 is timed at 1 s"),
        ([-1, 1], [0, 0.1], "between 0 and 3600"),
        ([0, 9], [0, 2.89], "point 1: joint_1 at 2.89 rad is outside"),
        (
            [0, 0.1],
            [0, 0.44],
            r"point 1 needs joint_1 to turn at 4\.4 rad/s, and its limit is 4\.363",
        ),
        ([0.1], [0.44], "point 0 needs joint_1 to turn"),
        ([0, 1], [0.03, 0], r"starts with joint_1 at 0\.0300 rad, but it is at 0\.0000"),
    ],
)
def test_a_bad_trajectory_is_refused_with_the_point_and_the_joint(times, angles, reason):
    """The ROS 1 driver gave 10 s to a point timed no later than the one before: abb #142."""
    trajectory = along_joint_1(times, angles)
    with pytest.raises(InputError, match=reason):
        check_trajectory(ARM, trajectory)
        check_start(ARM, trajectory, np.zeros(6), np.full(6, 0.02))


def test_a_point_on_a_rounded_limit_is_sent_inside_the_true_one_even_as_float32():
    trajectory = Trajectory.of([3], [[2.87979, 1.91986, 1.22173, 2.79253, 2.094395, 6.98132]])
    check_trajectory(ARM, trajectory)
    assert (next_part(ARM, trajectory, AT_ZERO, 0.005).joints.astype("f") <= ARM.upper).all()


@settings(max_examples=40)
@given(st.integers(1, 1500), st.sampled_from([0, 0.001, 0.02]), st.integers(0, 99))
def test_every_point_is_sent_or_lies_within_the_tolerance_at_its_own_time(count, noise, seed):
    rng = np.random.default_rng(seed)
    times = np.append(0, np.cumsum(rng.uniform(0.011, 0.03, count - 1)))
    positions = np.sin(times[:, None] * rng.uniform(0, 2, 6)) + rng.normal(0, noise, (count, 6))
    rest, sent_times, sent = Trajectory(times, positions), [0.0], [positions[0]]
    while rest is not None:
        part = next_part(ARM, rest, Report(0, sent[-1], np.zeros(6), None), 0.005)
        assert 2 <= len(part.joints) <= 100 and min(part.durations) >= 0.01
        sent_times += list(sent_times[-1] + np.cumsum(part.durations[1:]))
        sent += list(part.joints[1:])
        rest = part.rest
    assert abs(Trajectory.of(sent_times, sent).at(times) - positions).max() <= 0.005 + 1e-9
    assert sent_times[-1] == pytest.approx(times[-1], abs=0.011)
    assert sent[-1] == pytest.approx(positions[-1])


@pytest.mark.parametrize("first_time", [0, 0.5])
def test_100_points_go_as_they_are(first_time):
    trajectory = along_joint_1(first_time + np.arange(100) / 10, first_time + np.arange(100) / 100)
    ((joints, durations),) = Run(trajectory).downloads
    assert joints == pytest.approx(trajectory.positions)
    assert durations[1:] == pytest.approx([0.1] * 99)


def test_a_long_trajectory_is_thinned_and_the_user_is_told():
    run = Run(wave(1000, 10, cycles=2))
    assert run.result.outcome is Outcome.ARRIVED and 10 < run.now < 10.4
    ((joints, _),) = run.downloads
    (remark,) = run.execution.remarks()
    assert remark.text == f"the 1000 points are thinned to {len(joints)}, within 0.005 rad"


def test_what_cannot_be_thinned_goes_in_parts_and_the_user_is_told():
    run = Run(along_joint_1(np.arange(250) / 20, np.arange(250) / 500 + np.arange(250) % 2 / 20))
    assert run.result.outcome is Outcome.ARRIVED
    assert [len(joints) for joints, _ in run.downloads] == [100, 100, 52]
    assert "go in parts" in run.execution.remarks()[0].text
    assert "Too Many Trajectory Points" not in run.log


@pytest.mark.parametrize("cycles", [0.25, 20])
def test_dense_points_never_raise_error_50078(cycles):
    run = Run(wave(90, 0.18, cycles, amplitude=0.006))
    assert run.result.outcome is Outcome.ARRIVED
    assert not [line for line in run.log if "50078" in line]
    assert any("slowed down" in remark.text for remark in run.execution.remarks()) == (cycles > 1)


@pytest.mark.parametrize("faults", [(), (Fault.NO_SKIP,), (Fault.NO_STATUS,)])
@pytest.mark.parametrize("start", [0, 0.01])
def test_a_first_point_never_gets_10_seconds_and_the_plan_is_kept(faults, start):
    """abb #142 and abb_driver #2; abb #155 for the servers that never skip; abb_driver #10."""
    run = Run(along_joint_1([0, 1], [start, 0.5]), *faults)
    assert run.result.outcome is Outcome.ARRIVED
    assert 1 < run.now < 1.5  # MoveIt's default allows 1.1 times the plan, and 0.5 s


def test_a_pause_at_the_start_is_not_lost_to_the_servers_skip():
    ((_, durations),) = Run(along_joint_1([5, 6], [0, 0.5])).downloads
    assert durations[1:] == [5, 1]


@pytest.mark.parametrize("faults", [(), (Fault.NO_STATUS,), (Fault.MANUAL, Fault.NO_STATUS)])
def test_a_path_that_ends_at_its_start_does_not_succeed_early(faults):
    """industrial_core #114. This one also rests at its start halfway."""
    run = Run(along_joint_1([0, 1, 2, 5, 6, 7], [0, 0.2, 0, 0, 0.2, 0]), *faults)
    assert run.result.outcome is Outcome.ARRIVED
    assert not run.controller.task.in_motion


@pytest.mark.parametrize("halt_at", [0, 0.5])
@pytest.mark.parametrize("end", [0, 0.4])
def test_an_arm_that_stalls_or_never_starts_does_not_succeed(halt_at, end):
    run = Run(along_joint_1([0, 1, 2], [0, 0.2, end]), Fault.NO_STATUS, halt_at=halt_at)
    assert run.result.outcome is Outcome.NOT_ARRIVED and "stalled" in run.result.text
    assert run.now < halt_at + 2


@pytest.mark.parametrize("faults", [(), (Fault.NO_STATUS,)])
def test_a_crawl_is_no_stall(faults):
    assert Run(along_joint_1([0, 100], [0, 0.01]), *faults).result.outcome is Outcome.ARRIVED


def test_manual_mode_arrives_late_unless_the_goal_forbids_it():
    move, tight = along_joint_1([0, 4], [0, 1]), np.full(6, 0.01)
    assert Run(move, path_tolerance=tight, time_tolerance=0.05).result.outcome is Outcome.ARRIVED
    assert Run(move, Fault.MANUAL).result.outcome is Outcome.ARRIVED
    assert Run(move, Fault.MANUAL, path_tolerance=-np.ones(6)).result.outcome is Outcome.ARRIVED
    off_path = Run(move, Fault.MANUAL, path_tolerance=tight).result
    assert off_path.outcome is Outcome.OFF_PATH and "joint_1" in off_path.text
    late = Run(move, Fault.MANUAL, time_tolerance=1.0)
    assert late.result.outcome is Outcome.NOT_ARRIVED and 5 < late.now < 5.5


def test_the_goals_own_tolerance_counts():
    move = along_joint_1([0, 4], [0, 0.4])
    assert Run(move, halt_at=3.9).result.outcome is Outcome.NOT_ARRIVED
    assert Run(move, halt_at=3.9, goal_tolerance=np.full(6, 0.05)).result.outcome is Outcome.ARRIVED
