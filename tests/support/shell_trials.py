"""Shellbot folding and rolling in physics, by the simulator's truth, for tests and benchmarks."""

import itertools
import math
import random

import mujoco
import numpy as np

from descriptions.loader import load_robot
from hexapod_control.shell.ball import read_ball
from mujoco_sim.simulation import Simulation
from tarsus.trials.legged import LeggedTrial

ROBOT = load_robot("shellbot")
SEGMENTS = ROBOT.sections["shell"]["segments"]


def least_gap(simulation):
    """The least distance between two segments, which is negative if they overlap.

    MuJoCo measures it between the convex hulls of the meshes. A mesh lies within its hull, so the
    true shapes are at least as far apart.
    """
    model, data = simulation.model, simulation.data
    meshes = np.flatnonzero(model.geom_type == mujoco.mjtGeom.mjGEOM_MESH)
    assert len(meshes) == 12
    pairs = itertools.combinations(meshes, 2)
    return min(mujoco.mj_geomDistance(model, data, a, b, 0.01, None) for a, b in pairs)


class Dummy:
    """The simulator's model, posed without physics."""

    def __init__(self):
        self.simulation = Simulation(ROBOT)
        self._joints = [joint for joint in ROBOT.tree.joints.values() if joint.kind != "fixed"]
        self._slots = [self.simulation.model.joint(j.name).qposadr[0] for j in self._joints]

    def pose(self, angles):
        positions = dict(zip(ROBOT.joint_names, angles, strict=True))
        simulation = self.simulation
        simulation.data.qpos[self._slots] = [j.position_in(positions) for j in self._joints]
        mujoco.mj_kinematics(simulation.model, simulation.data)
        return simulation

    def gap(self, angles):
        return least_gap(self.pose(angles))


def centre_spread(simulation):
    """How far the farthest shell centre is from the mean of the twelve."""
    centres = np.array([simulation.link_pose(link).position for link in SEGMENTS])
    return np.linalg.norm(centres - centres.mean(axis=0), axis=1).max()


def change_mode(trial, mode, within):
    """The seconds until the mode is reached, or infinity."""
    start = trial.simulation.time
    trial.set_mode(mode)
    return trial.simulation.time - start if trial.run(within, trial.has_arrived) else math.inf


def closed_trial(**options):
    """A trial that starts as a ball on its feet, which saves the time of folding."""
    trial = LeggedTrial(ROBOT, start=read_ball(ROBOT).closed.tolist(), **options)
    assert trial.status == "shell"
    return trial


def roll(trial, direction, speed=0.15, distance=1.0):
    """The seconds that the distance takes, or infinity after 30, and the degrees off course."""
    trial.restart_measures()
    measures = trial.measures
    trial.walker.set_velocity(speed * math.cos(direction), speed * math.sin(direction), 0.0)
    arrived = trial.run(30.0, until=lambda: math.hypot(measures.x, measures.y) >= distance)
    off_course = math.remainder(math.atan2(measures.y, measures.x) - direction, math.tau)
    return measures.seconds if arrived else math.inf, abs(math.degrees(off_course))


def brake(trial):
    """The seconds until the ball is at rest, or infinity, and how far from here it stops."""
    trial.restart_measures()
    trial.walker.set_velocity(0.0, 0.0, 0.0)
    stopped = trial.run(20.0, until=lambda: trial.walker.is_resting)
    measures = trial.measures
    return measures.seconds if stopped else math.inf, math.hypot(measures.x, measures.y)


def roll_somewhere(seed):
    """A ball that has rolled a seeded way, between a quarter turn and a whole one, and stopped."""
    chance = random.Random(seed)
    trial = closed_trial(seed=seed)
    roll(trial, chance.uniform(0, math.tau), chance.uniform(0.1, 0.3), chance.uniform(0.27, 1.1))
    brake(trial)
    return trial


def stance_of(trial):
    """The true places of the feet, in the body's frame."""
    simulation = trial.simulation
    body_from_world = simulation.link_pose(ROBOT.tree.root).inverse()
    feet = [simulation.link_pose(leg.foot_link).position for leg in ROBOT.legs]
    return body_from_world.apply(feet)
