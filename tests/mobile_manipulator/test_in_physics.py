import math

import pytest

from support.rover_scenarios import (
    SINGULAR_STARTS,
    assert_within_limits,
    follow_circle,
    reach,
    seeded_targets,
)
from tarsus.trials.rover import RoverTrial
from tarsus.trials.trial import PERIOD


@pytest.mark.parametrize(("seed", "target"), list(enumerate(seeded_targets())))
def test_the_true_tip_ends_within_2_cm(robot, seed, target):
    trial = RoverTrial(robot, seed=seed)
    assert reach(trial, target) < 0.02
    assert trial.measures.min_margin > 0.03
    assert trial.notices == []


def test_the_tip_follows_a_circle_wider_than_the_arm(robot):
    assert follow_circle(RoverTrial(robot), by="targets") < 0.02


@pytest.mark.parametrize("name", SINGULAR_STARTS)
def test_it_arrives_from_a_singularity_within_its_limits(robot, name):
    arm, target = SINGULAR_STARTS[name]
    trial = RoverTrial(robot, start=[0, 0, *arm])
    commands = []
    trial.watchers.append(lambda: commands.append(trial.rover.commands))
    assert reach(trial, target) < 0.02
    assert_within_limits(robot, commands[::2], 2 * PERIOD)
    assert f"{name} singularity" in trial.notices[0].text


def test_without_friction_the_wheels_turn_and_the_base_stays(robot):
    trial = RoverTrial(robot)
    trial.simulation.model.geom_condim[:] = 1
    trial.rover.set_velocity(0.2, 0, 0)
    trial.run(1.5)
    assert trial.rover.odometry.x > 0.25
    assert abs(trial.measures.x) < 0.005
    assert trial.wheel_slip > 0.25


def test_an_estop_at_full_speed_does_not_tip_it_with_the_arm_stretched_out(robot):
    trial = RoverTrial(robot, start=[0, 0, 0, 0, 0])
    trial.rover.set_velocity(0.4, 0, 0)
    trial.run(0.8)
    before = trial.measures.x
    trial.rover.set_estop(True)
    trial.run(0.7)
    assert trial.measures.x - before < 0.03
    assert trial.measures.max_tilt < math.radians(5)
