import math
import re

import pytest

from descriptions.loader import load_robot
from legged_core.navigator import MOST_MOVES
from legged_core.readings import Readings
from motion_core.errors import InputError
from support.kinematic import DT, Kinematic
from tarsus import load_walker


def place(rig):
    return *rig.walker.odometry.position[:2], rig.walker.odometry.rpy[2]


def arrive(rig):
    assert rig.run(60.0, until=lambda: rig.walker.is_idle)


def test_each_move_is_relative_to_where_the_one_before_it_ends():
    rig = Kinematic("mrowa")
    rig.walker.walk_to(0.1, 0.0, math.pi / 2)
    rig.walker.walk_to(0.1, 0.05, 0.0)
    arrive(rig)
    assert place(rig) == pytest.approx((0.05, 0.1, math.pi / 2), abs=0.012)


def test_a_goal_replaces_the_queue_and_a_velocity_cancels_it():
    rig = Kinematic("mrowa")
    rig.walker.walk_to(5.0, 0.0, 0.0)
    rig.run(1.0)
    rig.walker.go_to(0.0, 0.1, -0.5)
    rig.walker.set_velocity(0.0, 0.0, 0.0)  # as a watchdog sends it
    arrive(rig)
    assert place(rig) == pytest.approx((0.0, 0.1, -0.5), abs=0.012)
    rig.walker.walk_to(5.0, 0.0, 0.0)
    rig.walker.set_velocity(1e-6, 0.0, 0.0)
    rig.walker.set_velocity(0.0, 0.0, 0.0)
    assert rig.walker.is_idle


def test_refused_moves_leave_the_queue_as_it_was():
    rig = Kinematic("spider", "trot")
    for _ in range(MOST_MOVES - 1):
        rig.walker.walk_to(0.001, 0.0, 0.0)
    with pytest.raises(InputError, match="not finite"):
        rig.walker.walk_to(math.nan, 0.0, 0.0)
    with pytest.raises(InputError, match="shorter"):
        rig.walker.go_to(1e300, 0.0, 0.0)
    rig.walker.walk_to(0.001, 0.0, 0.0)
    with pytest.raises(InputError, match="100 moves"):
        rig.walker.walk_to(1.0, 0.0, 0.0)
    arrive(rig)
    assert place(rig)[0] == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("set_velocity", (math.nan, 0, 0), "not finite"),
        ("set_velocity", (0, 0, -math.inf), "not finite"),
        ("set_gait", ("gallop",), "tripod, ripple, wave, amble"),
        ("set_mode", ("fly",), "stand, sit"),
        ("set_failed_legs", (["leg9"],), "leg1"),
        ("set_step_height", (math.nan,), "between"),
        ("step", (math.nan,), "not possible"),
        ("step", (-0.005,), "not possible"),
    ],
)
def test_a_malformed_command_is_refused_and_changes_nothing(method, arguments, message):
    walker, twin = load_walker("mrowa"), load_walker("mrowa")
    for each in walker, twin:
        each.set_velocity(0.05, 0.0, 0.0)
    with pytest.raises(InputError, match=message):
        getattr(walker, method)(*arguments)
    assert walker.step(1.0) == twin.step(1.0)


def test_estop_freezes_the_joints_and_nothing_resumes():
    rig = Kinematic("mrowa")
    ground = rig.soles()[0, 2]
    rig.walker.walk_to(1.0, 0.0, 0.0)
    rig.run(1.0)
    rig.walker.set_estop(True)
    frozen = rig.angles
    rig.walker.set_velocity(0.05, 0.0, 0.0)
    rig.walker.set_mode("sit")
    rig.run(1.0)
    assert (rig.angles, rig.walker.status) == (frozen, "stopped")
    soles = rig.soles()
    assert soles[:, 2].max() > ground + 0.005
    rig.walker.set_estop(False)
    rig.run(2.0)
    assert rig.walker.status == "standing"
    assert rig.soles()[:, :2] == pytest.approx(soles[:, :2])
    assert rig.soles()[:, 2] == pytest.approx(ground)


