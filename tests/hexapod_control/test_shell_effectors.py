"""The lower legs' two end effectors, steered by closed-loop IK."""

import numpy as np
import pytest

from hexapod_control.shell.ball import read_ball
from hexapod_control.shell.effectors import Effector, LowerLegs
from legged_core.legs import leg_kinematics
from legged_core.stance import plan_stance
from support.shell_trials import ROBOT

BALL = read_ball(ROBOT)
STANDING = plan_stance(ROBOT).standing


def steer(legs, goal, fan):
    start, first_fan = legs.targets, legs.fan_target
    for progress in [*np.linspace(0, 1, 12), 1, 1, 1]:
        legs.step(start + progress * (goal - start), first_fan + progress * (fan - first_fan), 0.05)


def places_of(links, angles):
    poses = ROBOT.tree.link_poses(dict(zip(ROBOT.joint_names, angles, strict=True)))
    return np.array([poses[link].position for link in links])


@pytest.mark.parametrize("seed", range(5))
def test_with_the_fan_open_it_agrees_with_the_closed_form(seed):
    legs = LowerLegs(BALL, STANDING)
    goal = legs.targets + np.random.default_rng(seed).uniform(-0.02, 0.02, (6, 3))
    steer(legs, goal, fan=0.0)
    for leg, segment, foot in zip(ROBOT.legs, BALL.lower.segments, goal, strict=True):
        expected, reached = leg_kinematics(ROBOT, leg).inverse(*foot)
        assert reached
        assert legs.angles[list(segment.joints)] == pytest.approx(expected, abs=1e-6)


def test_the_feet_stay_where_they_are_while_the_shared_fan_turns():
    feet = [leg.foot_link for leg in ROBOT.legs]
    legs = LowerLegs(BALL, STANDING)
    steer(legs, legs.targets, fan=-0.3)
    assert legs.angles[BALL.fan] == pytest.approx(-0.3)
    assert places_of(feet, legs.angles) == pytest.approx(places_of(feet, STANDING), abs=1e-6)


def test_switching_effectors_moves_nothing_even_in_mid_motion():
    legs = LowerLegs(BALL, STANDING)
    legs.step(legs.targets + 0.004, 0.0, 0.05)
    before = legs.angles.copy()
    for effector in Effector.SHELL_CENTRE, Effector.FOOT:
        for leg in range(6):
            legs.switch(leg, effector)
        legs.step(legs.targets, 0.0, 0.05)
        assert legs.angles == pytest.approx(before, abs=1e-9)


def test_steering_the_shell_centres_to_the_middle_closes_the_ball():
    legs = LowerLegs(BALL, BALL.lower.put(BALL.lifted, BALL.closed))
    for leg in range(6):
        legs.switch(leg, Effector.SHELL_CENTRE)
    steer(legs, np.zeros((6, 3)), fan=legs.fan_target)
    centres = places_of([segment.link for segment in BALL.lower.segments], legs.angles)
    assert centres == pytest.approx(np.zeros((6, 3)), abs=1e-5)
