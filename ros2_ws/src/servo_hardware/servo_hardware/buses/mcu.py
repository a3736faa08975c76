"""Leg controllers that run the firmware, on one shared serial line."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from descriptions.robot import Robot
from motion_core.errors import InputError
from motion_core.notice import Level, Notice
from servo_hardware.belief import SILENT_AFTER_QUESTIONS
from servo_hardware.bus import BusError, Poll, Rating, Reading, ServoBus
from servo_hardware.calibration import Calibration
from servo_hardware.mcu import frames
from servo_hardware.mcu.frames import Arrival, Frame, JointFlag, Kind, LegFlag, State
from servo_hardware.mcu.settings import Controller, Drive, controllers_for, drive_of
from servo_hardware.serial_port import BITS_PER_BYTE, SerialPort

BYTE_TIME = BITS_PER_BYTE / frames.BAUD
SHARE_OF_PERIOD = 0.0015  # seconds of each cycle that one controller needs
LEAD = 2  # periods that a controller gets to reach a goal, so that it moves on through a lost frame
PATIENCE = 0.002  # seconds past a reply's wire time, after which the next controller is asked
SETUP_TRIES = 6
_UNWATCHED = {
    Drive.PULSES: "hobby servos give no feedback, so joint_states holds the commanded positions, "
    "and nothing watches heat, load or the battery",
    Drive.MOTORS: "leg controllers limit the current, but nothing watches heat or the battery",
    Drive.DYNAMIXEL: "leg controllers pass on only their servos' positions and alarms, so nothing "
    "watches heat, load or the battery",
}


@dataclass(eq=False)
class _Peer:
    """What the bus knows of one controller."""

    controller: Controller
    state: State | None = None
    unanswered: int = 0
    mismatches: int = 0  # states in a row that were not under our settings
    needs_setup: bool = False
    unconfirmed: int = 0  # the mask of joints that were enabled, and have not said so yet
    speaks_another_version: bool = False

    def mask(self, joints: Iterable[int]) -> int:
        meant = set(joints)
        return sum(1 << bit for bit, joint in enumerate(self.controller.joints) if joint in meant)

    def angles(self, goals: Mapping[int, float]) -> list[float]:
        return [goals.get(joint, 0.0) for joint in self.controller.joints]

    @property
    def refusal(self) -> str:
        if self.speaks_another_version:
            return "speaks another version of the leg link; flash this Tarsus's firmware"
        if not self.state or self.mismatches < SETUP_TRIES:
            return ""
        if any(joint.flags & JointFlag.ON for joint in self.state.joints):
            return (
                "holds its joints under another calibration; start with that one, or support the "
                "robot and switch it off and on"
            )
        return "refuses its settings; check that its board has outputs for these servos"


class McuBus(ServoBus):
    """A controller starts with no settings, and gets them whenever its state shows the lack."""

    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        super().__init__(calibration, ports, robot)
        if len(ports) != 1:
            raise InputError("leg controllers share one line; give --port once")
        if robot is None:
            raise InputError("leg controllers take their settings from a robot; name one")
        self._drive = drive_of(calibration)
        self._controllers = controllers_for(robot, calibration)
        self._has_switches = robot.sensors.foot_switches
        self.has_feedback = self._drive is not Drive.PULSES
        self.period = max(ServoBus.period, SHARE_OF_PERIOD * len(self._controllers))
        self._port: SerialPort | None = None
        self._parser = frames.Parser()
        self._quiet_at = -math.inf
        self._loss = 0.0  # the share of recent questions that went unanswered
        self._forget_peers()

    @property
    def port(self) -> SerialPort:
        if self._port is None:
            raise BusError(f"{self.ports[0]} is not open")
        return self._port

    def open(self) -> None:
        self._port = SerialPort(self.ports[0], frames.BAUD)
        self._forget_peers()

    def close(self) -> None:
        if self._port:
            self._port.close()
            self._port = None

    def enable(self, goals: Mapping[int, float]) -> None:
        for peer in self._peers.values():
            peer.unconfirmed |= peer.mask(goals)
        self._send(self._enabling(goals))

    def disable(self, joints: Sequence[int]) -> None:
        for address, peer in self._peers.items():
            if mask := peer.mask(joints):
                peer.unconfirmed &= ~mask
                self._send([frames.relax(address, mask)])

    def write(self, goals: Mapping[int, float]) -> None:
        targets = [
            frames.joint_targets(address, mask, p.angles(goals), LEAD * self.period, Arrival.PASS)
            for address, p in self._peers.items()
            if (mask := p.mask(goals))
        ]
        self._send([*self._enabling(goals), *targets])

    def poll(self, joints: Sequence[int], seconds: float) -> Poll:
        poll, deadline = Poll(), time.monotonic() + seconds
        self._hear(0.0, poll)
        for peer in dict.fromkeys(self._peer_of[joint] for joint in joints):
            controller = peer.controller
            sent = [*(controller.setup if peer.needs_setup else ())]
            sent.append(Frame(controller.address, Kind.ASK))
            reply = frames.STATE_HEAD.size + frames.STATE_JOINT.size * len(controller.joints)
            size = sum(len(f.payload) + frames.OVERHEAD for f in sent) + reply + frames.OVERHEAD
            over_at = max(self._quiet_at, time.monotonic()) + size * BYTE_TIME
            # Settings may take longer than a busy cycle has left, and must still go out.
            if over_at > deadline and (poll.asked or not peer.needs_setup):
                break
            self._send(sent)
            self._quiet_at, peer.needs_setup = over_at, False
            peer.unanswered += 1
            poll.asked += controller.joints
            give_up = min(over_at + PATIENCE, max(deadline, over_at))
            while peer.unanswered and time.monotonic() < give_up:
                self._hear(give_up - time.monotonic(), poll)
        if poll.readings:  # utter silence is the driver's to report
            self._loss += (len(poll.asked) * (1 - self._loss) - len(poll.readings)) / 1000
        return poll

    def label(self, joint: int) -> str:
        address = self._peer_of[joint].controller.address
        return f"{self.calibration.joints[joint].name} on leg controller {address}"

    def rating(self, joint: int) -> Rating:
        controller = self._peer_of[joint].controller
        settings = controller.settings.joints[controller.joints.index(joint)]
        return Rating(settings.lower, settings.upper, settings.max_speed)

    def explain(self, silent: Sequence[int]) -> str:
        if refusal := next(self._refusals(), None):
            return refusal
        where = f"on {self.ports[0]} at {frames.BAUD} baud"
        mute = [peer.controller for peer in self._peers.values() if not peer.state]
        if len(mute) == len(self._peers):
            return f"no leg controller answers {where}; check their power, the cable and --port"
        if mute:
            named = ", ".join(f"{c.address} ({c.leg or 'no leg'})" for c in mute)
            return (
                f"no answer from leg controller {named} {where}, though others answer; check its "
                "power, its cable and its address jumpers"
            )
        return (
            f"no position from {self.labels(silent)}; check the servo's power and cable, and its "
            "`id`, `protocol` and `baud` in the calibration"
        )

    def foot_contacts(self) -> Sequence[bool] | None:
        if not self._has_switches:
            return None
        return [
            peer.state is not None
            and peer.unanswered < SILENT_AFTER_QUESTIONS
            and bool(peer.state.flags & LegFlag.CONTACT)
            for peer in self._peers.values()
            if peer.controller.leg
        ]

    def notices(self) -> Iterator[Notice]:
        yield from (Notice(Level.ERROR, refusal) for refusal in self._refusals())
        if self._port and self._port.latency_advice:
            yield Notice(Level.WARN, self._port.latency_advice)
        if self._loss > 0.25:
            yield Notice(Level.WARN, "many frames are lost; check the cables and their ground")
        yield Notice(Level.OK, _UNWATCHED[self._drive])

    def values(self) -> Mapping[str, str]:
        values = {"bad frames": str(self._parser.dropped)}
        for address, peer in self._peers.items():
            if state := peer.state:
                values[f"leg controller {address}"] = (
                    f"{state.dropped} bad frames, {state.refused} refused"
                )
        return values

    def _forget_peers(self) -> None:
        self._peers = {controller.address: _Peer(controller) for controller in self._controllers}
        self._peer_of = {j: peer for peer in self._peers.values() for j in peer.controller.joints}

    def _refusals(self) -> Iterator[str]:
        return (f"leg controller {a} {p.refusal}" for a, p in self._peers.items() if p.refusal)

    def _enabling(self, goals: Mapping[int, float]) -> list[Frame]:
        return [
            frames.enable(address, mask, peer.angles(goals))
            for address, peer in self._peers.items()
            if peer.unconfirmed and (mask := peer.unconfirmed & peer.mask(goals))
        ]

    def _send(self, sent: Sequence[Frame]) -> None:
        if data := b"".join(frame.encode() for frame in sent):
            self._quiet_at = max(self._quiet_at, time.monotonic()) + len(data) * BYTE_TIME
            self.port.write(data)

    def _hear(self, seconds: float, poll: Poll) -> None:
        for frame in self._parser.feed(self.port.read(seconds)):
            if frame.kind != Kind.STATE or not (peer := self._peers.get(frame.address)):
                continue  # an adapter may echo what it sends
            peer.state, peer.unanswered = frames.parse_state(frame.payload), 0
            peer.speaks_another_version = peer.state is None
            if peer.state and peer.state.fingerprint == peer.controller.fingerprint:
                peer.mismatches = 0
                poll.readings += self._readings(peer, peer.state)
            elif peer.state:
                peer.mismatches += 1
                peer.needs_setup = True

    def _readings(self, peer: _Peer, state: State) -> Iterator[Reading]:
        motors = self.calibration.motors
        for bit, (joint, told) in enumerate(
            zip(peer.controller.joints, state.joints, strict=False)
        ):
            is_on, is_known = bool(told.flags & JointFlag.ON), told.flags & JointFlag.KNOWN
            if is_on:
                peer.unconfirmed &= ~(1 << bit)
            if self.has_feedback and not is_known:
                continue
            alarm = "overload" if told.flags & JointFlag.OVERLOADED else ""
            if told.flags & JointFlag.RUN_AWAY:
                alarm = "that it has left its range, as a motor does that is wired backwards"
            yield Reading(
                joint,
                told.position if is_known else None,
                holding=is_on,
                alarm=alarm,
                velocity=told.velocity if motors else None,
                load=told.current / motors.stall_current if motors else None,
                current=told.current if motors else None,
            )
