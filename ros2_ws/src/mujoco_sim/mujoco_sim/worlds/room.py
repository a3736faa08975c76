"""A square room with a few crates in it, for the lidar."""

import math

from numpy.random import Generator

from mujoco_sim.worlds.world import Block, Kind, World

WALL = 2.0  # from the start to each wall's inner face
WALL_HEIGHT = 0.6
WALL_THICKNESS = 0.1
CRATES = 4
PLASTER = (0.80, 0.82, 0.86, 1.0)
CARDBOARD = (0.76, 0.56, 0.34, 1.0)


def build(random: Generator) -> World:
    outer = WALL + WALL_THICKNESS
    blocks = []
    for side in (-outer, -WALL), (WALL, outer):
        blocks.append(Block(side, (-outer, outer), (0.0, WALL_HEIGHT), PLASTER))
        blocks.append(Block((-WALL, WALL), side, (0.0, WALL_HEIGHT), PLASTER))
    # One crate in each quarter of the room, which leaves the start clear and a way between them.
    for index in range(CRATES):
        bearing = (index + random.uniform(0.3, 0.7)) * math.tau / CRATES
        distance = random.uniform(1.15, 1.6)
        x, y = distance * math.cos(bearing), distance * math.sin(bearing)
        half_x, half_y = random.uniform(0.1, 0.2, size=2).tolist()
        top = random.uniform(0.35, 0.5)
        blocks.append(
            Block((x - half_x, x + half_x), (y - half_y, y + half_y), (0.0, top), CARDBOARD)
        )
    return World(blocks=tuple(blocks))


KIND = Kind(build)
