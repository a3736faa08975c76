"""Minimum times from Ruckig, which shares no code with the time laws."""

import math

import numpy as np
import ruckig


def seeded_moves(count):
    """Start, goal, acceleration and speed, for 1 to 7 axes. A quarter have no speed limit."""
    random = np.random.default_rng(11)
    for _ in range(count):
        start, goal = random.uniform(-3, 3, (2, random.integers(1, 8))).tolist()
        acceleration, speed = (10 ** random.uniform(-1, 1, 2)).tolist()
        yield start, goal, acceleration, speed if random.random() > 0.25 else math.inf


def ruckig_duration(start, goal, acceleration, speed):
    axes = len(start)
    request = ruckig.InputParameter(axes)
    request.current_position, request.target_position = start, goal
    request.max_velocity = [min(speed, 1e6)] * axes
    request.max_acceleration = [acceleration] * axes
    request.max_jerk = [math.inf] * axes
    trajectory = ruckig.Trajectory(axes)
    assert ruckig.Ruckig(axes).calculate(request, trajectory) == ruckig.Result.Working
    return trajectory.duration
