"""Bumps and hollows about a stride apart, so that no two footholds have the same height."""

import numpy as np
from numpy.random import Generator

from mujoco_sim.worlds.world import PATCH, HeightField, Kind, Setting, World

CELL = 0.08
CELLS = 90


def build(random: Generator, span: float) -> World:
    """Each point of the grid has a height of its own, evenly drawn from ±span/2."""
    heights = random.uniform(-span / 2, span / 2, size=(CELLS + 1, CELLS + 1))
    patch = np.abs(np.arange(CELLS + 1) - CELLS / 2) <= round(PATCH / CELL)
    heights[np.ix_(patch, patch)] = 0.0
    return World(floor=-span / 2, field=HeightField(heights, CELL))


KIND = Kind(build, Setting("metres", default=0.02, low=0.0, high=0.3))
