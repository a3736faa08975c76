"""Mrowa on rough ground, and with failing legs and sensors. The benchmarks run all the seeds."""

import math
import random

import pytest

from motion_core.transform import Transform
from support import terrain
from tarsus.trials.legged import LeggedTrial


def said(trial):
    return " ".join(notice.text for notice in trial.walker.notices())


@pytest.mark.parametrize("course", [(1, 0), (-1, 0), (0, 1)], ids=["up", "down", "across"])
def test_the_body_stays_level_on_a_slope(course):
    measures = terrain.on_slope(course)
    assert measures.max_tilt_deg < 2
    assert math.hypot(measures.x, measures.y) == pytest.approx(0.4, rel=0.1)


@pytest.mark.parametrize(("level_body", "pitch"), [(True, 0.05), (False, 0.05 - math.radians(10))])
def test_the_body_pose_adds_to_level_or_to_parallel(level_body, pitch):
    trial = LeggedTrial("mrowa", world="slope:10", place=(1, 0, 0), level_body=level_body)
    trial.walker.set_body_pose(Transform.from_rpy((0, 0, 0), (0, 0.05, 0)))
    trial.walker.set_velocity(0.04, 0.0, 0.0)
    trial.run(4.0)
    truth = trial.measures.latest
    assert Transform.from_quaternion((0, 0, 0), truth.orientation).rpy[1] == pytest.approx(
        pitch, abs=0.02
    )


def test_levelling_gives_way_on_a_slope_that_is_too_steep():
    trial = LeggedTrial("shellbot_base", world="slope:15", place=(1, 0, 0))
    trial.run(4.0)
    assert 3 < math.degrees(trial.measures.latest.tilt) < 13
    assert "too steep" in said(trial)


def test_odometry_climbs_with_the_slope():
    trial, _ = terrain.cross("slope:10", 0.9, 40.0)
    believed = trial.world_from_odom.apply(trial.walker.odometry.position)
    assert trial.measures.latest.position[2] > 0.19
    assert believed == pytest.approx(trial.measures.latest.position, abs=0.015)


@pytest.mark.parametrize("seed", [0, 1])
def test_it_crosses_rough_ground_and_maps_it(seed):
    trial, arrived = terrain.cross("rough:0.02", 2.0, 90.0, seed)
    assert arrived
    assert terrain.map_error(trial) < 0.008


def test_it_climbs_and_descends_steps_without_touching():
    trial, arrived = terrain.cross("steps:0.03", 2.3, 120.0)
    assert arrived
    assert not trial.measures.body_touched


def test_a_foot_lifts_higher_at_a_step_that_is_taller_than_its_swing():
    trial = LeggedTrial("mrowa", world="steps:0.03", place=(0.2, 0, 0))
    trial.walker.set_step_height(0.02)
    trial.walker.set_velocity(0.04, 0.0, 0.0)
    assert trial.run(30.0, until=lambda: trial.measures.x > 0.4)


@pytest.mark.parametrize(("degrees", "speed"), [(0, 0.14), (25, 0.04), (60, 0.04)])
def test_it_stops_at_an_edge_and_can_walk_away(degrees, speed):
    trial = terrain.at_edge(degrees, speed)
    assert (trial.measures.fell, trial.status) == (False, "standing")
    assert "edge" in said(trial)
    at_the_edge = trial.measures.x
    trial.walker.set_velocity(-0.04, 0.0, 0.0)
    trial.run(4.0)
    assert trial.measures.x < at_the_edge - 0.1
    assert "edge" not in said(trial)


def test_a_body_that_dips_towards_an_edge_and_recovers_does_not_blame_the_switch():
    trial = terrain.on_the_rim(0, 0.14, 1 / 6)
    assert not trial.measures.fell
    assert "edge" in said(trial)


@pytest.mark.parametrize(("robot", "leg"), [("mrowa", "leg1"), ("shellbot_base", "leg5")])
def test_a_hexapod_walks_on_five_legs(robot, leg):
    measures = terrain.on_five_legs(robot, leg, distance=0.5)
    assert measures.x > 0.5
    assert not measures.fell


