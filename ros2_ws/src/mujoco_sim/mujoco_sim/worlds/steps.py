"""Along +x: three steps up, a landing, and three steps down."""

from numpy.random import Generator

from mujoco_sim.worlds.world import PATCH, Block, Kind, Setting, World

COUNT = 3
TREAD = 0.25
LANDING = 0.6
HALF_WIDTH = 2.0


def build(random: Generator, rise: float) -> World:
    """The seed moves the whole flight a little, so that the feet meet its edges differently."""
    near = PATCH + random.uniform(0.0, 0.08)
    far = near + 2 * (COUNT - 1) * TREAD + LANDING
    # Each block goes down to the floor, so no foot is ever pushed out through a thin slab.
    return World(
        blocks=tuple(
            Block(
                (near + step * TREAD, far - step * TREAD),
                (-HALF_WIDTH, HALF_WIDTH),
                (-0.1, (step + 1) * rise),
                (0.72 - 0.07 * step, 0.68 - 0.07 * step, 0.58 - 0.07 * step, 1.0),
            )
            for step in range(COUNT)
        )
    )


KIND = Kind(build, Setting("metres", default=0.03, low=0.0, high=0.3))
