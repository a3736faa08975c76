import math

import numpy as np
import pytest

from descriptions.tree import Joint, Mimic
from motion_core.chain import Chain
from motion_core.closed_loop_ik import ClosedLoopIK, JointLimits, pose_error
from motion_core.errors import InputError
from motion_core.transform import Transform

COXA, FEMUR, TIBIA = 0.04, 0.08, 0.12
UP, RIGHT = np.array([0.0, 0.0, 1.0]), np.array([0.0, -1.0, 0.0])
DT = 0.005


def hinge(name, x, axis, yaw=0.0, mimic=None):
    origin = Transform.from_rpy((x * math.cos(yaw), x * math.sin(yaw), 0), (0, 0, yaw))
    return Joint(name, "revolute", "", "", origin, axis, -3.0, 3.0, 1.0, 5.0, mimic)


def leg_joints(prefix="", x=0.0):
    return [
        hinge(f"{prefix}hip", x, UP),
        hinge(f"{prefix}femur", COXA, RIGHT),
        hinge(f"{prefix}knee", FEMUR, RIGHT),
    ]


LEG = Chain(leg_joints(), tip=(TIBIA, 0, 0))
LIMITS = JointLimits.of(leg_joints())
PLANAR = Chain([hinge("a", 0, UP), hinge("b", 0.1, UP), hinge("c", 0.1, UP)], tip=(0.1, 0, 0))
BENT = np.array([0.0, 0.3, -1.5])


def closed_form(x, y, z):
    """The law of cosines, with the knee up."""
    out = math.hypot(x, y) - COXA
    knee = -math.acos((out**2 + z**2 - FEMUR**2 - TIBIA**2) / (2 * FEMUR * TIBIA))
    femur = math.atan2(z, out) - math.atan2(TIBIA * math.sin(knee), FEMUR + TIBIA * math.cos(knee))
    return math.atan2(y, x), femur, knee


def reaching(target, chain=LEG):
    def task(positions):
        pose, jacobian = chain.pose_and_jacobian(positions)
        return target - pose.position, jacobian[:3]

    return task


def follow(ik, task, positions, ticks, **options):
    steps = []
    for _ in range(ticks):
        error, jacobian = task(positions)
        steps.append(ik.step(positions, jacobian, error, DT, **options))
        positions = steps[-1].positions
    return steps


def test_solving_and_stepping_both_agree_with_the_closed_form():
    ik = ClosedLoopIK(LIMITS, gain=100)
    for target in np.random.default_rng(0).uniform(
        (0.08, -0.08, -0.12), (0.17, 0.08, -0.04), (20, 3)
    ):
        solution, reached = ik.solve(reaching(target), BENT)
        assert reached
        assert solution == pytest.approx(closed_form(*target), abs=1e-6)
        stepped = follow(ik, reaching(target), BENT, 80)[-1].positions
        assert stepped == pytest.approx(closed_form(*target), abs=1e-6)


def test_the_error_decays_at_the_rate_of_the_gain():
    task = reaching(LEG.forward(BENT).position + np.array([0.001, 0, 0]))
    end = follow(ClosedLoopIK(LIMITS, gain=4), task, BENT, 100)[-1].positions
    assert math.hypot(*task(end)[0]) == pytest.approx(0.001 * math.exp(-4 * 0.5), rel=0.03)


def test_a_gain_too_high_for_the_tick_still_converges():
    task = reaching(np.array([0.13, 0.02, -0.08]))
    end = follow(ClosedLoopIK(LIMITS, gain=1e6), task, BENT, 60)[-1].positions
    assert task(end)[0] == pytest.approx(0, abs=1e-9)


def test_a_task_that_is_too_fast_keeps_its_direction():
    jacobian, wanted = LEG.jacobian(BENT)[:3], np.array([3.0, -2.0, 1.0])
    step = ClosedLoopIK(LIMITS).step(BENT, jacobian, np.zeros(3), DT, velocity=wanted)
    assert np.abs(step.rates).max() == pytest.approx(5.0)
    assert step.scale < 1
    assert jacobian @ step.rates == pytest.approx(step.scale * wanted)


@pytest.mark.parametrize("knee", [0.0, 1e-9, 1e-4, 1e-2])
def test_rates_stay_small_at_a_straight_knee(knee):
    unlimited = ClosedLoopIK(JointLimits([-3] * 3, 3, 1e12), damping=0.01)
    positions = [0, 0, knee]
    step = unlimited.step(positions, LEG.jacobian(positions)[:3], np.zeros(3), DT, [0.01, 0, 0])
    assert math.hypot(*step.rates) <= 0.01 / 0.01


def test_the_other_joints_make_up_for_one_at_its_limit():
    limits = JointLimits([-0.05, -3, -3], [0.05, 3, 3], 5.0)
    task = reaching(np.array([0.1, 0.15, 0.0]), PLANAR)
    steps = follow(ClosedLoopIK(limits), task, np.array([0.0, 0.3, 0.3]), 400)
    assert max(abs(step.positions[0]) for step in steps) <= 0.05
    assert any(step.at_limit == (0,) for step in steps)
    assert task(steps[-1].positions)[0] == pytest.approx(0, abs=1e-6)


