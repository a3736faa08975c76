import itertools
import math

import numpy as np
import pytest

from mobile_manipulator.kinematics import Configuration, Singularity
from mobile_manipulator.model import read_rover
from motion_core.transform import Transform
from support.rover_scenarios import FOREARM, SINGULAR_STARTS, UPPER_ARM

TRACK = 0.30
CONFIGURATIONS = [Configuration(*q) for q in np.random.default_rng(0).uniform(-3, 3, (50, 6))]


@pytest.fixture(scope="module")
def kinematics(robot):
    return read_rover(robot).kinematics


def rank(kinematics, arm):
    matrix = kinematics.command_matrix(Configuration(0.3, -1.0, 0.8, *arm))
    return np.linalg.matrix_rank(matrix, tol=1e-9)


def test_the_tip_is_where_the_urdf_puts_it(robot, kinematics):
    for q in CONFIGURATIONS:
        in_base = robot.tree.link_poses(q._asdict())["tip"].position
        odom_from_base = Transform.from_rpy((q.x, q.y, 0), (0, 0, q.heading))
        assert kinematics.tip(q) == pytest.approx(odom_from_base.apply(in_base))


def test_h_matches_finite_differences_along_the_wheels_constraint(kinematics):
    def moved(q, commands):
        right, left, *arm = commands
        forward = (right + left) / 2
        base = forward * math.cos(q.heading), forward * math.sin(q.heading), (right - left) / TRACK
        return kinematics.tip(Configuration(*np.add(q, [*base, *arm])))

    for q in CONFIGURATIONS:
        columns = [(moved(q, nudge) - moved(q, -nudge)) / 2e-6 for nudge in 1e-6 * np.eye(5)]
        assert kinematics.command_matrix(q) == pytest.approx(np.transpose(columns), abs=1e-8)


def test_minors_of_h_are_those_worked_out_by_hand(kinematics):
    for q in CONFIGURATIONS:
        matrix = kinematics.command_matrix(q)
        out = UPPER_ARM * math.cos(q.shoulder) + FOREARM * math.cos(q.shoulder + q.elbow)
        assert np.linalg.det(matrix[:, [0, 2, 3]]) == pytest.approx(out**2 * math.cos(q.column) / 2)
        assert np.linalg.det(matrix[:, 2:]) == pytest.approx(
            -UPPER_ARM * FOREARM * math.sin(q.elbow) * out
        )


@pytest.mark.parametrize("name", SINGULAR_STARTS)
def test_h_loses_rank_in_each_singularity_which_is_named(kinematics, name):
    arm, _ = SINGULAR_STARTS[name]
    assert rank(kinematics, arm) == 2
    close_by = Configuration(0, 0, 0, *np.add(arm, 0.03))
    assert kinematics.singularities_near(close_by) == [Singularity[name.upper()]]


@pytest.mark.parametrize(
    "arm",
    [
        (0.5, *SINGULAR_STARTS["shoulder"][0][1:]),  # over the column, but not in line
        (math.pi / 2, *SINGULAR_STARTS["shoulder"][0][1:]),
        (0.0, 0.4, 0.0),  # straight, but not across the base
        (1.0, 0.4, 0.0),
        (math.pi / 2, 0.8, -1.0),  # across the base, but bent
        (0.0, 0.8, -1.0),
    ],
)
def test_half_of_a_condition_is_no_singularity(kinematics, arm):
    assert rank(kinematics, arm) == 3
    assert kinematics.singularities_near(Configuration(0, 0, 0, *arm)) == []


def test_a_milliradian_beside_a_singularity_h_has_full_rank(kinematics):
    joints_that_matter = {"shoulder": (0, 1, 2), "elbow": (0, 2), "overhead": (1, 2)}
    for name, joints in joints_that_matter.items():
        for joint, nudge in itertools.product(joints, (-1e-3, 1e-3)):
            assert rank(kinematics, SINGULAR_STARTS[name][0] + nudge * np.eye(3)[joint]) == 3


def test_upright_and_in_line_with_the_base_it_loses_two_directions(kinematics):
    assert rank(kinematics, (0.0, math.pi / 2, 0.0)) == 1
