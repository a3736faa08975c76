"""The controller on ideal hardware, which does exactly as it is told."""

import math

import numpy as np
import pytest

from legged_core.readings import Readings
from mobile_manipulator.controller import RoverController
from motion_core.errors import InputError
from support.rover_scenarios import SINGULAR_STARTS, assert_within_limits

DT = 0.02
RADIUS, TRACK = 0.04971, 0.30


class Bench:
    def __init__(self, robot, arm=(0.0, 1.0, -1.4)):
        self.rover = RoverController(robot)
        self.positions = np.array([0.0, 0.0, *arm])
        self.held = []  # the joints that do not move
        self.commands, self.tips = [], []
        self.run(DT)

    def run(self, seconds):
        for _ in range(round(seconds / DT)):
            commands = np.array(self.rover.step(DT, Readings(self.positions.tolist())))
            moved = np.concatenate([self.positions[:2] + DT * commands[:2], commands[2:]])
            moved[self.held] = self.positions[self.held]
            self.positions = moved
            self.commands.append(commands)
            self.tips.append(self.rover.tip)

    def finish(self):
        for _ in range(round(30 / DT)):
            if self.rover.status != "moving":
                return
            self.run(DT)
        pytest.fail("it never came to rest")

    def said(self):
        return " ".join(notice.text for notice in self.rover.notices())


@pytest.fixture
def bench(robot):
    return Bench(robot)


def test_the_tip_goes_straight_and_takes_the_minimum_time(bench):
    start, goal = bench.rover.tip, np.array([-0.5, 0.6, 0.5])
    bench.rover.reach(*goal)
    bench.finish()
    tips, distance = np.array(bench.tips), math.dist(start, goal)
    assert np.linalg.norm(np.cross(tips - start, (goal - start) / distance), axis=1).max() < 0.01
    arrival = DT * np.argmax(np.linalg.norm(tips - goal, axis=1) < 0.002)
    assert arrival == pytest.approx(distance / 0.25 + 0.25 / 1.0, abs=0.15)


def test_the_spare_freedom_takes_the_arm_from_its_limits_while_the_tip_stays(robot):
    bench = Bench(robot, arm=(2.5, 1.9, -2.55))
    start = bench.rover.tip
    bench.rover.reach(*start)
    bench.finish()
    column, shoulder, elbow = bench.positions[2:]
    assert abs(column) < 0.1 and 0.2 < shoulder < 1.5 and -1.9 < elbow < -0.6
    assert np.linalg.norm(bench.tips - start, axis=1).max() < 0.01


def test_it_arrives_from_the_corners_of_its_joint_space(robot):
    random = np.random.default_rng(2)
    for shoulder, elbow in (-0.4, -2.6), (-0.4, 0.5), (2.1, -2.6), (2.1, 0.5):
        bench = Bench(robot, arm=(random.choice([-2.6, 2.6]), shoulder, elbow))
        goal = *random.uniform(-0.3, 0.3, 2), random.uniform(0.15, 0.6)
        bench.rover.reach(*goal)
        bench.finish()
        assert math.dist(bench.rover.tip, goal) < 0.002
        assert_within_limits(robot, bench.commands, DT)


def test_no_change_of_command_makes_the_commands_jump(robot, bench):
    random = np.random.default_rng(3)
    orders = [
        lambda: bench.rover.reach(*random.uniform(-2, 2, 2), random.uniform(0.15, 0.6)),
        lambda: bench.rover.jog(*random.normal(size=3) * 10 ** random.uniform(-2, 300)),
        lambda: bench.rover.set_velocity(*random.normal(size=3) * 10 ** random.uniform(-2, 300)),
        lambda: bench.rover.jog(0, 0, 0),
        bench.rover.stop,
    ]
    for _ in range(60):
        random.choice(orders)()
        bench.run(random.uniform(0.02, 0.8))
    assert_within_limits(robot, bench.commands, DT)


@pytest.mark.parametrize("name", SINGULAR_STARTS)
def test_a_singularity_is_named(robot, name):
    assert f"near the {name} singularity" in Bench(robot, SINGULAR_STARTS[name][0]).said()


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ((1, 0, 0.7), "too high"),
        ((1, 0, 0.05), "too low"),
        ((math.nan, 0, 0.3), "not finite"),
        ((0, 0, math.inf), "not finite"),
        ((1500, 300, 0.3), "in metres"),
    ],
)
def test_a_bad_target_is_refused_and_nothing_moves(bench, target, reason):
    with pytest.raises(InputError, match=reason):
        bench.rover.reach(*target)
    bench.run(0.2)
    assert bench.rover.status == "idle"
    assert not np.ptp(bench.commands, axis=0).any()


