"""A planar laser scanner. It sees the world, and looks past the robot's own parts."""

import math
from dataclasses import dataclass

import mujoco
import numpy as np
from numpy.random import Generator

from descriptions.robot import Lidar
from motion_core.rotations import Array
from motion_core.transform import Transform
from mujoco_sim.mjcf import WORLD_GROUP

RANGE_NOISE = 0.005  # a standard deviation, in metres


@dataclass(frozen=True, eq=False)
class Scan:
    """Beam i points at `angles[i]`, counter-clockwise from the x axis of the lidar's link.

    As REP-117 has it, a range is +inf with nothing in reach, and −inf with something too near.
    """

    angles: Array
    ranges: Array


class Scanner:
    def __init__(self, lidar: Lidar, random: Generator) -> None:
        self.lidar = lidar
        self._random = random
        self._angles = np.linspace(-math.pi, math.pi, lidar.beams, endpoint=False)
        self._beams = np.column_stack(
            [np.cos(self._angles), np.sin(self._angles), np.zeros(lidar.beams)]
        )
        self._groups = (np.arange(mujoco.mjNGROUP) == WORLD_GROUP).astype(np.uint8)

    def scan(self, model: mujoco.MjModel, data: mujoco.MjData, world_from_link: Transform) -> Scan:
        count = self.lidar.beams
        hits, ranges = np.empty(count, dtype=np.int32), np.empty(count)
        mujoco.mj_multiRay(
            model,
            data,
            pnt=world_from_link.position,
            vec=(self._beams @ world_from_link.rotation.T).ravel(),
            geomgroup=self._groups,
            flg_static=True,
            bodyexclude=-1,
            geomid=hits,
            dist=ranges,
            normal=None,
            nray=count,
            cutoff=mujoco.mjMAXVAL,
        )
        ranges += self._random.normal(0.0, RANGE_NOISE, count)
        ranges[ranges < self.lidar.min_range] = -math.inf
        ranges[(hits < 0) | (ranges > self.lidar.max_range)] = math.inf
        return Scan(self._angles, ranges)
