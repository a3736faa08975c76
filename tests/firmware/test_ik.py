"""The C inverse kinematics against the Python's, and against the URDF's forward kinematics."""

import math

import numpy as np
import pytest

from support.leg_bench import c_inverse, compare_ik, robot_named

REACHED, NEAREST, REFUSED = range(3)
ROBOTS = ["mrowa", "shellbot_base", "spider"]


@pytest.mark.parametrize("name", ROBOTS)
def test_ten_thousand_targets_agree_within_a_tenth_of_a_degree(name):
    answers = compare_ik(robot_named(name), 10_000, reachable=True)
    gaps = [np.subtract(python, c) for _, _, (python, _), (c, _) in answers]
    assert len(gaps) >= 10_000
    assert np.degrees(np.abs(gaps).max()) < 0.1


@pytest.mark.parametrize("name", ROBOTS)
def test_out_of_reach_it_stays_within_the_limits_and_comes_as_near(name):
    missed = 0
    for target, leg, (python, reached), (c, reach) in compare_ik(robot_named(name), 3000, False):
        for angle, (lower, upper) in zip(c, leg.limits, strict=True):
            assert lower - 1e-6 <= angle <= upper + 1e-6
        assert math.dist(leg.forward(c), target) < math.dist(leg.forward(python), target) + 1e-5
        assert reach == (REACHED if reached else NEAREST)
        missed += not reached
    assert missed > 2000


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, 1e30])
def test_a_target_that_is_no_place_is_refused(bad):
    robot = robot_named("mrowa")
    assert c_inverse(robot, robot.legs[0])(0.1, bad, 0.0) == ([9, 9, 9], REFUSED)
