"""A hillside that rises along +x, with a level terrace at the start.

From the start, +x is up the hill, −x is down it, and ±y is across it.
"""

import math

import numpy as np
from numpy.random import Generator

from mujoco_sim.worlds.world import PATCH, HeightField, Kind, Setting, World

CELL = 0.2
CELLS = 80
FADE = 0.6  # the distance along y over which the terrace merges into the hillside


def build(random: Generator, degrees: float) -> World:
    """z = tan θ · (x − w(y)·clip(x, ±PATCH)), where w is 1 on the terrace and 0 beside it."""
    line = (np.arange(CELLS + 1) - CELLS / 2) * CELL
    x, y = np.meshgrid(line, line)
    terrace = np.clip(1 - (np.abs(y) - PATCH) / FADE, 0.0, 1.0)
    heights = math.tan(math.radians(degrees)) * (x - terrace * np.clip(x, -PATCH, PATCH))
    return World(floor=float(heights.min()), field=HeightField(heights, CELL))


KIND = Kind(build, Setting("degrees", default=10.0, low=-45.0, high=45.0))
