"""The measures of a trial, on a stool whose motion the test makes itself."""

import math

import numpy as np
import pytest

from descriptions.tree import Joint
from motion_core.notice import Level, Notice
from motion_core.rotations import quaternion_from_rpy
from motion_core.transform import Transform
from mujoco_sim.simulation import Simulation
from support.stool import Z, make_stool, solid
from tarsus.trials.support import static_margin
from tarsus.trials.trial import Trial

SQUARE = [(1, 1), (-1, 1), (1, -1), (-1, -1)]


class Puppet:
    status = "standing"

    def __init__(self):
        self.targets = [0.0] * 5
        self.said = []

    def step(self, dt, readings):
        return self.targets

    def notices(self):
        return self.said


def start(world="flat", place=(0.0, 0.0, 0.0), size=0.2, **parts):
    puppet = Puppet()
    stool = make_stool(size, **parts)
    trial = Trial(Simulation(stool, world, start=puppet.targets, place=place), puppet)
    trial.run(0.5)
    trial.restart_measures()
    return trial, puppet


@pytest.mark.parametrize(
    ("supports", "centre", "margin"),
    [
        (SQUARE, (0.25, 0), 0.75),
        ([*SQUARE, (0.1, 0), (1, 0), (1, 1)], (0, 0), 1.0),
        (SQUARE, (4, 5), -5.0),
        (SQUARE[:3], (0.5, 0.5), 0.5),
        (SQUARE[:3], (-0.5, -0.5), -math.sqrt(0.5)),
        ([(0, 0), (1, 0), (2, 0)], (1, 0.3), -0.3),
        ([(0, 0), (1, 0)], (3, 0), -2.0),
        ([(3, 4)], (0, 0), -5.0),
    ],
)
def test_the_margin_is_the_signed_distance_to_the_hull(supports, centre, margin):
    assert static_margin(supports, centre) == pytest.approx(margin)


def test_a_stool_at_rest():
    trial, _ = start()
    trial.run(1.0)
    summary = trial.summary()
    assert summary["seconds"] == 1.0
    assert [summary[key] for key in ("x", "y", "yaw", "max_tilt_deg", "foot_slip_m")] == (
        pytest.approx([0] * 5, abs=1e-5)
    )
    assert summary["min_margin_m"] == pytest.approx(0.1)
    # Each leg is rated for the whole weight, and carries a quarter of the 80 % above it.
    assert summary["peak_torque_ratio"] == pytest.approx(0.2, rel=0.01)
    assert not summary["fell"] and not summary["body_touched"]


def test_a_skid_is_slip_and_is_measured_along_the_first_heading():
    trial, _ = start(place=(1.0, 2.0, math.pi / 2), size=1.0)
    trial.simulation.data.qvel[0] = 1.0
    trial.run(1.0)
    skid = trial.simulation.truth().position[0] - 1.0
    assert skid > 0.04
    assert (trial.measures.x, trial.measures.y) == pytest.approx((0, -skid), abs=1e-4)
    assert trial.measures.foot_slip == pytest.approx(skid, rel=0.4)


def test_yaw_counts_whole_turns():
    trial, _ = start()
    for yaw in np.linspace(0, -2 * math.tau, 50):
        trial.simulation.data.qpos[3:7] = quaternion_from_rpy(0, 0, yaw)
        trial.run(0.005)
    assert trial.measures.yaw == pytest.approx(-2 * math.tau, abs=1e-3)


def test_lift_offs_come_in_order_and_a_bounce_is_none():
    # With ballast in front, either hind leg can lift.
    trial, puppet = start(
        links=[solid("ballast", 2.0, 0.02, centre=(0.08, 0, 0))],
        joints=[Joint("strap", "fixed", "seat", "ballast", Transform(), Z)],
    )
    for leg, seconds in (2, 0.2), (2, 0.02), (1, 0.2):
        puppet.targets[leg] = -0.03
        trial.run(seconds)
        puppet.targets[leg] = 0.0
        trial.run(0.5)
    assert [lift.leg for lift in trial.measures.lift_offs] == ["leg2", "leg1"]


def test_walking_off_the_table_is_a_fall():
    trial, _ = start("table")
    trial.simulation.data.qpos[0] = 0.9
    trial.run(1.0)
    assert trial.measures.fell
    trial.restart_measures()
    assert trial.measures.fell


@pytest.mark.parametrize(("status", "fell"), [("standing", True), ("sitting", False)])
def test_lying_on_the_belly_is_a_fall_unless_it_was_meant(status, fell):
    trial, puppet = start()
    puppet.status, puppet.targets = status, [-0.15] * 4 + [0.0]
    trial.run(2.0)
    assert trial.measures.body_touched
    trial.restart_measures()
    assert trial.summary()["min_margin_m"] == pytest.approx(0.1, abs=0.001)
    assert trial.measures.fell == fell


@pytest.mark.parametrize(("status", "fell"), [("walking", True), ("rolling", False)])
def test_lying_on_the_back_is_a_fall_except_for_a_ball(status, fell):
    trial, puppet = start()
    puppet.status = status
    trial.simulation.data.qpos[2:7] = 0.01, 0, 1, 0, 0
    trial.run(0.1)
    assert trial.measures.max_tilt_deg == pytest.approx(180, abs=1)
    assert trial.measures.fell == fell


def test_a_run_ends_on_its_condition_and_keeps_each_notice_once():
    trial, puppet = start()
    puppet.said = [Notice(Level.WARN, "too fast")]
    assert trial.run(5.0, until=lambda: trial.measures.seconds > 0.299)
    assert not trial.run(0.2, until=lambda: False)
    assert trial.measures.seconds == pytest.approx(0.5)
    assert trial.summary()["notices"] == ["too fast"]
