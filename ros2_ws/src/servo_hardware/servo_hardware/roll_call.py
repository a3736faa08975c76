"""Asking the servos in turn, and keeping track of which of them answer."""

import math
from collections.abc import Mapping

from servo_hardware.belief import SILENT_AFTER_QUESTIONS, Belief
from servo_hardware.bus import ServoBus

ASK_EVERY = 0.015  # seconds; a small robot's servos need not be asked in every cycle
RETRY_EVERY = 1.0  # seconds between questions to a silent servo, each of which costs a timeout
DEAF_AFTER = 0.5  # seconds without any reply, after which the bus is at fault and not a servo


class RollCall:
    def __init__(self, bus: ServoBus, now: float) -> None:
        self._bus = bus
        self.beliefs = [Belief(now) for _ in bus.calibration.joints]
        self.silent: set[int] = set()
        self._heard_at = now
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
        poll = self._bus.poll(due, seconds)
        self._unanswered += len(poll.asked)
        for joint in poll.asked:
            beliefs[joint].asked_at = now
            beliefs[joint].unanswered += 1
        for reading in poll.readings:
            beliefs[reading.joint].hear(reading, goals.get(reading.joint), now)
        if poll.readings:
            self._note_replies(now)

    def _interval(self, joint: int) -> float:
        given_up = joint in self.silent and self.beliefs[joint].unanswered >= SILENT_AFTER_QUESTIONS
        return RETRY_EVERY if given_up else ASK_EVERY

    def _note_replies(self, now: float) -> None:
        after_a_gap = self._unanswered > len(self.beliefs)
        self._heard_at, self._unanswered = now, 0
        for joint, belief in enumerate(self.beliefs):
            if joint in self.silent:
                if self.is_known(joint):
                    self.silent.remove(joint)
            elif after_a_gap:
                belief.unanswered = 0  # nobody answered, so that says nothing about this one
            elif belief.is_silent(now):
                self.silent.add(joint)
                # What it said before is out of date by the time that it returns.
                self.beliefs[joint] = Belief(-math.inf)
                self.beliefs[joint].asked_at = now
                self.beliefs[joint].unanswered = belief.unanswered
