"""Walking on flat ground, judged by the simulator's truth. The benchmarks run every direction."""

import math

import pytest

from support import walks
from tarsus import load_walker
from tarsus.trials.legged import LeggedTrial

HEXAPODS = ["mrowa", "shellbot_base"]


@pytest.mark.parametrize("robot", [*HEXAPODS, "shellbot"])
@pytest.mark.parametrize("velocity", [*walks.compass(0.05, 8)[::3], (0, 0, 0.3), (0.125, 0, 0)])
def test_a_hexapod_walks_at_its_command_and_level(robot, velocity):
    measures, error = walks.steady(robot, velocity, seconds=4.0)
    assert error < (0.04 if velocity[0] > 0.1 else 0.1)  # at least 0.12 m/s at the top
    assert measures.max_tilt_deg < 3


@pytest.mark.parametrize("robot", HEXAPODS)
@pytest.mark.parametrize("gait", ["tripod", "ripple", "wave", "amble"])
def test_every_gait_is_statically_stable_at_its_top_speed(robot, gait):
    speed = load_walker(robot, gait).max_speed
    measures, error = walks.steady(robot, (speed, 0, 0), gait, seconds=5.0)
    assert measures.min_margin > 0
    assert error < 0.15
    assert not measures.fell


@pytest.mark.parametrize(("robot", "degrees"), [("mrowa", 3), ("shellbot_base", 3), ("spider", 4)])
def test_half_a_metre_with_a_half_turn_ends_on_the_spot(robot, degrees):
    distance, angle = walks.move(robot, 0.4, -0.3, math.pi)
    assert distance < 0.03
    assert angle < degrees


@pytest.mark.parametrize(
    ("robot", "gait"), [("mrowa", "wave"), ("shellbot_base", None), ("spider", None)]
)
def test_it_stands_still_two_seconds_after_the_last_command(robot, gait):
    assert 0.5 + walks.stopping_time(robot, gait) < 2  # cmd_vel_timeout comes first


@pytest.mark.parametrize("robot", [*HEXAPODS, "spider"])
def test_it_sits_down_from_a_walk_and_rises_again(robot):
    trial = LeggedTrial(robot)
    standing = trial.measures.latest.position[2]
    trial.walker.set_velocity(0.03, 0.0, 0.05)
    trial.run(1.3)
    for mode, status in ("sit", "sitting"), ("stand", "standing"):
        trial.walker.set_mode(mode)
        assert trial.run(10.0, until=lambda: trial.walker.is_idle)
        assert trial.status == status
        is_low = trial.measures.latest.position[2] < standing - 0.02
        assert is_low == (mode == "sit")
    assert trial.measures.max_tilt_deg < 3


@pytest.mark.parametrize("velocity", walks.compass(0.03, 16)[::3])
def test_the_spider_crawls_without_wobbling(velocity):
    measures, error = walks.steady("spider", velocity, seconds=10.0)
    assert error < 0.1
    assert measures.min_margin > 0.005
    assert measures.max_tilt_deg < 3


def test_without_sway_the_crawl_loses_its_balance():
    assert walks.steady("spider", (0.03, 0, 0), sway=False)[0].min_margin < 0


def test_the_crawl_reverses_in_mid_stride_and_keeps_its_margin():
    trial = LeggedTrial("spider")
    for index in range(4):
        before = trial.measures.x
        trial.walker.set_velocity(0.03 * (-1) ** index, 0.0, 0.0)
        trial.run(2.3 + 0.07 * index)
        assert (trial.measures.x - before) * (-1) ** index > 0.025
    for index in range(16):
        trial.walker.set_velocity(0.03 * (-1) ** index, 0.01 * (index % 3 - 1), 0.0)
        trial.run(0.3 + 0.37 * index % 1.2)
    assert trial.measures.min_margin > 0.005


def test_the_spider_trots_for_a_minute():
    measures, error = walks.steady("spider", (0.1, 0, 0), "trot", seconds=60.0)
    assert error < 0.1
    assert not measures.fell


def test_in_two_full_turns_no_leg_steps_twice_and_the_heading_holds():
    trial, repeats, heading_error = walks.spin("spider", -2)
    assert len(trial.measures.lift_offs) > 40
    assert repeats == 0
    assert heading_error < 3


def test_the_spider_survives_random_commands_and_changes_of_gait():
    trial, past_a_limit = walks.wander("spider", 60.0, seed=1)
    assert not trial.measures.fell
    assert past_a_limit <= 0
