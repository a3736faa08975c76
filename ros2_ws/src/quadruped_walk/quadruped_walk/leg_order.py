"""The order in which a crawling quadruped steps."""

from collections.abc import Sequence
from math import atan2, hypot

from legged_core.stability import Point2
from legged_core.twist import Twist

LEFT_FRONT, LEFT_BACK, RIGHT_BACK, RIGHT_FRONT = range(4)


def critical_angle(feet: Sequence[Point2]) -> float:
    """Between straight ahead and the diagonal through a front foot's home."""
    length = feet[LEFT_FRONT][0] + feet[RIGHT_FRONT][0] - feet[LEFT_BACK][0] - feet[RIGHT_BACK][0]
    width = feet[LEFT_FRONT][1] + feet[LEFT_BACK][1] - feet[RIGHT_FRONT][1] - feet[RIGHT_BACK][1]
    return atan2(width, length)


def leg_order(feet: Sequence[Point2], twist: Twist) -> tuple[int, int, int, int]:
    """The leg in the quadrant of travel steps first, and then its opposite.

    Third comes the leading one of the other two. Which that is depends on whether the course is
    within the critical angle of the body's long axis. A robot that mainly turns steps round the
    body instead, in the sense of the turn, so that no leg ever steps twice in a row.
    """
    forward, left, turn = twist
    if abs(turn) * hypot(*feet[0]) > 1.5 * hypot(forward, left):
        return (0, 1, 2, 3) if turn > 0 else (3, 2, 1, 0)
    if forward >= 0:
        first = LEFT_FRONT if left > 0 else RIGHT_FRONT
    else:
        first = LEFT_BACK if left > 0 else RIGHT_BACK
    is_lengthwise = atan2(abs(left), abs(forward)) <= critical_angle(feet)
    # 3 − leg is the leg at the same end, and leg ^ 1 is the one on the same side.
    third = 3 - first if is_lengthwise else first ^ 1
    return first, (first + 2) % 4, third, (third + 2) % 4
