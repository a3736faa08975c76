"""Shell mode as a user of the walker meets it, without physics."""

import copy
import dataclasses
import itertools
import math
import random

import numpy as np
import pytest

from hexapod_control.shell import make_shell
from hexapod_control.shell.ball import read_ball
from legged_core.readings import Readings
from legged_core.stance import plan_stance
from motion_core.errors import InputError
from motion_core.rotations import quaternion_from_rpy
from motion_core.transform import Transform
from support.shell_trials import ROBOT, SEGMENTS
from tarsus import load_walker
from tarsus.walkers import make_walker

DT = 0.02
CLOSED = read_ball(ROBOT).closed.tolist()
STANDING = plan_stance(ROBOT).standing
SPEEDS = np.array([ROBOT.tree.joints[name].velocity for name in ROBOT.joint_names])


def lying(roll=0.0):
    return Readings(orientation=quaternion_from_rpy(roll, 0, 0), angular_velocity=(0, 0, 0))


class Run:
    """Steps a walker, and keeps what it has said and sent."""

    def __init__(self, start=None, robot=ROBOT):
        self.walker = make_walker(robot, start=start)
        self.rows = [self.walker.step(DT)]
        self.statuses = [self.walker.status]

    def wait(self, seconds, readings=None, until=None):
        for _ in range(round(seconds / DT)):
            self.rows.append(self.walker.step(DT, readings))
            self.statuses.append(self.walker.status)
            if self.walker.status == until:
                break
        assert until in (None, self.walker.status)
        return self.rows[-1]

    def mode(self, mode, until, readings=None):
        self.walker.set_mode(mode)
        return self.wait(20.0, readings, until)

    def says(self, text):
        return any(text in notice.text for notice in self.walker.notices())

    def assert_smooth(self):
        """Below the servos' speed, so that the walker's own limit has hidden no jump."""
        assert (np.abs(np.diff(self.rows, axis=0)) / DT / SPEEDS).max() < 0.9


def test_ten_cycles_report_each_stage_and_end_in_the_same_stance():
    run = Run()
    for _ in range(10):
        assert run.mode("shell", until="shell") == pytest.approx(CLOSED)
        assert run.mode("stand", until="standing") == pytest.approx(STANDING, abs=1e-9)
    stages = [status for status, _ in itertools.groupby(run.statuses)]
    assert stages == ["standing", *["to_shell", "shell", "to_hexapod", "standing"] * 10]
    run.assert_smooth()


def test_either_way_can_be_reversed_halfway():
    run = Run()
    run.walker.set_mode("shell")
    run.wait(5.3)
    assert run.mode("hexapod", until="standing") == pytest.approx(STANDING, abs=1e-9)
    run.mode("shell", until="shell")
    run.walker.set_mode("stand")
    run.wait(5.3)
    assert run.walker.status == "to_hexapod"
    assert run.mode("shell", until="shell") == pytest.approx(CLOSED)
    run.assert_smooth()


@pytest.mark.parametrize(("mode", "status"), [("shell", "shell"), ("stand", "standing")])
def test_estop_freezes_a_fold_until_a_mode_takes_it_up_again(mode, status):
    run = Run()
    run.walker.set_mode("shell")
    frozen = run.wait(5.3)
    for is_stopped in True, False:
        run.walker.set_estop(is_stopped)
        assert run.wait(1.0) == frozen
        assert run.walker.status == "stopped"
    run.mode(mode, until=status)
    run.assert_smooth()


def test_a_roll_does_not_resume_after_estop():
    run = Run(start=CLOSED)
    run.walker.set_velocity(0.2, 0.0, 0.0)
    frozen = run.wait(0.5, lying())
    assert frozen != pytest.approx(CLOSED, abs=0.1)
    for is_stopped in True, False:
        run.walker.set_estop(is_stopped)
        assert run.wait(0.5, lying()) == frozen
    assert run.mode("shell", "shell", lying()) == pytest.approx(CLOSED)


@pytest.mark.parametrize(("seconds", "status"), [(3.0, "sitting"), (13.0, "shell")])
def test_sit_takes_the_nearer_way_to_rest(seconds, status):
    run = Run()
    run.walker.set_mode("shell")
    run.wait(seconds)
    run.mode("sit", until=status)
    run.wait(1.0)
    assert run.walker.is_resting


def test_a_robot_that_was_left_half_folded_holds_still_and_then_unfolds():
    first = Run()
    first.walker.set_mode("shell")
    found = [angle + 0.03 for angle in first.wait(9.0)]
    run = Run(start=found)
    assert run.wait(1.0) == pytest.approx(found)
    assert run.mode("stand", until="standing") == pytest.approx(STANDING, abs=1e-9)
    run.assert_smooth()


def test_a_ball_that_cannot_right_itself_stays_closed_and_says_so():
    run, upside_down = Run(start=CLOSED), lying(math.pi)
    run.walker.set_mode("stand")
    run.wait(45.0, upside_down, until="shell")
    assert run.says("could not right itself")
    assert run.rows[-1] == pytest.approx(CLOSED)
    fan = ROBOT.joint_names.index("fan")
    assert {row[fan] for row in run.rows} == {CLOSED[fan]}
    run.mode("stand", "standing", lying())
    assert not run.says("could not right itself")


