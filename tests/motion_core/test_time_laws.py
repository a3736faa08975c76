import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motion_core.errors import InputError
from motion_core.time_laws import TimeLaw, plan_move
from support.ruckig_oracle import ruckig_duration, seeded_moves


def test_bang_bang_takes_twice_the_root_of_distance_over_acceleration():
    move = plan_move([1, 0], [-7, 2], acceleration=2)
    assert move.duration == pytest.approx(4)
    assert move.switching_times == pytest.approx([2])
    assert move.position(1) == pytest.approx([0, 0.25])
    assert move.velocity(2) == pytest.approx([-4, 1])


def test_a_speed_limit_adds_a_coasting_phase():
    move = plan_move([0], [10], acceleration=1, speed=2)
    assert move.duration == pytest.approx(10 / 2 + 2 / 1)
    assert move.switching_times == pytest.approx([2, 5])


def test_uncoordinated_the_shorter_axis_arrives_early_and_waits():
    move = plan_move([0, 0], [1, 4], acceleration=1, coordinated=False)
    assert move.switching_times == pytest.approx([1, 2])
    assert move.position(1) == pytest.approx([0.5, 0.5])
    assert move.position(3) == pytest.approx([1, 3.5])
    assert move.velocity(3) == pytest.approx([0, 1])


def test_the_line_costs_time_when_different_axes_set_the_two_limits():
    limits = {"acceleration": [1, 100], "speed": [100, 1]}
    assert plan_move([0, 0], [4, 4], **limits).duration == pytest.approx(4 / 1 + 1 / 1)
    assert plan_move([0, 0], [4, 4], **limits, coordinated=False).duration == pytest.approx(4.01)


@pytest.mark.parametrize("coordinated", [True, False])
def test_durations_match_ruckig_on_a_thousand_cases(coordinated):
    for case in seeded_moves(1000):
        duration = plan_move(*case, coordinated=coordinated).duration
        assert duration == pytest.approx(ruckig_duration(*case), abs=1e-6, rel=0)


@pytest.mark.parametrize("coordinated", [True, False])
def test_each_axis_keeps_its_own_limits_and_one_of_them_is_always_at_a_limit(coordinated):
    random = np.random.default_rng(5)
    for _ in range(30):
        start, goal = random.uniform(-3, 3, (2, 4))
        acceleration, speed = random.uniform(0.2, 4, (2, 4))
        move = plan_move(start, goal, acceleration, speed, coordinated=coordinated)
        times, dt = np.linspace(0, move.duration, 200, retstep=True)
        positions = np.array([move.position(time) for time in times])
        velocities = np.array([move.velocity(time) for time in times])
        assert (positions[0] == start).all() and (positions[-1] == goal).all()
        assert not velocities[[0, -1]].any()
        mean = (velocities[1:] + velocities[:-1]) / 2
        assert np.all(np.abs(np.diff(positions, axis=0) / dt - mean) <= acceleration * dt)
        effort = np.maximum(
            np.abs(np.diff(velocities, axis=0)) / dt / acceleration, np.abs(mean) / speed
        ).max(axis=1)
        assert effort.max() <= 1 + 1e-9
        assert np.count_nonzero(effort < 1 - 1e-9) <= 2  # the samples that hold a switch
        if coordinated:
            assert np.ptp((positions - start) / (goal - start), axis=1).max() < 1e-9


@pytest.mark.parametrize("coordinated", [True, False])
def test_a_move_of_zero_length_takes_no_time(coordinated):
    move = plan_move([1, 2], [1, 2], 3, 4, coordinated=coordinated)
    assert (move.duration, move.switching_times) == (0, ())
    assert move.position(0) == move.position(-1) == [1, 2]
    assert move.velocity(0) == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([0], [1], 0), "acceleration limit"),
        (([0], [0], -1), "acceleration limit"),
        (([0], [1], math.inf), "acceleration limit"),
        (([0, 0], [1, 0], 1, [1, 0]), "speed limit"),
        (([0], [1], 1, math.nan), "speed limit"),
        (([0], [math.nan], 1), "goal .* not finite"),
        (([0, 0], [1], 1), "one value for each axis"),
        (([], [], 1), "one value for each axis"),
        (([0, 0, 0], [1, 1, 1], [1, 1]), "one for each"),
        (([0], [1e300], 1, 1e-300), "never end"),
    ],
)
def test_bad_input_is_refused_with_the_reason(arguments, reason):
    with pytest.raises(InputError, match=reason):
        plan_move(*arguments)


def test_a_single_law_refuses_a_negative_distance():
    with pytest.raises(InputError, match="distance"):
        TimeLaw.fastest(-1, 1)


@given(st.lists(st.floats(), min_size=6, max_size=6), st.floats(0, 1), st.booleans())
def test_any_numbers_give_a_refusal_or_a_finite_move(numbers, share, coordinated):
    try:
        move = plan_move(numbers[:2], numbers[2:4], *map(abs, numbers[4:]), coordinated=coordinated)
    except InputError:
        return
    time = share * move.duration
    assert all(map(math.isfinite, [time, *move.position(time), *move.velocity(time)]))
