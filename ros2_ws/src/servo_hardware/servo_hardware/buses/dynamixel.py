"""Dynamixel servos on one half-duplex line, in Protocol 1.0 or 2.0."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from descriptions.robot import Robot
from motion_core.errors import InputError, TarsusError
from motion_core.notice import Level, Notice
from servo_hardware.belief import SILENT_AFTER_QUESTIONS
from servo_hardware.bus import BusError, Poll, Rating, Reading, ServoBus
from servo_hardware.calibration import Calibration
from servo_hardware.dynamixel import search
from servo_hardware.dynamixel.link import REBOOT, Link, Status
from servo_hardware.dynamixel.models import RPM, Block, alarm_named
from servo_hardware.dynamixel.servo import WATCHDOG, Servo, compliance_slope, power, write_motions
from servo_hardware.serial_port import SerialPort

DEFAULT_BAUD = 1_000_000
# Each goal goes with a speed a little over its own. So a servo that has fallen behind, in a
# brown-out or behind a loose plug, never lunges, even before the driver knows.
SPEED_MARGIN, SPEED_FLOOR = 1.5, 1.0
PATIENCE = 0.0015  # seconds past a reply's wire time, after which the next servo is asked
HEAT_MARGIN = 5  # °C under a servo's own limit, at which it would go limp in mid stride
MOST_AT_ONCE = 8  # servos in one sync read
ALERT = 0x80
# An AX runs this far under its Max Torque. A restart puts Max Torque back, and so gives itself away
# even if the next goal has turned torque on again.
TORQUE_MARK = 1


@dataclass
class _Slot:
    """What the bus knows of one joint's servo. One that was away must say again what it is."""

    id: int
    servo: Servo | None = None
    identity: bytes = b""  # believed when it has come twice
    refusal: str = ""
    turn: int = 0
    unanswered: int = 0
    goal: float = 0.0
    driven: bool = False  # since the port was opened
    alert: bool = False
    slope: int = 0  # none is written if the robot's gains are not known


