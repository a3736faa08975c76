"""A gait is data: how long each foot stays down, and when in the cycle it lifts."""

from collections.abc import Callable
from dataclasses import dataclass

from legged_core.twist import Twist


@dataclass(frozen=True)
class Gait:
    """Legs count counter-clockwise as seen from above, from the front left one.

    `duty` is the share of the cycle that a foot spends on the ground, and `phase_offsets` say
    when each leg lifts. A leg whose offset is None takes no part.
    """

    name: str
    duty: float
    phase_offsets: tuple[float | None, ...]
    # One leg lifts at a time, and only once the body has swayed over the others.
    sways: bool = False
    # For gaits that are not statically stable: how far the legs push back against a tilt.
    tilt_gain: float = 0.0
    # For gaits whose leg order depends on the direction of travel.
    offsets_for: Callable[[Twist], tuple[float, ...]] | None = None
    # For gaits with a step planner: the seconds that a move (x, y, yaw) shall take, from the
    # cycle's period and the time that the move would take at the top speed.
    pace: Callable[[Twist, float, float], float] | None = None

    @property
    def legs(self) -> list[int]:
        return [leg for leg, offset in enumerate(self.phase_offsets) if offset is not None]

    def period(self, swing_time: float) -> float:
        return swing_time / (1 - self.duty)

    def stance_time(self, swing_time: float) -> float:
        return swing_time * self.duty / (1 - self.duty)