def test_a_joint_brakes_before_its_limit():
    ik = ClosedLoopIK(JointLimits([-1], [1], 2.0, braking=4.0))
    steps = follow(ik, lambda positions: (5 - positions, np.eye(1)), np.zeros(1), 200)
    assert steps[-1].positions == pytest.approx([1])
    for step in steps:
        assert step.rates[0] ** 2 <= 2 * 4.0 * (1 - step.positions[0] + step.rates[0] * DT) + 1e-9


def test_a_joint_beyond_its_limit_neither_jumps_back_nor_goes_further():
    ik = ClosedLoopIK(JointLimits([-1], [1], 2.0))
    assert ik.step([1.5], np.eye(1), [1.0], DT).positions == pytest.approx([1.5])
    assert ik.step([1.5], np.eye(1), [-1.0], DT).positions == pytest.approx([1.5 - 2.0 * DT])


def test_the_null_space_goal_moves_joints_and_not_the_tip():
    positions = np.array([0.2, 0.9, 0.8])
    jacobian = PLANAR.jacobian(positions)[:2]
    step = ClosedLoopIK(LIMITS).step(
        positions, jacobian, [0, 0], DT, velocity=[0.02, 0], preferred_rates=[900, 0, 0]
    )
    assert step.rates[0] > 1
    assert np.abs(step.rates).max() == pytest.approx(5.0)
    assert jacobian @ step.rates == pytest.approx([0.02, 0])


def test_six_legs_that_share_a_geared_joint_are_solved_as_one():
    names = ["fan", *(f"{leg}{part}" for leg in range(6) for part in ("hip", "femur", "knee"))]
    legs = [
        Chain(
            [
                hinge(f"{leg}fan", 0.066, UP, leg * math.tau / 6, Mimic("fan", 1 / 1.75)),
                *leg_joints(str(leg), x=0.12),
            ],
            (TIBIA, 0, 0),
            names,
        )
        for leg in range(6)
    ]
    truth = np.array([-0.6, *np.tile([0.2, 0.1, -1.2], 6)])
    targets = [leg.forward(truth) for leg in legs]

    def task(positions):
        poses, jacobians = zip(*(leg.pose_and_jacobian(positions) for leg in legs), strict=True)
        return np.concatenate(list(map(pose_error, targets, poses))), np.vstack(jacobians)

    ik = ClosedLoopIK(JointLimits([-3] * 19, 3, 5))
    solution, reached = ik.solve(task, [0, *np.tile(BENT, 6)])
    assert reached
    assert solution == pytest.approx(truth, abs=1e-6)


def test_out_of_reach_it_points_at_the_target_and_says_so():
    solution, reached = ClosedLoopIK(LIMITS).solve(reaching(np.array([0.3, 0.3, 0.0])), BENT)
    assert not reached
    assert solution == pytest.approx([math.pi / 4, 0, 0], abs=0.01)


def test_a_straight_leg_bends_to_reach_a_target_on_its_own_line():
    solution, reached = ClosedLoopIK(LIMITS).solve(reaching(np.array([0.2, 0, 0])), np.zeros(3))
    assert reached
    assert abs(solution[2]) == pytest.approx(-closed_form(0.2, 0, 0)[2])


def test_no_input_carries_a_joint_past_a_limit():
    random = np.random.default_rng(4)
    for _ in range(300):
        limits = JointLimits(-random.random(5), random.random(5), random.uniform(0.1, 9, 5))
        positions = np.clip(random.normal(size=5), limits.lower, limits.upper)
        jacobian = random.normal(size=(3, 5)) * random.integers(0, 2, (3, 5))
        error, preferred = (random.normal(size=n) * 10 ** random.uniform(-3, 6) for n in (3, 5))
        step = ClosedLoopIK(limits).step(positions, jacobian, error, 0.05, 0.0, preferred)
        assert np.all(np.abs(step.rates) <= limits.speed * (1 + 1e-9))
        assert np.all((limits.lower <= step.positions) & (step.positions <= limits.upper))
        assert step.positions == pytest.approx(positions + 0.05 * step.rates)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: ClosedLoopIK(LIMITS).step(BENT, np.eye(3), [math.nan, 0, 0], DT),
        lambda: ClosedLoopIK(LIMITS).step(BENT, np.eye(3), [0, 0, 0], 0.0),
        lambda: ClosedLoopIK(LIMITS).solve(reaching(np.array([math.inf, 0, 0])), BENT),
        lambda: ClosedLoopIK(LIMITS, damping=0),
        lambda: JointLimits([0], [1], [0]),
        lambda: JointLimits([1], [0], [1]),
    ],
)
def test_bad_input_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()