def test_a_rise_that_was_stopped_waits_for_a_new_mode():
    rig = Kinematic("mrowa")
    rig.walker.set_mode("sit")
    arrive(rig)
    rig.walker.set_mode("hexapod")
    rig.run(0.4)
    rig.walker.set_estop(True)
    rig.walker.set_estop(False)
    halfway = rig.angles
    rig.run(1.0)
    assert (rig.angles, rig.walker.status) == (halfway, "stopped")
    rig.walker.set_mode("stand")
    arrive(rig)
    assert rig.angles == pytest.approx(Kinematic("mrowa").angles)


def test_a_velocity_sent_while_sitting_is_not_kept_for_later():
    rig = Kinematic("spider")
    rig.walker.set_mode("sit")
    arrive(rig)
    rig.walker.set_velocity(0.03, 0.0, 0.0)
    assert "until the robot stands" in rig.said()
    rig.walker.set_mode("stand")
    assert rig.lift_offs(4.0) == []


def test_it_ramps_slowly_from_wherever_the_joints_are():
    rig = Kinematic("mrowa", start=[0.9, -0.5, -0.2] * 6)
    assert rig.angles == [0.9, -0.5, -0.2] * 6
    while not rig.walker.is_idle:
        before = rig.angles
        rig.run(DT)
        assert rig.angles == pytest.approx(before, abs=1.0 * DT)
    assert rig.walker.status == "sitting"


def test_a_restart_in_mid_stride_puts_the_feet_down_and_keeps_standing():
    first = Kinematic("shellbot_base")
    ground = first.soles()[0, 2]
    first.walker.set_velocity(0.1, 0.0, 0.0)
    first.run(1.05)
    second = Kinematic("shellbot_base", start=first.angles)
    statuses = set()
    second.run(3.0, until=lambda: statuses.add(second.walker.status))
    assert statuses == {"rising", "standing"}
    assert second.soles()[:, :2] == pytest.approx(first.soles()[:, :2], abs=1e-6)
    assert second.soles()[:, 2] == pytest.approx(ground, abs=1e-4)


def test_with_slow_servos_it_reports_sitting_only_when_it_sits(tmp_path):
    urdf = re.sub(r'velocity="[^"]*"', 'velocity="0.5"', load_robot("spider").urdf)
    (tmp_path / "slow.urdf").write_text(urdf)
    rig = Kinematic(tmp_path / "slow.urdf")
    rig.walker.set_mode("sit")
    assert rig.run(20.0, until=lambda: rig.walker.is_resting)
    reported = rig.angles
    rig.run(3.0)
    assert reported == pytest.approx(rig.angles, abs=1e-6)


def test_a_move_right_after_a_restart_counts_from_where_the_robot_is():
    rig = Kinematic("mrowa")
    rig.walker.walk_to(0.2, 0.0, 0.0)
    arrive(rig)
    rig.walker.restart(rig.angles)
    rig.walker.walk_to(0.05, 0.0, 0.0)
    arrive(rig)
    assert place(rig)[0] == pytest.approx(0.25, abs=0.01)


def test_a_restart_under_estop_does_not_move_at_the_release():
    rig = Kinematic("mrowa")
    rig.walker.set_estop(True)
    rig.walker.restart([0.9, -0.5, -0.2] * 6)
    rig.walker.set_estop(False)
    rig.run(1.0)
    assert (rig.angles, rig.walker.status) == ([0.9, -0.5, -0.2] * 6, "stopped")


@pytest.mark.parametrize("gait", ["tripod", "wave"])
def test_a_robot_on_a_stand_gives_up_feeling_for_the_ground_and_can_sit(gait):
    def in_the_air():
        return Readings(contacts=[False] * 6)

    rig = Kinematic("mrowa", gait)
    rig.walker.set_velocity(0.03, 0.0, 0.0)
    assert rig.run(10.0, until=lambda: "no ground" in rig.said(), readings=in_the_air)
    assert rig.run(10.0, until=lambda: rig.walker.status == "standing", readings=in_the_air)
    assert "touchdown" in rig.said()
    assert not rig.run(3.0, until=lambda: any(rig.walker.swinging), readings=in_the_air)
    heights = rig.soles()[:, 2]
    assert heights.max() - heights.min() < 0.001
    rig.walker.set_mode("sit")
    assert rig.run(5.0, until=lambda: rig.walker.is_resting, readings=in_the_air)
