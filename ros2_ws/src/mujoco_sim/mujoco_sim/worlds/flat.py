"""An endless level floor."""

from mujoco_sim.worlds.world import Kind, World

KIND = Kind(lambda random: World())
