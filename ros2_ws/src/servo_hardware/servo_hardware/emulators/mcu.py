"""Leg controllers on one line. Each is the real firmware, with a made-up wire and motors."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from motion_core.errors import InputError
from servo_hardware.emulators.catalogue import make_servo
from servo_hardware.emulators.device import BITS_PER_BYTE, Device, Timed
from servo_hardware.emulators.dynamixel import DynamixelChain
from servo_hardware.emulators.leg_controller import BUFFER, DYNAMIXEL, LegController, Output

BAUD = 1_000_000
TICK = 0.001
LONGEST_PAUSE = 5000  # ticks that are caught up on; by then everything has come to rest
BETWEEN_FRAMES = re.compile(rb"(?<=\0)(?=\0)")
SERVO_MODELS = {1: "AX-12A", 2: "XL430-W250"}


class McuLine(Device):
    """Like real ones, the controllers know no robot until they get their settings. They then find
    motors, hobby servos or Dynamixels to match, each at the centre of its travel.
    """

    def __init__(self, count: int, latency: float = 0.0005, seed: int = 0) -> None:
        super().__init__(BAUD, latency, seed)
        self.controllers = [LegController(address) for address in range(count)]
        for controller in self.controllers:
            controller.pins.switches = 1  # with open ones, a walker takes the floor for an edge
        self.chains: dict[int, DynamixelChain] = {}  # by address
        self.is_cut = False
        self._dead: set[int] = set()
        self._chain_wiring: dict[int, tuple[int, ...]] = {}
        self._ticks: int | None = None
        self._free_at = 0.0

    def __deepcopy__(self, memo: dict[int, Any]) -> "McuLine":
        """A line just powered up, since the C's memory points into itself and cannot be copied."""
        return McuLine(len(self.controllers), self.latency)

    def receive(self, data: bytes, baud: int, now: float) -> Timed:
        self.advance(now)
        if self.is_cut or baud != BAUD:
            return []
        self._free_at = max(self._free_at, now)
        replies = []
        for frame in filter(None, BETWEEN_FRAMES.split(data)):
            self._free_at += len(frame) * BITS_PER_BYTE / BAUD
            _, frame = self.deliver(frame, now)
            for controller in self.controllers:
                if controller.address not in self._dead and (reply := controller.receive(frame)):
                    self._free_at += len(reply) * BITS_PER_BYTE / BAUD
                    replies.append(self.deliver(reply, self._free_at))
        return replies

    def advance(self, now: float) -> None:
        self.now = max(self.now, now)
        due = int(self.now / TICK)
        if ticks := min(due - (due if self._ticks is None else self._ticks), LONGEST_PAUSE):
            self.run(ticks)
        self._ticks = due

    def run(self, ticks: int) -> None:
        """The ticks that lead up to `now`."""
        for controller in self.controllers:
            left = ticks
            while left:
                left -= controller.run(left)
                if controller.pins.sent_size:
                    self._pass_to_servos(controller, self.now - left * TICK)

    def report(self) -> dict[str, Any]:
        self.advance(self.now)
        servos = []
        for controller in self.controllers:
            for index in range(controller.settings.joint_count):
                place = {"controller": controller.address, "joint": index}
                servos.append(place | self._describe(controller, index))
        return {"servos": servos}

    def commands(self) -> Mapping[str, Callable[..., None]]:
        own = self.cut, self.dead, self.revive, self.brownout, self.block, self.switch
        return {**super().commands(), **{command.__name__: command for command in own}}

    def obey(self, line: str, now: float) -> None:
        self.advance(now)
        super().obey(line, now)

    def corrupt(self, share: float) -> None:
        """Flip a bit in this share of the frames, in both directions."""
        super().corrupt(share)

    def short(self, share: float) -> None:
        """Cut this share of the frames short, in both directions."""
        super().short(share)

    def cut(self, on: float = 1) -> None:
        """Cut the line, or mend it. The controllers keep their power."""
        self.is_cut = bool(on)

    def dead(self, address: float) -> None:
        """Take a controller's power away."""
        self._controller(address).reset()
        self._dead.add(int(address))

    def revive(self, address: float) -> None:
        """Give it back."""
        self._dead.discard(self._controller(address).address)

    def brownout(self, address: float) -> None:
        """Restart a controller, which forgets its settings."""
        self._controller(address).reset()

    def block(self, address: float, joint: float, on: float = 1) -> None:
        """Hold a bare motor's shaft still, or let it go."""
        if joint not in range(4):
            raise InputError(f"a leg controller has no joint {joint:g}; give 0 to 3")
        self._controller(address).pins.outputs[int(joint)].is_blocked = bool(on)

    def switch(self, address: float, on: float = 1) -> None:
        """Close a foot switch, or open it. They start closed."""
        self._controller(address).pins.switches = int(bool(on))

    def _controller(self, address: float) -> LegController:
        if address not in range(len(self.controllers)):
            last = len(self.controllers) - 1
            raise InputError(f"there is no leg controller {address:g}; give 0 to {last}")
        return self.controllers[int(address)]

    def _chain(self, controller: LegController) -> DynamixelChain:
        settings, address = controller.settings, controller.address
        ids = [joint.output for joint in settings.joints[: settings.joint_count]]
        if self._chain_wiring.get(address) != (wiring := (settings.protocol, *ids)):
            servos = [make_servo(SERVO_MODELS[settings.protocol], servo) for servo in ids]
            self.chains[address], self._chain_wiring[address] = DynamixelChain(servos, 0.0), wiring
        return self.chains[address]

    def _pass_to_servos(self, controller: LegController, now: float) -> None:
        pins = controller.pins
        sent = bytes(pins.sent)[: pins.sent_size]
        replies = self._chain(controller).receive(sent, controller.settings.baud, now)
        received = b"".join(reply for _, reply in replies)[:BUFFER]
        pins.received[: len(received)] = received
        pins.received_size = len(received)

    def _describe(self, controller: LegController, index: int) -> dict[str, Any]:
        """Angles are the shaft's, from the centre of its travel."""
        wiring = controller.settings.joints[index]
        if controller.settings.drive == DYNAMIXEL:
            chain = self._chain(controller)
            chain.now = self.now
            return dict(chain.report()["servos"][index])
        output: Output = controller.pins.outputs[wiring.output]
        goal = wiring.scale * (controller.goal(index) - wiring.offset)
        return {
            "torque": output.is_powered,
            "goal": goal,
            "position": goal if output.pulse else output.angle,
            "current": output.current,
            "pulse": output.pulse,
        }
