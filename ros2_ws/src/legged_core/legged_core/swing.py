"""The path of a foot through the air."""

from math import pi, sin

TRAVEL_START, TRAVEL_END = 0.08, 0.88  # the part of a swing in which the foot moves over the ground


def swing_height(progress: float, clearance: float) -> float:
    """Height above the line from lift-off to touchdown, for progress in [0, 1].

    sin² has zero slope at both ends, so the foot neither kicks off nor slams down.
    """
    return clearance * sin(pi * progress) ** 2


def swing_travel(progress: float) -> float:
    """The share of the way that is covered: a smoothstep that starts after lift-off and ends
    before touchdown, so the foot is never dragged."""
    s = (progress - TRAVEL_START) / (TRAVEL_END - TRAVEL_START)
    return 0.0 if s <= 0 else 1.0 if s >= 1 else s * s * (3 - 2 * s)