def test_a_failed_leg_that_still_obeys_is_lifted_and_later_used_again():
    trial = LeggedTrial("mrowa")
    trial.walker.set_failed_legs(["leg2"])
    trial.walker.set_velocity(0.03, 0.0, 0.0)
    trial.run(3.0)
    assert trial.simulation.link_pose("leg2_foot").position[2] > 0.04
    trial.walker.set_failed_legs([])
    trial.run(2.0)
    trial.restart_measures()
    trial.run(2.0)
    assert "leg2" in [lift_off.leg for lift_off in trial.measures.lift_offs]


@pytest.mark.parametrize(("robot", "legs"), [("spider", ["lf"]), ("mrowa", ["leg1", "leg2"])])
def test_a_robot_that_cannot_stay_stable_sits_down_and_stays_there(robot, legs):
    trial = LeggedTrial(robot)
    trial.walker.set_velocity(0.03, 0.0, 0.0)
    trial.run(1.0)
    for leg in legs:
        trial.fail_leg(leg)
    trial.run(4.0)
    trial.walker.set_mode("stand")
    trial.run(0.5)
    assert trial.status == "sitting"
    assert "failed" in said(trial)


def stick(leg, closed):
    return lambda readings: readings.contacts.__setitem__(leg, closed)


def wild_imu(readings, dice=random.Random(0)):  # noqa: B008
    readings.orientation = Transform.from_rpy(
        (0, 0, 0), [dice.uniform(-1, 1) for _ in "rpy"]
    ).quaternion


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda readings: setattr(readings, "orientation", None), "IMU has gone silent"),
        (lambda readings: setattr(readings, "orientation", (math.nan, 0, 0, 0)), "no rotations"),
        (lambda readings: setattr(readings, "orientation", (0.9997, 0.025, 0, 0)), "repeats"),
        (wild_imu, "IMU jumps"),
        (lambda readings: setattr(readings, "contacts", None), "switches have gone silent"),
        (stick(0, True), "leg1 is stuck closed"),
        (stick(1, False), "leg2 is stuck open"),
        (stick(3, False), "leg4 is stuck open"),
    ],
)
def test_with_a_failed_sensor_it_slows_walks_blind_and_says_so(spoil, message, monkeypatch):
    trial = LeggedTrial("mrowa")
    trial.walker.set_velocity(0.04, 0.0, 0.0)
    trial.run(1.0)
    healthy = trial.simulation.readings

    def faulty():
        readings = healthy()
        spoil(readings)
        return readings

    monkeypatch.setattr(trial.simulation, "readings", faulty)
    trial.run(5.0)
    assert message in said(trial)
    trial.restart_measures()
    trial.run(3.0)
    assert 0.01 < trial.measures.x / 3.0 < 0.03
    assert trial.measures.max_tilt_deg < 3
    monkeypatch.undo()
    trial.run(2.0)
    assert said(trial) == ""


def test_touchdown_can_be_turned_off_on_the_way():
    trial = LeggedTrial("mrowa")
    trial.walker.set_velocity(0.04, 0.0, 0.0)
    trial.run(1.0)
    trial.walker.touchdown = False
    trial.run(3.0)
    assert trial.measures.x == pytest.approx(0.16, rel=0.1)
    assert trial.notices == []


@pytest.mark.parametrize("delay", [0.3, 0.9])
def test_it_walks_on_when_the_report_of_a_limp_leg_comes_late(delay):
    trial = LeggedTrial("mrowa")
    trial.walker.set_velocity(0.03, 0.0, 0.0)
    trial.run(1.0)
    trial.simulation.make_limp(trial.robot.legs[0].joints)
    trial.run(delay)
    trial.walker.set_failed_legs(["leg1"])
    assert trial.run(20.0, until=lambda: trial.measures.x > 0.2)


@pytest.mark.parametrize(("degrees", "twelfths"), [(0, 4), (0, 5), (0, 11), (55, 1)])
def test_a_foot_that_slides_off_the_very_rim_is_caught(degrees, twelfths):
    trial = terrain.on_the_rim(degrees, 0.04, twelfths / 12)
    assert not trial.measures.fell
    assert "edge" in said(trial)
