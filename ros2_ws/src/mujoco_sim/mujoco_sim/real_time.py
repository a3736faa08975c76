"""Keeps a simulation in step with a clock, also when the machine is busy."""

import math
from collections.abc import Sequence

import numpy as np

from mujoco_sim.model import TIMESTEP
from mujoco_sim.simulation import Simulation

LONGEST_CATCH_UP = 0.5  # seconds; of a longer stall, the rest is skipped
STEPS_PER_TARGET = 2


class RealTime:
    def __init__(self, simulation: Simulation, now: float) -> None:
        self._simulation = simulation
        self._began, self._first_time = now, simulation.time
        self.skipped = 0.0
        self.slipped_at = -math.inf

    @property
    def elapsed(self) -> float:
        """The time of the simulation's present state, counted on the clock from the start."""
        return self._simulation.time - self._first_time + self.skipped

    def catch_up(self, now: float, command: Sequence[float] | None) -> bool:
        """Simulate up to `now`, and tell whether that took any step.

        The targets go in a straight line to `command`. After a stall, that stands in for the
        commands that were missed, where the newest one alone would be a jolt.
        """
        behind = now - self._began - self.elapsed
        if behind > LONGEST_CATCH_UP:
            self.skipped += behind - LONGEST_CATCH_UP
            self.slipped_at, behind = now, LONGEST_CATCH_UP
        simulation, steps = self._simulation, int(behind / TIMESTEP)
        if command is None or steps == 0:
            simulation.step(command, steps * TIMESTEP)
            return steps > 0
        start, end = simulation.targets, np.asarray(command)
        for done in range(0, steps, STEPS_PER_TARGET):
            count = min(STEPS_PER_TARGET, steps - done)
            share = (done + count) / steps
            simulation.step(((1 - share) * start + share * end).tolist(), count * TIMESTEP)
        return True
