"""A square table, with a drop on every side."""

from numpy.random import Generator

from mujoco_sim.worlds.world import Block, Kind, World

EDGE = 0.6  # from the start
HEIGHT = 0.72
THICKNESS = 0.04
LEG = 0.06
WOOD = (0.66, 0.48, 0.30, 1.0)


def build(random: Generator) -> World:
    top = Block((-EDGE, EDGE), (-EDGE, EDGE), (-THICKNESS, 0.0), WOOD)
    spans = (-EDGE + LEG, -EDGE + 2 * LEG), (EDGE - 2 * LEG, EDGE - LEG)
    legs = [Block(x, y, (-HEIGHT, -THICKNESS), WOOD) for x in spans for y in spans]
    return World(floor=-HEIGHT, blocks=(top, *legs))


KIND = Kind(build)
