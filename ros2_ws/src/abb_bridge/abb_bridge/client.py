"""The IRC5 client: downloads to the motion server, and reports from the state server."""

import math
import select
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from abb_bridge import simple_message as wire
from abb_bridge.link import Link
from motion_core.errors import InputError
from motion_core.rotations import Array

STILL = 2e-4  # radians: a smaller change between two reports is the resolvers' noise
_ABSURD_ANGLE = 1000.0


@dataclass(frozen=True)
class Connection:
    host: str
    motion_port: int = wire.MOTION_PORT
    state_port: int = wire.STATE_PORT
    byte_order: wire.ByteOrder = "little"
    timeout: float = 1.0  # seconds without a report, or without a reply, that end a link


@dataclass(frozen=True, eq=False)
class Report:
    """One round of the state server. `status` is None from servers before 1.3.1."""

    time: float
    joints: Array
    change: Array  # since the report before
    status: wire.Status | None

    @property
    def has_changed(self) -> bool:
        return bool(abs(self.change).max() > STILL)

    @property
    def in_motion(self) -> bool:
        """The controller's own word, where it gives one."""
        if self.status and self.status.in_motion in (wire.FALSE, wire.TRUE):
            return self.status.in_motion == wire.TRUE
        return self.has_changed

    @property
    def obstacle(self) -> str | None:
        """What keeps the controller from moving the arm."""
        if self.status is None:
            return None
        if self.status.e_stopped == wire.TRUE:
            return "the controller's emergency stop is pressed; release it, and turn the motors on"
        if self.status.drives_powered == wire.FALSE:
            return "the controller's motors are off; turn them on"
        if self.status.in_error == wire.TRUE:
            return "the controller has an execution error; read its event log on the FlexPendant"
        if self.status.motion_possible == wire.FALSE:
            return "the controller's motion task is stopped; start T_ROB1 in continuous mode"
        return None


class Irc5Client:
    """It never blocks, and has no thread: call `step` whenever `poller()` wakes, and at 20 Hz.

    Each point is sent only when the one before is answered. So a STOP never waits in a queue, and
    END never lies in a socket that the server might read much later. Every connection begins with
    STOP, because the server keeps both its buffer and its motion through a disconnect.
    """

    def __init__(self, connection: Connection) -> None:
        host, byte_order = connection.host, connection.byte_order
        if connection.motion_port == connection.state_port:
            raise InputError(f"the motion and state ports are both {connection.state_port}")
        self._motion = Link("motion", host, connection.motion_port, byte_order)
        self._state = Link("state", host, connection.state_port, byte_order)
        self._timeout = connection.timeout
        self.report: Report | None = None  # the latest, while the state server is heard
        self._unsent: deque[wire.TrajectoryPoint] = deque()
        self._reply_due = math.inf
        self._report_due = math.inf
        self._joints: Array | None = None  # that await their STATUS
        self._sends_status = True

    @property
    def is_connected(self) -> bool:
        return self._motion.is_open and self._state.is_open and self.report is not None

    @property
    def is_downloading(self) -> bool:
        return self._reply_due < math.inf

    @property
    def losses(self) -> int:
        return self._motion.losses + self._state.losses

    @property
    def problem(self) -> str | None:
        """Why it is not connected. None also while the first attempt lasts."""
        if self.is_connected:
            return None
        return self._state.problem if self.report is None else self._motion.problem

    def poller(self) -> select.poll:
        poller = select.poll()
        self._motion.watch(poller)
        self._state.watch(poller)
        return poller

    def download(self, joints: Array, durations: Sequence[float], now: float) -> None:
        """Begin to send 2 to 100 points. The arm starts when the last has arrived."""
        if not 2 <= len(joints) <= wire.BUFFER_POINTS:
            raise InputError(f"the server takes 2 to 100 points at a time, not {len(joints)}")
        if not (np.isfinite(joints).all() and all(0 < time < math.inf for time in durations)):
            raise InputError("each point needs finite joint angles and a positive duration")
        numbers = [wire.START, *range(1, len(joints) - 1), wire.END]
        self._unsent = deque(map(wire.TrajectoryPoint, numbers, map(tuple, joints), durations))
        self._send_next(now)

    def stop(self, now: float) -> bool:
        """Whether STOP is on its way. Its reply is not awaited: old servers send none.

        Replies carry no number, so one that does come may pass for the next point's. That only
        lets the download run a point ahead.
        """
        self._unsent.clear()
        self._reply_due = math.inf
        return self._motion.send(wire.TrajectoryPoint(wire.STOP), now)

    def step(self, now: float) -> list[Report]:
        """Read and write what is due, and return the new reports."""
        reports = self._step_state(now)
        self._step_motion(now)
        return reports

    def close(self, now: float) -> None:
        """Stop the arm, and hang up."""
        self.stop(now)
        self._motion.finish()
        for link in self._motion, self._state:
            link.drop("is no longer in use", now)
        self.report = None

    def _step_motion(self, now: float) -> None:
        if self._motion.connect(now):
            self.stop(now)
        for message in self._motion.receive(now):
            if message == wire.Reply(success=True):
                self._send_next(now)
            elif isinstance(message, wire.JointFeedback | wire.Status):
                self._hang_up("sends joint states, so the two ports may be swapped", now)
            elif self.is_downloading:
                self._hang_up("did not accept a point", now)
        if now > self._reply_due:
            cause = "does not answer; another client may hold it, as it serves one at a time"
            self._hang_up(cause, now)

    def _hang_up(self, cause: str, now: float) -> None:
        self.stop(now)
        self._motion.drop(cause, now)

    def _send_next(self, now: float) -> None:
        is_sent = bool(self._unsent) and self._motion.send(self._unsent.popleft(), now)
        self._reply_due = now + self._timeout if is_sent else math.inf

    def _step_state(self, now: float) -> list[Report]:
        if self._state.connect(now):
            self._report_due, self._joints, self._sends_status = now + self._timeout, None, True
        reports = []
        for message in self._state.receive(now):
            if self._state.is_open and (report := self._read(message, now)):
                self.report, self._report_due = report, now + self._timeout
                reports.append(report)
        if self._state.is_open and now > self._report_due:
            self._state.drop(f"has sent no joint angles for {self._timeout:g} s", now)
        if not self._state.is_open:
            self.report = None
        return reports

    def _read(self, message: wire.Message, now: float) -> Report | None:
        """Pair each JOINT with the STATUS after it. Two JOINTs in a row show an old server."""
        if isinstance(message, wire.Status):
            joints, self._joints, self._sends_status = self._joints, None, True
            return None if joints is None else self._report_of(joints, message, now)
        if not isinstance(message, wire.JointFeedback):
            return None
        joints, unpaired = np.array(message.joints), self._joints
        if not (abs(joints) < _ABSURD_ANGLE).all():
            self._state.drop("sent garbage: joint angles that no arm has", now)
            return None
        if unpaired is not None:
            self._sends_status = False
        self._joints = joints
        return None if self._sends_status else self._report_of(joints, None, now)

    def _report_of(self, joints: Array, status: wire.Status | None, now: float) -> Report:
        before = joints if self.report is None else self.report.joints
        return Report(now, joints, joints - before, status)
