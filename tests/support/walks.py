"""Walks in physics, measured from the simulator's truth. Tests and benchmarks share them."""

import itertools
import math
import random

from tarsus.trials.legged import LeggedTrial


def steady(robot, velocity, gait=None, seconds=6.0, **options):
    """Returns the measures, and the true velocity's error as a share of the command.

    The time counts from the command, so it includes getting under way.
    """
    trial = LeggedTrial(robot, gait, **options)
    trial.walker.set_velocity(*velocity)
    trial.run(seconds)
    measures, (forward, left, turn) = trial.measures, velocity
    if turn:
        return measures, abs(measures.yaw / seconds - turn) / abs(turn)
    miss = math.hypot(measures.x / seconds - forward, measures.y / seconds - left)
    return measures, miss / math.hypot(forward, left)


def compass(speed, count):
    angles = [math.tau * index / count for index in range(count)]
    return [(speed * math.cos(angle), speed * math.sin(angle), 0.0) for angle in angles]


def move(robot, x, y, yaw, gait=None):
    """How far from the goal `walk_to` ends, in metres and degrees."""
    trial = LeggedTrial(robot, gait)
    trial.walker.walk_to(x, y, yaw)
    assert trial.run(120.0, until=lambda: trial.walker.is_idle), "it never arrived"
    trial.run(0.5)
    measures = trial.measures
    return math.hypot(measures.x - x, measures.y - y), abs(math.degrees(measures.yaw - yaw))


def stopping_time(robot, gait=None):
    """From a zero command at top speed to the true standstill of body and legs."""
    trial = LeggedTrial(robot, gait)
    trial.walker.set_velocity(trial.walker.max_speed, 0.0, 0.0)
    trial.run(2.05)
    trial.restart_measures()
    trial.walker.set_velocity(0.0, 0.0, 0.0)

    def is_still():
        truth = trial.measures.latest
        is_slow = math.hypot(*truth.linear_velocity) < 0.002
        return (
            trial.status == "standing" and is_slow and max(map(abs, truth.joint_velocities)) < 0.1
        )

    trial.run(10.0, until=is_still)
    return trial.measures.seconds


def spin(robot, turns):
    """Returns the trial, how often a leg stepped twice in a row, and odom's error in degrees."""
    trial = LeggedTrial(robot)
    trial.walker.set_velocity(0.0, 0.0, math.copysign(trial.walker.max_turn_rate, turns))
    assert trial.run(200.0, until=lambda: abs(trial.measures.yaw) > abs(turns) * math.tau)
    legs = [lift_off.leg for lift_off in trial.measures.lift_offs]
    repeats = sum(one == other for one, other in itertools.pairwise(legs))
    error = math.remainder(trial.walker.odometry.rpy[2] - trial.measures.yaw, math.tau)
    return trial, repeats, abs(math.degrees(error))


def wander(robot, seconds, seed):
    """Seeded random commands. Returns the trial, and how far a joint truly passed a limit."""
    trial, dice = LeggedTrial(robot, seed=seed), random.Random(seed)
    walker = trial.walker
    joints = [trial.robot.tree.joints[name] for name in walker.joint_names]
    excess = [-math.inf]

    def watch_limits():
        angles = zip(joints, trial.measures.latest.joint_positions, strict=True)
        excess[0] = max(excess[0], *(max(j.lower - q, q - j.upper) for j, q in angles))

    trial.watchers.append(watch_limits)
    while trial.measures.seconds < seconds:
        roll = dice.random()
        if roll < 0.2:
            walker.set_gait(dice.choice(walker.gaits))
        elif roll < 0.3:
            walker.set_velocity(0.0, 0.0, 0.0)
        elif roll < 0.4:
            walker.walk_to(dice.uniform(-0.3, 0.3), dice.uniform(-0.3, 0.3), dice.uniform(-2, 2))
        else:
            turn = dice.uniform(-0.8, 0.8) * dice.randint(0, 1)
            walker.set_velocity(dice.uniform(-0.15, 0.15), dice.uniform(-0.15, 0.15), turn)
        trial.run(dice.uniform(0.1, 3.0))
    return trial, excess[0]
