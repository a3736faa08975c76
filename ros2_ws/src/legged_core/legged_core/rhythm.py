"""Which legs lift next, and when.

The gait's cycle is a row of beats. A beat is due when its time has come, and when no leg is in
the air that the gait would have down by then. So the cycle waits for a foot that lands late, and
any gait can take over from any other in mid-stride.
"""

from collections.abc import Collection, Sequence, Set
from dataclasses import dataclass

from legged_core.gait import Gait


@dataclass(frozen=True, slots=True)
class Beat:
    legs: tuple[int, ...]
    start: float  # seconds into the cycle
    overlaps: frozenset[int]  # the legs that may still be in the air


class Rhythm:
    def __init__(self, gait: Gait, offsets: Sequence[float | None], swing_time: float) -> None:
        self._period = period = gait.period(swing_time)
        starts = {leg: at % 1 * period for leg, at in enumerate(offsets) if at is not None}
        self._starts = starts
        self._beats = [
            Beat(
                tuple(leg for leg, other in starts.items() if other == start),
                start,
                frozenset(
                    leg
                    for leg, other in starts.items()
                    if 0 < (start - other) % period < swing_time - 1e-9
                ),
            )
            for start in sorted(set(starts.values()))
        ]
        self._index = 0
        self.next = self._beats[0]
        self.countdown = 0.0  # seconds until the next beat's time

    def allows(self, airborne: Collection[int]) -> bool:
        return self.next.overlaps.issuperset(airborne)

    def move_on(self) -> None:
        """The next beat's legs have lifted."""
        previous = self.next
        self._index = (self._index + 1) % len(self._beats)
        self.next = self._beats[self._index]
        self.countdown = (self.next.start - previous.start) % self._period

    def time_until(self, leg: int) -> float:
        return max(self.countdown, 0.0) + (self._starts[leg] - self.next.start) % self._period

    def enter(
        self, times_left: dict[int, float], latest: Set[int], airborne: Set[int], wait: float
    ) -> None:
        """Begin at the beat that best suits feet which can stay down for `times_left` longer.

        The `latest` legs to step do not go first, nor, if it can be helped, the `airborne` ones.
        Of beats that are about as good, the earliest in the cycle wins.
        """

        def fitness(beat: Beat) -> float:
            return min(
                (
                    left / (wait + 0.1 + (self._starts[leg] - beat.start) % self._period)
                    for leg, left in times_left.items()
                ),
                default=1.0,
            )

        rested = [beat for beat in self._beats if latest.isdisjoint(beat.legs)] or self._beats
        free = [beat for beat in rested if airborne.isdisjoint(beat.legs)] or rested
        good_enough = 0.8 * max(map(fitness, free))
        self.next = next(beat for beat in free if fitness(beat) >= good_enough)
        self._index = self._beats.index(self.next)
        self.countdown = wait
