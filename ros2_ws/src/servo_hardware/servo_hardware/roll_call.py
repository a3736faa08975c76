"""Asking the servos in turn, and keeping track of which of them answer."""

import math
from collections.abc import Mapping

from servo_hardware.belief import SILENT_AFTER_QUESTIONS, Belief
from servo_hardware.bus import ServoBus

ASK_EVERY = 0.015  # seconds; a small robot's servos need not be asked in every cycle
RETRY_EVERY = 1.0  # seconds between questions to a silent servo, each of which costs a timeout
DEAF_AFTER = 0.5  # seconds without any reply, after which the bus is at fault and not a servo
BABBLING_AFTER = 100  # questions without readings that agree, after which a servo counts as silent
STARVED_AFTER = 0.1  # seconds without time to read, after which an overloaded computer makes some


class RollCall:
    def __init__(self, bus: ServoBus, now: float) -> None:
        self._bus = bus
        self.beliefs = [Belief(now) for _ in bus.calibration.joints]
        self.silent: set[int] = set()
        self.returned_at: dict[int, float] = {}  # of those that were silent
        self._heard_at = self._asked_at = now
        self._waiting: set[int] = set()
        self._unanswered = 0  # questions to anybody since the last reply

    def is_known(self, joint: int) -> bool:
        """Whether enough readings agree to turn this joint's torque on."""
        belief = self.beliefs[joint]
        if belief.holding.value is None:
            return False
        return belief.position is not None or not (self._bus.has_feedback or belief.holding.value)

    @property
    def known(self) -> dict[int, Belief]:
        return {joint: belief for joint, belief in enumerate(self.beliefs) if self.is_known(joint)}

    @property
    def is_complete(self) -> bool:
        """Every servo is either known or silent."""
        return all(j in self.silent or self.is_known(j) for j in range(len(self.beliefs)))

    def is_deaf(self, now: float) -> bool:
        questions = SILENT_AFTER_QUESTIONS + len(self.beliefs)
        return self._unanswered >= questions and now - self._heard_at > DEAF_AFTER

    def ask(self, goals: Mapping[int, float], now: float, seconds: float) -> None:
        """Poll the bus for at most `seconds`, starting with the servo that has waited longest."""
        beliefs = self.beliefs
        due = [
            joint
            for joint, belief in enumerate(beliefs)
            if now - belief.asked_at >= self._interval(joint)
        ]
        due.sort(key=lambda joint: beliefs[joint].asked_at)
        if now - self._asked_at > STARVED_AFTER:
            seconds = max(seconds, 0.7 * self._bus.period)
        poll = self._bus.poll(due, seconds)
        self._unanswered += len(poll.asked)
        self._waiting.update(poll.asked)
        for joint in poll.asked:
            beliefs[joint].asked_at = self._asked_at = now
        if not poll.readings:
            return
        # A question counts against a servo only once another has answered since, so that a stall
        # of the whole bus blames nobody.
        for joint in self._waiting:
            beliefs[joint].unanswered += 1
            beliefs[joint].questions += 1
        self._heard_at, self._unanswered, self._waiting = now, 0, set()
        for reading in poll.readings:
            beliefs[reading.joint].hear(reading, goals.get(reading.joint), now)
        for joint in range(len(beliefs)):
            self._judge(joint, now)

    def _interval(self, joint: int) -> float:
        given_up = joint in self.silent and self.beliefs[joint].unanswered >= SILENT_AFTER_QUESTIONS
        return RETRY_EVERY if given_up else ASK_EVERY

    def _judge(self, joint: int, now: float) -> None:
        belief = self.beliefs[joint]
        babbles = belief.questions > BABBLING_AFTER and not self.is_known(joint)
        if babbles or (belief.is_silent(now) and belief.heard_at > -math.inf):
            # What it said before is out of date by the time that it returns.
            self.silent.add(joint)
            self.beliefs[joint] = Belief(-math.inf)
            self.beliefs[joint].asked_at = now
            self.beliefs[joint].unanswered = SILENT_AFTER_QUESTIONS
        elif joint in self.silent and self.is_known(joint):
            self.silent.remove(joint)
            self.returned_at[joint] = now