class DynamixelBus(ServoBus):
    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        super().__init__(calibration, ports, robot)
        if len(ports) != 1:
            raise InputError("Dynamixel servos share one line; give --port once")
        self._slots = []
        for joint in calibration.joints:
            if joint.id is None:
                raise InputError(
                    f"the calibration gives {joint.name} a channel but no Dynamixel `id`; choose "
                    "another --hardware, or run `tarsus calibrate` with --hardware dynamixel"
                )
            self._slots.append(_Slot(joint.id))
        for slot, joint in zip(self._slots, calibration.joints, strict=True):
            if robot and joint.name in robot.gains:
                error = robot.tree.joints[joint.name].effort / robot.gains[joint.name].stiffness
                slot.slope = compliance_slope(error * joint.gear_ratio)
        self._joint_of = {slot.id: joint for joint, slot in enumerate(self._slots)}
        self._protocol = calibration.protocol
        self._link: Link | None = None
        self._asked = self._heard = 0
        self._loss = 0.0  # the share of recent questions that went unanswered

    @property
    def link(self) -> Link:
        if self._link is None:
            raise BusError(f"{self.ports[0]} is not open")
        return self._link

    def open(self) -> None:
        port = SerialPort(self.ports[0], self.calibration.baud or DEFAULT_BAUD)
        self._link = Link(port, self._protocol or 1)
        for slot in self._slots:
            slot.unanswered, slot.driven = SILENT_AFTER_QUESTIONS, False
        if not self._heard:
            self._protocol = self._protocol or search.protocol_on(port, list(self._joint_of))
            self._link = Link(port, self._protocol or 1)
        link = self._link
        motion = sum(link.table.registers[name].size for name in ("goal", "goal_speed"))
        writing = link.wire_time(16 + len(self._slots) * (1 + motion))
        self.period = max(ServoBus.period, 1.6 * (writing + link.read_time(1, link.table.identity)))

    def close(self) -> None:
        if self._link:
            self._link.port.close()
            self._link = None

    def enable(self, goals: Mapping[int, float]) -> None:
        self._clear_alerts(goals)
        angles = {}
        for joint, goal in goals.items():
            slot = self._slots[joint]
            slot.goal, slot.driven = self.calibration.joints[joint].servo_angle(goal), True
            if slot.servo:
                angles[slot.servo] = slot.goal
        if "cw_slope" in self.link.table.registers:
            slopes = {slot.id: slot.slope for j in goals if (slot := self._slots[j]).slope}
            self.link.set_all("cw_slope", slopes)
            self.link.set_all("ccw_slope", slopes)
        power(self.link, angles, SPEED_FLOOR, TORQUE_MARK)
        if "watchdog" in self.link.table.registers:
            self.link.set_all("watchdog", {servo.id: WATCHDOG for servo in angles})

    def disable(self, joints: Sequence[int]) -> None:
        ids = [self._slots[joint].id for joint in joints]
        self.link.set_all("torque_enable", dict.fromkeys(ids, 0))
        if "watchdog" in self.link.table.registers:
            self.link.set_all("watchdog", dict.fromkeys(ids, 0))
        self._clear_alerts(joints)

    def write(self, goals: Mapping[int, float]) -> None:
        motions = {}
        for joint, goal in goals.items():
            slot = self._slots[joint]
            angle = self.calibration.joints[joint].servo_angle(goal)
            speed = SPEED_FLOOR + SPEED_MARGIN * abs(angle - slot.goal) / self.period
            slot.goal = angle
            if slot.servo:
                motions[slot.id] = slot.servo.motion(angle, speed)
        write_motions(self.link, motions)

    def poll(self, joints: Sequence[int], seconds: float) -> Poll:
        link, poll = self.link, Poll()
        deadline = time.monotonic() + seconds
        self._hear(link.receive(0.0), poll)
        waiting = list(joints)
        while batch := self._next_batch(waiting, deadline - max(link.quiet_at, time.monotonic())):
            slots = [self._slots[joint] for joint in batch]
            link.ask([slot.id for slot in slots], self._block(slots[0]))
            for joint, slot in zip(batch, slots, strict=True):
                waiting.remove(joint)
                slot.unanswered += 1
            poll.asked += batch
            give_up = min(link.quiet_at + PATIENCE, deadline)
            while slots[-1].unanswered and time.monotonic() < give_up:
                self._hear(link.receive(give_up - time.monotonic()), poll)
        self._asked += len(poll.asked)
        if poll.readings:  # utter silence is the driver's to report
            self._loss += (len(poll.asked) * (1 - self._loss) - len(poll.readings)) / 500
        return poll

    def label(self, joint: int) -> str:
        return f"servo {self._slots[joint].id} ({self.calibration.joints[joint].name})"

    def rating(self, joint: int) -> Rating:
        servo, calibration = self._slots[joint].servo, self.calibration.joints[joint]
        if servo is None:
            return Rating()
        table = servo.model.table
        return Rating(
            *calibration.joint_range(table.angle(servo.lowest), table.angle(servo.highest)),
            servo.model.rpm * RPM / calibration.gear_ratio,
            *servo.model.volts,
            servo.temperature_limit - HEAT_MARGIN,
        )

    def explain(self, silent: Sequence[int]) -> str:
        for joint in silent:
            if refusal := self._slots[joint].refusal:
                return f"{self.label(joint)} {refusal}"
        labels = {self._slots[joint].id: self.label(joint) for joint in silent}
        return search.explain_silence(self.link, labels, len(self._slots) - len(silent))

    def notices(self) -> Iterator[Notice]:
        for joint, slot in enumerate(self._slots):
            if slot.refusal:
                yield Notice(Level.ERROR, f"{self.label(joint)} {slot.refusal}")
        if self._link and self._link.port.latency_advice:
            yield Notice(Level.WARN, self._link.port.latency_advice)
        if self._loss > 0.25:
            yield Notice(Level.WARN, "many replies are lost; check the cables and their ground")
        if self.period > 2 * ServoBus.period:
            yield Notice(
                Level.WARN,
                f"at this baud rate goals go out at only {1 / self.period:.0f} Hz; raise it with "
                "`tarsus servo set-baud`, and as `baud` in the calibration",
            )

    def values(self) -> Mapping[str, str]:
        return {"reads": str(self._asked), "unanswered reads": str(self._asked - self._heard)}

    def _clear_alerts(self, joints: Iterable[int]) -> None:
        """An X that has shut itself down takes no torque until it is rebooted."""
        for joint in joints:
            if self._slots[joint].alert:
                self._slots[joint].alert = False
                self.link.send(self._slots[joint].id, REBOOT)

    def _block(self, slot: _Slot) -> Block:
        table = self.link.table
        if slot.servo is None or slot.unanswered >= SILENT_AFTER_QUESTIONS or slot.refusal:
            return table.identity
        return table.turns[slot.turn % len(table.turns)]

    def _next_batch(self, waiting: Sequence[int], seconds: float) -> list[int]:
        """Those to ask next, whose replies will be off the wire within `seconds`."""
        if not waiting:
            return []
        first = self._slots[waiting[0]]
        block, batch = self._block(first), [waiting[0]]
        # In a sync read each servo waits for the one before, so a doubtful one is asked alone.
        if self.link.table.protocol == 2 and not first.unanswered:
            for joint in waiting[1:MOST_AT_ONCE]:
                if not self._slots[joint].unanswered and self._block(self._slots[joint]) == block:
                    batch.append(joint)
        while batch and self.link.read_time(len(batch), block) > seconds:
            batch.pop()
        return batch

    def _hear(self, statuses: Sequence[Status], poll: Poll) -> None:
        table = self.link.table
        for status in statuses:
            joint = self._joint_of.get(status.id)
            block = next((b for b in table.turns if b.size == len(status.data)), None)
            if joint is None:
                continue
            slot = self._slots[joint]
            if len(status.data) == table.identity.size:
                if self._identify(slot, status.data):
                    poll.readings.append(Reading(joint))
            elif block and slot.servo and not slot.refusal:
                values = table.decode(block, status.data)
                if table.protocol == 1 and values["position"] > table.steps:
                    continue
                slot.turn, slot.unanswered = slot.turn + 1, 0
                poll.readings.append(self._reading(joint, slot.servo, status.error, values))
            self._heard += 1

    def _identify(self, slot: _Slot, identity: bytes) -> bool:
        """Whether the servo counts as having answered. One that cannot be driven does not."""
        table = self.link.table
        if identity != slot.identity:
            slot.identity, slot.unanswered = identity, SILENT_AFTER_QUESTIONS
            return not slot.refusal
        try:
            settings = table.decode(table.identity, identity)
            slot.servo = Servo.identified(slot.id, table.protocol, settings)
        except TarsusError as error:
            slot.servo, slot.refusal = None, str(error)
            return False
        slot.refusal, slot.unanswered = "", 0
        return True

    def _is_as_left(self, joint: int, servo: Servo, values: Mapping[str, int]) -> bool:
        """Whether it bears the marks of `enable`: an AX its torque limit, an X its watchdog."""
        if "watchdog" not in values:
            return values["torque_limit"] == servo.max_torque - TORQUE_MARK
        # One that an earlier driver's end has tripped still holds the robot up.
        return values["watchdog"] > 0 or (values["watchdog"] < 0 and not self._slots[joint].driven)

    def _reading(self, joint: int, servo: Servo, error: int, values: Mapping[str, int]) -> Reading:
        calibration, model = self.calibration.joints[joint], servo.model
        holding = alarm = None
        if "torque_enable" in values:
            holding = bool(values["torque_enable"]) and self._is_as_left(joint, servo, values)
            alarm = alarm_named(model.table.protocol, values.get("hardware_error", error))
        if "hardware_error" in values:
            self._slots[joint].alert = bool(error & ALERT and not values["torque_enable"])
        if "position" not in values:
            return Reading(joint, holding=holding, alarm=alarm)
        steps = values["position"] % (model.table.steps + 1)  # a limp X counts on past a turn
        speed = values["speed"] * model.table.speed_unit
        return Reading(
            joint,
            position=calibration.joint_angle(model.table.angle(steps)),
            holding=holding,
            alarm=alarm,
            velocity=calibration.direction * speed / calibration.gear_ratio,
            load=calibration.direction * values["load"] / model.stall_load,
            current=abs(values["load"]) * model.ampere if model.ampere else None,
            voltage=values["voltage"] / 10,
            temperature=float(values["temperature"]),
        )
