"""Gaits for six legs and more. The first of each table is the default.

Six legs count: left front, left middle, left rear, right rear, right middle, right front.
Each duty is a little over the textbook one, so that a foot takes weight before the next one lifts.
"""

from legged_core.gait import Gait

TRIPOD = Gait("tripod", duty=0.55, phase_offsets=(0, 1 / 2, 0, 1 / 2, 0, 1 / 2))
RIPPLE = Gait("ripple", duty=0.7, phase_offsets=(4 / 6, 2 / 6, 0, 3 / 6, 5 / 6, 1 / 6))
WAVE = Gait("wave", duty=0.85, phase_offsets=(2 / 6, 1 / 6, 0, 3 / 6, 4 / 6, 5 / 6))
AMBLE = Gait("amble", duty=0.7, phase_offsets=(2 / 3, 1 / 3, 0, 2 / 3, 1 / 3, 0))

SIX_LEGS = (TRIPOD, RIPPLE, WAVE, AMBLE)


def gaits_for(count: int) -> tuple[Gait, ...]:
    """With more than six legs, every second leg or every leg in turn steps, round the body."""
    if count == 6:
        return SIX_LEGS
    alternating = Gait("tetrapod", 0.55, tuple(leg % 2 / 2 for leg in range(count)))
    wave = Gait("wave", 1 - 0.9 / count, tuple(leg / count for leg in range(count)))
    return (wave,) if count % 2 else (alternating, wave)
