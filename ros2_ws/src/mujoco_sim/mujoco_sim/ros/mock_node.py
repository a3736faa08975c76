"""The node `mock`: joints that are at once where they are told to be, with no physics."""

import time

import numpy as np

from mujoco_sim.commands import CommandRange, resting_positions
from mujoco_sim.ros.virtual_hardware import VirtualHardware
from node_core.run import run_node


class MockNode(VirtualHardware):
    def __init__(self) -> None:
        super().__init__("mock")

    def configure(self) -> None:
        super().configure()
        self._range = CommandRange(self.robot)
        self._positions = np.array(resting_positions(self.robot))

    def activate(self) -> None:
        super().activate()
        self._command = self._range.at_rest(self._positions)
        self._ticked_at = self.activated_at

    def tick(self) -> None:
        now = time.monotonic()
        dt, self._ticked_at = now - self._ticked_at, now
        if (command := self.take_command()) is not None:
            self._command = self._range.clip(command)
        elif self.is_silent:
            self._command = self._range.at_rest(self._command)
        before = self._positions
        self._positions = np.where(self._range.wheels, before + dt * self._command, self._command)
        velocities = (self._positions - before) / dt
        stamp = self.advance_clock(now - self.activated_at)
        self.publish_joints(stamp, self._positions.tolist(), velocities.tolist())


def main() -> None:
    run_node(MockNode)


if __name__ == "__main__":
    main()