def test_a_fast_jog_keeps_its_direction_and_stops_at_the_greatest_height(bench):
    start = bench.rover.tip
    bench.rover.jog(0, 3, 4)
    bench.run(0.8)
    assert (bench.tips[-1] - bench.tips[-2]) / DT == pytest.approx([0, 0.15, 0.2], abs=0.01)
    assert "scaled down" in bench.said()
    bench.run(3)
    rise = bench.rover.postures.highest - start[2]
    assert bench.rover.tip - start == pytest.approx([0, 0.75 * rise, rise], abs=0.003)
    assert "heights end" in bench.said()
    bench.rover.jog(0, 0, 0)
    bench.run(0.2)
    assert bench.rover.status == "idle"


def test_a_fast_twist_is_scaled_whole_and_the_arm_is_held(bench):
    bench.rover.set_velocity(2.0, 0.0, 4.0)
    bench.run(1)
    left, right = RADIUS * bench.commands[-1][:2]
    assert (right - left) / TRACK == pytest.approx(2 * (right + left) / 2)
    assert 0.3 < (right + left) / 2 <= 0.4
    assert bench.positions[2:] == pytest.approx([0, 1.0, -1.4])
    assert "scaled down whole" in bench.said()


def test_only_a_twist_that_is_not_zero_cancels_a_move(bench):
    bench.rover.reach(2, 0, 0.3)
    bench.rover.set_velocity(0, 0, 0)
    bench.rover.jog(0, 0, 0)
    bench.run(1)
    assert bench.rover.status == "moving"
    bench.rover.set_velocity(1e-6, 0, 0)
    bench.rover.set_velocity(0, 0, 0)
    bench.run(0.3)
    assert bench.rover.status == "idle"


def test_estop_freezes_at_once_and_nothing_resumes(bench):
    bench.rover.reach(0, 2, 0.5)
    bench.run(0.5)
    frozen = [0, 0, *bench.commands[-1][2:]]
    bench.rover.set_estop(True)
    assert bench.rover.status == "stopped"
    with pytest.raises(InputError, match="estop"):
        bench.rover.jog(0.1, 0, 0)
    bench.run(0.1)
    bench.rover.set_estop(False)
    bench.run(0.1)
    assert (np.array(bench.commands[-10:]) == frozen).all()
    assert bench.rover.status == "idle"


@pytest.mark.parametrize(
    ("held", "reason"), [([0, 1], "tip does not follow"), ([3], "joint shoulder does not follow")]
)
def test_a_blocked_move_is_given_up_and_works_again_once_freed(bench, held, reason):
    bench.held = held
    bench.rover.reach(1.0, 0, 0.6)
    bench.finish()
    assert reason in bench.said()
    bench.held = []
    bench.rover.reach(1.0, 0, 0.6)
    bench.finish()
    assert math.dist(bench.rover.tip, (1.0, 0, 0.6)) < 0.002
    assert bench.said() == ""


def test_a_base_that_tips_stops(bench):
    bench.rover.set_velocity(0.2, 0, 0)
    bench.rover.step(DT, Readings(orientation=(math.cos(0.4), 0, math.sin(0.4), 0)))
    bench.finish()
    assert "has tipped" in bench.said()


def test_a_faulty_imu_is_reported_and_not_believed(bench):
    bench.rover.step(DT, Readings(orientation=(math.nan, 0, 0, 0)))
    assert "IMU" in bench.said()
    assert bench.rover.odometry.heading == 0


def test_a_starved_loop_slows_the_rover_and_does_not_make_it_swing(robot):
    rover, random = RoverController(robot), np.random.default_rng(0)
    positions, commands = np.array([0, 0, 0, 1.0, -1.4]), rover.commands
    rover.reach(0.6, 0.1, 0.45)
    said = set()
    for dt in random.exponential(0.3, 300):
        stale = Readings(positions.tolist())
        positions = np.array([*positions[:2] + dt * np.array(commands[:2]), *commands[2:]])
        commands = rover.step(dt, stale)
        said.update(notice.text for notice in rover.notices())
        assert rover.tip[0] < 0.7  # a pause of a second, which nothing foretells, costs 5 cm
    assert math.dist(rover.tip, (0.6, 0.1, 0.45)) < 0.005
    assert len(said) == 1 and "runs late" in said.pop()
