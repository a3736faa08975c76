"""Walks on rough ground and on five legs, in physics. Tests and benchmarks share them."""

import math

import numpy as np

from tarsus.trials.legged import LeggedTrial

BLIND = {"touchdown": False, "level_body": False}
SPEED = 0.04


def on_slope(course, world="slope:10", **options):
    """Up (1, 0), down (−1, 0) or across (0, 1). Returns the measures of 0.4 m on the full slope."""
    place = (0.9 * course[0], 1.3 * course[1], 0.0)
    trial = LeggedTrial("mrowa", world=world, place=place, **options)
    trial.run(3.0)
    trial.restart_measures()
    trial.walker.set_velocity(SPEED * course[0], SPEED * course[1], 0.0)
    trial.run(10.0)
    return trial.measures


def cross(world, distance, seconds, seed=0, robot="mrowa", **options):
    """Walks along x from the start. Returns the trial, and whether it got that far in time."""
    trial = LeggedTrial(robot, world=world, seed=seed, **options)
    trial.walker.set_velocity(SPEED, 0.0, 0.0)
    trial.run(seconds, until=lambda: trial.measures.x > distance or trial.measures.fell)
    return trial, trial.measures.x > distance and not trial.measures.fell


def map_error(trial):
    """The RMS height error of the map, for the feet's places during the first metre."""
    points = [point for point in trial.mapped_ground() if point[0] < 1.12]
    errors = [z - trial.simulation.world.height(x, y) for x, y, z in points]
    return float(np.sqrt(np.mean(np.square(errors))))


def at_edge(degrees, speed=SPEED, seed=0, **options):
    """Walks forward at the table's edge, meeting it at an angle, and keeps pushing."""
    angle = math.radians(degrees)
    place = (0.15, -0.2 * math.sin(angle), angle)
    trial = LeggedTrial("mrowa", world="table", place=place, seed=seed, **options)
    trial.walker.set_velocity(speed, 0.0, 0.0)
    trial.run(1.0)
    trial.run(1.0 / speed, until=lambda: trial.measures.fell or trial.status == "standing")
    trial.run(3.0)
    return trial


def on_the_rim(degrees, speed, share):
    """As `at_edge`, from close by. As `share` goes from 0 to 1, the start moves by one step, so
    some runs put a foot on the very rim."""
    angle = math.radians(degrees)
    foremost = 0.12 * math.cos(angle) + 0.19 * abs(math.sin(angle))
    start = 0.55 - foremost - share * 0.75 * speed * math.cos(angle)
    trial = LeggedTrial("mrowa", world="table", place=(start, 0.0, angle))
    trial.walker.set_velocity(speed, 0.0, 0.0)
    trial.run(0.5)
    trial.run(15.0, until=lambda: trial.measures.fell or trial.status == "standing")
    return trial


def on_five_legs(robot, leg, distance=1.0, **options):
    """The leg goes limp in mid-stride. Returns the measures from then on."""
    trial = LeggedTrial(robot, **options)
    trial.walker.set_velocity(0.03, 0.0, 0.0)
    trial.run(1.1)
    trial.fail_leg(leg)
    trial.restart_measures()
    trial.run(60.0 * distance, until=lambda: trial.measures.x > distance or trial.measures.fell)
    return trial.measures