def test_without_its_imu_the_ball_neither_rolls_nor_opens_after_a_roll():
    run = Run(start=CLOSED)
    run.walker.set_velocity(0.2, 0.0, 0.0)
    assert run.wait(1.0) == pytest.approx(CLOSED)
    assert run.says("cannot roll without imu/data")
    run.wait(0.5, lying(1.0), until="rolling")
    run.wait(0.5, lying(1.0))
    assert run.wait(1.5) == pytest.approx(CLOSED)
    run.walker.set_mode("stand")
    assert run.wait(3.0) == pytest.approx(CLOSED)


def test_a_huge_velocity_and_a_turn_are_named():
    run = Run(start=CLOSED)
    run.walker.set_velocity(1.7e308, -1.7e308, 1.0)
    assert np.isfinite(run.wait(0.5, lying())).all()
    assert run.says("0.3 m/s at most")
    assert run.says("cannot turn")


def test_shell_pose_lifts_and_opens_the_upper_shells():
    def elbows_and_shells(angles):
        poses = ROBOT.tree.link_poses(dict(zip(ROBOT.joint_names, angles, strict=True)))
        return [(poses[f"upper{k}_elbow_link"], poses[f"shell_upper{k}"]) for k in range(1, 7)]

    run = Run()
    run.walker.set_shell_pose(Transform.from_rpy((0, 0, 0.04), (0, 0.3, 0)))
    posed = run.wait(2.0)
    assert posed[:18] == pytest.approx(STANDING[:18])
    for before, after in zip(elbows_and_shells(STANDING), elbows_and_shells(posed), strict=True):
        assert after[0].position[2] - before[0].position[2] == pytest.approx(0.04)
        assert (before[1].inverse() @ after[1]).rpy == pytest.approx((0, 0.3, 0), abs=1e-6)

    run.walker.set_shell_pose(Transform.from_rpy((0, 0, 5.0), (0, -1.0, 0)))
    assert run.says("shell_pose is cut")
    run.wait(2.0)
    run.mode("shell", until="shell")
    run.assert_smooth()


def test_the_prototype_has_no_shell_mode():
    with pytest.raises(InputError, match="stand, sit"):
        load_walker("shellbot_base").set_mode("shell")


@pytest.mark.parametrize("seed", range(3))
def test_any_commands_keep_its_own_targets_smooth_and_within_limits(seed):
    """Straight from the manoeuvre, so that the walker's limits hide nothing."""
    chance = random.Random(seed)
    shell = make_shell(ROBOT, plan_stance(ROBOT))
    assert shell.adopt(CLOSED)
    rows = [CLOSED]
    for _ in range(40):
        if chance.random() < 0.1:
            shell.halt()
        shell.set_mode(chance.choice(["shell", "shell", "shell", "stand", "sit"]))
        shell.set_velocity(chance.gauss(0, 0.3), chance.gauss(0, 0.3), 0.0)
        attitude = quaternion_from_rpy(*(chance.gauss(0, 1.5) for _ in range(3)))
        sagged = [angle + chance.gauss(0, 0.03) for angle in rows[-1]]
        readings = chance.choice([None, lying(), Readings(sagged, attitude, (1.0, -2.0, 0.5))])
        rows += [shell.step(DT, readings) for _ in range(chance.randrange(1, 60))]
    joints = [ROBOT.tree.joints[name] for name in ROBOT.joint_names]
    assert (np.abs(np.diff(rows, axis=0)) / DT <= SPEEDS).all()
    assert (np.min(rows, axis=0) >= [joint.lower for joint in joints]).all()
    assert (np.max(rows, axis=0) <= [joint.upper for joint in joints]).all()


def changed(path, value):
    section = copy.deepcopy(ROBOT.sections["shell"])
    *parents, key = path.split(".")
    inner = section
    for parent in parents:
        inner = inner[parent]
    inner[key] = value
    return dataclasses.replace(ROBOT, sections={"shell": section})


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("fan", "leg1_coxa", "fan has the unknown"),
        ("max_sped", 1, "did you mean 'max_speed'"),
        ("segments", SEGMENTS[1:], "each of six legs"),
        ("segments", SEGMENTS[:6], "upper shells too"),
        ("segments", ["battery"], "one mesh"),
        ("lower.closed", [0.81, 2.2, 0.09], "mm from the ball's"),
        ("lower.closed", [46.5, 130, 5], "puts leg1_coxa at 46.5"),
        ("lower.rounds", [], "list of 1 to 16"),
        ("lower.rounds", [{"fan": 0, "posture": [0.81, 0.4, 1.73]}], "mm from the ball's"),
        ("upper.strokes", {}, "from 1 to 16 strokes"),
        ("upper.strokes", {"up": [[0, 2], [0, 2]]}, "repeats a posture"),
        ("upper.raised", [0.1], "give 2"),
    ],
)
def test_a_wrong_shell_section_is_refused_with_its_mend(path, value, message):
    with pytest.raises(InputError, match=message):
        read_ball(changed(path, value))


def test_a_sequence_out_of_reach_is_walked_back_and_named():
    last = ROBOT.sections["shell"]["lower"]["rounds"][-1]
    run = Run(robot=changed("lower.rounds", [last]))
    assert run.mode("shell", until="stopped") == pytest.approx(STANDING, abs=1e-9)
    assert run.says("cannot fold: its legs do not reach while turning the fan")
    run.mode("stand", until="standing")
