"""What the driver believes of one servo. No single reading changes it by much.

Protocol 1.0's one-byte checksum lets one garbled reply in 256 through, so a reply that has passed
it may still say that a cold servo is at 200 °C.
"""

import math
from collections import deque
from statistics import median_low
from typing import Generic, TypeVar

from servo_hardware.bus import Reading

T = TypeVar("T", float, bool, str)

WINDOW = 5  # readings, of which two may be wrong
POSITION_SLACK = 0.03  # rad by which a servo may stray from the way to its goal unquestioned
FASTEST = 12.0  # rad/s
SILENT_AFTER_QUESTIONS = 8  # with 5 % of replies lost, 8 in a row happen once in two years
SILENT_AFTER_SECONDS = 0.3


class Median(Generic[T]):
    """The median of the latest readings, or None until there are three."""

    def __init__(self) -> None:
        self._readings: deque[T] = deque(maxlen=WINDOW)
        self.value: T | None = None

    def add(self, reading: T | None) -> None:
        if reading is not None and reading == reading:  # NaN is no reading
            self._readings.append(reading)
            if len(self._readings) >= 3:
                self.value = median_low(self._readings)

    def assume(self, value: T) -> None:
        """Believe this until most readings say otherwise."""
        self._readings.extend([value] * WINDOW)
        self.value = value


class Belief:
    def __init__(self, now: float) -> None:
        self.position: float | None = None
        self.holding: Median[bool] = Median()
        self.alarm: Median[str] = Median()
        self.velocity: Median[float] = Median()
        self.load: Median[float] = Median()
        self.current: Median[float] = Median()
        self.voltage: Median[float] = Median()
        self.temperature: Median[float] = Median()
        self.heard_at = now
        self.asked_at = -math.inf
        self.questions = self.unanswered = 0
        self._latest = math.nan, now  # the last position heard, believed or not, and when
        self._witnesses: list[float] = []

    def hear(self, reading: Reading, goal: float | None, now: float) -> None:
        self.heard_at, self.unanswered = now, 0
        if reading.position is not None and math.isfinite(reading.position):
            self._hear_position(reading.position, goal, now)
        self.holding.add(reading.holding)
        self.alarm.add(reading.alarm)
        self.velocity.add(reading.velocity)
        self.load.add(reading.load)
        self.current.add(reading.current)
        self.voltage.add(reading.voltage)
        self.temperature.add(reading.temperature)

    def is_silent(self, now: float) -> bool:
        """It takes both questions and time, so that a stall of this process blames no servo."""
        return (
            self.unanswered >= SILENT_AFTER_QUESTIONS and now - self.heard_at > SILENT_AFTER_SECONDS
        )

    def _hear_position(self, position: float, goal: float | None, now: float) -> None:
        """A position on the way to the goal is taken at once. Any other needs a witness: the one
        before it, if the joint can have come from there.
        """
        (earlier, earlier_at), self._latest = self._latest, (position, now)
        witnessed = abs(position - earlier) <= POSITION_SLACK + FASTEST * (now - earlier_at)
        if self.position is None:
            self._witnesses = [*self._witnesses, position] if witnessed else [position]
            if len(self._witnesses) == 3:
                self.position = median_low(self._witnesses)
            return
        low, high = sorted((self.position, self.position if goal is None else goal))
        if low - POSITION_SLACK <= position <= high + POSITION_SLACK:
            self.position = position
        elif witnessed:
            self.position = median_low((self.position, earlier, position))
