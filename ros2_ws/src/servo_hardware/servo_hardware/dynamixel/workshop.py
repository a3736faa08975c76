"""Work on one Dynamixel at a time, where waiting for each reply is fine."""

import math
import time
from collections.abc import Sequence

from motion_core.errors import InputError
from servo_hardware.bus import BusError
from servo_hardware.dynamixel import search
from servo_hardware.dynamixel.link import Link
from servo_hardware.dynamixel.models import Block, Model, alarm_named
from servo_hardware.dynamixel.search import Found, Line
from servo_hardware.dynamixel.servo import Servo, known_model, power, write_motions
from servo_hardware.serial_port import SerialPort

EEPROM_TIME = 0.1  # seconds in which a servo that is storing a setting may not listen
ARRIVED = math.radians(3)
STEP_TIME = 0.02


class Workpiece:
    """One servo, on the line where it was found."""

    def __init__(self, port: SerialPort, found: Found) -> None:
        if found.is_shared:
            raise BusError(
                f"the replies of ID {found.id} are garbled, as when two servos share it; connect "
                "one of them alone"
            )
        self.id, self.line = found.id, found.line
        self._link = Link(port, found.line.protocol)
        self._table = self._link.table
        port.set_baud(self.line.baud)
        if self._link.read(self.id, Block(0, 3), tries=6) is None:
            self._set("status_return_level", 2)  # at level 0 it answers nothing but pings
            time.sleep(EEPROM_TIME)

    @classmethod
    def locate(cls, port: SerialPort, servo: int, lines: Sequence[Line]) -> "Workpiece":
        for _, link in search.links_on(port, lines):
            if servo <= link.table.highest_id and (found := search.examine(link, servo)):
                return cls(port, found)
        where = f"in {lines[0]}" if len(lines) == 1 else "at any usual baud rate"
        raise BusError(
            f"servo {servo} does not answer on {port.path} {where}; check its power and its "
            f"cable, or run `tarsus servo scan --port {port.path}` to see its ID"
        )

    def identify(self) -> Servo:
        """Refuses a servo that cannot be driven as it is set up."""
        try:
            return Servo.identified(self.id, self.line.protocol, self._read(self._table.identity))
        except InputError as error:
            raise InputError(f"servo {self.id} {error}") from None

    def describe(self) -> dict[str, object]:
        model, settings, state = self._model(), self._read(self._table.identity), self._state()
        return {
            "id": self.id,
            "model": model.name,
            "protocol": self.line.protocol,
            "baud": self.line.baud,
            "firmware": settings["firmware"],
            "torque": self._has_torque(state),
            "position": state["position"],
            "angle": round(self._table.angle(state["position"]), 4),
            "limits": [
                round(self._table.angle(settings[end]), 4)
                for end in ("min_position", "max_position")
            ],
            "load": round(state["load"] / model.stall_load, 3),
            "voltage": state["voltage"] / 10,
            "temperature": state["temperature"],
            "alarm": alarm_named(self.line.protocol, state.get("hardware_error", state["error"])),
        }

    def angle(self) -> float:
        return self._table.angle(self._state()["position"] % (self._table.steps + 1))

    def light(self, on: bool) -> None:
        self._set("led", int(on))

    def relax(self) -> None:
        self._model()
        for _ in range(3):
            self._set("torque_enable", 0)
            if not self._state()["torque_enable"]:
                return
        raise BusError(f"servo {self.id} keeps its torque; is another program driving it?")

    def set_id(self, new_id: int) -> None:
        if not 0 <= new_id <= self._table.highest_id:
            raise InputError(
                f"{new_id} is no ID for this servo; give 0 to {self._table.highest_id}"
            )
        if new_id != self.id:
            # On any line, since servos that are moved to one baud rate later would then clash.
            lines = dict.fromkeys([self.line, *search.usual_lines(self.line.protocol)])
            self._refuse_taken(new_id, list(lines), "choose a free ID")
            self._store("id", new_id, new_id, self.line)

    def check_baud(self, baud: int) -> None:
        """Refuse a rate that this servo could not be reached at afterwards."""
        if baud not in self._table.bauds:
            rates = ", ".join(map(str, sorted(self._table.bauds)))
            raise InputError(f"servo {self.id} cannot run at {baud} baud; choose one of: {rates}")
        if baud != self.line.baud:
            self._link.port.set_baud(baud)
            self._refuse_taken(self.id, [Line(self.line.protocol, baud)], "change one's ID first")
            self._require_idle()

    def set_baud(self, baud: int) -> None:
        self.check_baud(baud)
        if baud != self.line.baud:
            self._store("baud", self._table.bauds[baud], self.id, Line(self.line.protocol, baud))

    def move(self, angle: float, speed: float) -> None:
        """By a ramp of goals, so that Ctrl-C stops the servo where it is."""
        servo, state = self.identify(), self._state()
        lowest, highest = self._table.angle(servo.lowest), self._table.angle(servo.highest)
        if not lowest - self._table.step <= angle <= highest + self._table.step:
            raise InputError(
                f"servo {self.id} cannot reach {angle:g} rad; give {lowest:.2f} to {highest:.2f}, "
                f"or {math.degrees(lowest):.0f} to {math.degrees(highest):.0f} with --degrees"
            )
        if state["voltage"] / 10 > servo.model.volts[1]:
            raise BusError(
                f"the supply is over the {servo.model.volts[1]:g} V that servo {self.id} can "
                "bear; disconnect it, and use a lower voltage"
            )
        goal = self.angle()
        power(self._link, {servo: goal}, speed)
        while goal != angle:
            stride = speed * STEP_TIME
            goal = (
                angle if abs(angle - goal) <= stride else goal + math.copysign(stride, angle - goal)
            )
            write_motions(self._link, {self.id: servo.motion(goal, 1.5 * speed)})
            time.sleep(STEP_TIME)
        deadline = time.monotonic() + 2.0
        while abs(self.angle() - angle) > ARRIVED:
            if time.monotonic() > deadline:
                self.relax()
                raise BusError(
                    f"servo {self.id} did not arrive, so its torque is off again; see whether it "
                    "is blocked, and what `tarsus servo info` says of it"
                )

    def _model(self) -> Model:
        """Nothing is written to a servo whose control table is not known."""
        try:
            return known_model(self.line.protocol, self._read(Block(0, 3))["model"])
        except InputError as error:
            raise InputError(f"servo {self.id} {error}") from None

    def _has_torque(self, state: dict[str, int]) -> bool:
        return bool(state["torque_enable"] and state.get("torque_limit", 1))

    def _state(self) -> dict[str, int]:
        return {k: v for block in set(self._table.turns) for k, v in self._read(block).items()}

    def _read(self, block: Block) -> dict[str, int]:
        """Each value is the median of three replies."""
        self._link.port.set_baud(self.line.baud)
        replies = []
        for _ in range(3):
            if (status := self._link.read(self.id, block, tries=6)) is None:
                raise BusError(f"servo {self.id} has stopped answering; check its power and cable")
            replies.append({**self._table.decode(block, status.data), "error": status.error})
        return {name: sorted(reply[name] for reply in replies)[1] for name in replies[0]}

    def _set(self, name: str, value: int) -> None:
        self._link.port.set_baud(self.line.baud)
        self._link.write(self.id, self._table.registers[name], value)

    def _refuse_taken(self, servo: int, lines: Sequence[Line], mend: str) -> None:
        for line, link in search.links_on(self._link.port, lines):
            found = search.examine(link, servo)
            if found and search.is_set_to(link, servo):
                raise InputError(f"ID {servo} is taken by another servo, in {line}; {mend}")

    def _require_idle(self) -> None:
        self._model()
        if self.line.protocol == 2 and self._has_torque(self._state()):
            raise InputError(
                f"servo {self.id} stores no setting while it has torque; support the robot, and "
                "run `tarsus servo relax` first"
            )

    def _store(self, name: str, value: int, new_id: int, new_line: Line) -> None:
        """Which ID or rate a servo answers this write in is not known, so look afterwards."""
        self._require_idle()
        for _ in range(3):
            self._set(name, value)
            time.sleep(EEPROM_TIME)
            self._link.port.set_baud(new_line.baud)
            if search.examine(self._link, new_id):
                self.id, self.line = new_id, new_line
                return
        raise BusError(
            f"servo {self.id} has not taken its new {name}; switch it off and on, which unlocks "
            "its settings, and run `tarsus servo scan`"
        )
