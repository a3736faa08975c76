"""The `irc5_emulator` node, which lets a plan start the emulator. Each fault is a parameter."""

from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial

from abb_bridge import simple_message as wire
from abb_bridge.arm import Arm
from abb_bridge.emulator.faults import MEANINGS, Fault
from abb_bridge.emulator.server import Irc5Emulator
from descriptions.loader import load_robot
from motion_core.notice import Level, Notice
from node_core.managed_node import ManagedNode
from node_core.run import run_node


class EmulatorNode(ManagedNode):
    """It serves while it is configured, as a controller does while it has power."""

    def __init__(self) -> None:
        super().__init__("irc5_emulator")
        self._emulator: Irc5Emulator | None = None
        declare, ports = self.parameters.declare, (1, 65535)
        declare("robot", "irb120", "A built-in robot, or the path of a description.")
        declare("motion_port", wire.MOTION_PORT, "The motion server's port.", within=ports)
        declare("state_port", wire.STATE_PORT, "The state server's port.", within=ports)
        declare("byte_order", "little", "That of the RAPID server.", choices=wire.BYTE_ORDERS)
        for fault, meaning in MEANINGS.items():
            declare(fault.value, False, f"Emulate: {meaning}.", on_change=partial(self._set, fault))

    def configure(self) -> None:
        emulator = Irc5Emulator(
            Arm.of(load_robot(self.parameters["robot"])),
            self.parameters["motion_port"],
            self.parameters["state_port"],
            byte_order=self.parameters["byte_order"],
            log=lambda line: self.get_logger().debug(line),
        )
        for fault in Fault:
            emulator.set_fault(fault, self.parameters[fault.value])
        self._serving = ExitStack()
        self._emulator = self._serving.enter_context(emulator)

    def cleanup(self) -> None:
        self._serving.close()
        self._emulator = None

    def notices(self) -> Iterable[Notice]:
        faults = sorted(self._emulator.faults) if self._emulator else []
        return [Notice(Level.WARN, f"emulating: {MEANINGS[fault]}") for fault in faults]

    def _set(self, fault: Fault, present: bool) -> None:
        if self._emulator:
            self._emulator.set_fault(fault, present)


def main() -> None:
    run_node(EmulatorNode)


if __name__ == "__main__":
    main()
