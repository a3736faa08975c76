"""A few of the trials of benchmarks/bench_shell.py, measured from the simulator's truth."""

import math

import numpy as np
import pytest

from support import shell_trials as shell
from support.walks import steady
from tarsus.trials.legged import LeggedTrial


def test_it_walks_at_speed_with_its_shells_clear_of_the_ground():
    trial = LeggedTrial(shell.ROBOT)
    touches = []
    trial.watchers.append(lambda: touches.append(trial.measures.latest.limb_touches))
    trial.walker.set_velocity(1.0, 0.0, 0.0)
    trial.run(1.5)
    trial.restart_measures()
    trial.run(3.0)
    assert trial.measures.x / 3.0 >= 0.12
    assert trial.measures.max_tilt_deg < 3
    assert not any(touches)


def test_it_walks_sideways_at_the_commanded_speed():
    assert steady(shell.ROBOT, (0.0, 0.05, 0.0))[1] < 0.1


def test_it_folds_and_unfolds_within_its_servos_means():
    trial = LeggedTrial(shell.ROBOT)
    stance, gaps = shell.stance_of(trial), []

    def watch():
        if round(trial.simulation.time * 200) % 20 == 0:
            gaps.append(shell.least_gap(trial.simulation))

    trial.watchers.append(watch)
    assert shell.change_mode(trial, "shell", 20.0) < 20
    assert shell.centre_spread(trial.simulation) < 0.002
    assert shell.change_mode(trial, "stand", 20.0) < 20
    trial.run(0.5)
    assert min(gaps) > 0
    assert not trial.measures.fell
    assert trial.measures.max_tilt_deg < 3
    assert trial.measures.peak_torque_ratio < 0.9
    assert shell.stance_of(trial) == pytest.approx(stance, abs=0.002)


@pytest.mark.parametrize(("degrees", "heading"), [(0, 0.0), (135, 2.0)])
def test_it_rolls_in_the_frame_that_it_folded_in_and_silence_brakes_it(degrees, heading):
    trial = shell.closed_trial(place=(0.0, 0.0, heading))
    seconds, off_course = shell.roll(trial, math.radians(degrees), speed=0.25)
    assert trial.status == "rolling"
    assert seconds < 30
    assert off_course < 30
    seconds, way = shell.brake(trial)
    assert seconds < 10
    assert way < 0.25
    assert trial.status == "shell"
    assert not trial.simulation.data.xfrc_applied.any()


def test_it_rights_itself_after_a_roll_and_stands_up():
    trial = shell.roll_somewhere(seed=0)
    assert trial.measures.latest.tilt > math.radians(45)
    assert shell.change_mode(trial, "stand", 60.0) < 60
    assert not trial.measures.fell
    assert trial.measures.latest.tilt < math.radians(3)


def test_sit_while_rolling_ends_in_a_closed_ball_at_rest():
    trial = shell.closed_trial()
    shell.roll(trial, 1.0, distance=0.4)
    trial.walker.set_mode("sit")
    assert trial.run(15.0, until=lambda: trial.walker.is_resting)
    trial.run(0.2)
    assert np.linalg.norm(trial.measures.latest.linear_velocity) < 0.05
    assert shell.centre_spread(trial.simulation) < 0.02
