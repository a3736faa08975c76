"""The path of a foot through the air."""

from math import pi, sin

from motion_core.time_laws import TimeLaw

TRAVEL_START, TRAVEL_TIME, RAMP_TIME = 0.07, 0.83, 0.19  # as shares of the swing
_TRAVEL = TimeLaw(1.0, 1 / (TRAVEL_TIME - RAMP_TIME), RAMP_TIME, TRAVEL_TIME)


def swing_height(progress: float, clearance: float) -> float:
    """Height above the line from lift-off to touchdown, for progress in [0, 1].

    sin² has zero slope at both ends, so the foot neither kicks off nor slams down.
    """
    return clearance * sin(pi * progress) ** 2


def swing_travel(progress: float) -> float:
    """The share of the way that is covered. It starts after lift-off and ends before touchdown,
    so the foot is never dragged, and it coasts in between, which asks least of the servos."""
    return _TRAVEL.position(progress - TRAVEL_START)
