"""Walks to goals in `odom`, one after another, each along a straight line while turning."""

from collections import deque
from collections.abc import Callable
from math import cos, hypot, sin, sqrt

from legged_core.twist import STILL, Twist
from motion_core.errors import InputError, require_finite
from motion_core.rotations import wrap_angle
from motion_core.transform import Point

MOST_MOVES = 100
LONGEST_MOVE = 1000.0  # metres, and radians
ARRIVED = 0.01  # of the feet's distance from the body's middle
SHORTEST_APPROACH = 0.35  # seconds


class Navigator:
    """A pose is (x, y, heading). Headings do not wrap, so a move may turn more than once."""

    def __init__(self, radius: float, braking: float) -> None:
        self._radius, self._braking = radius, braking
        self._here: Point = 0.0, 0.0, 0.0
        self._goals: deque[Point] = deque()
        self._cruise: float | None = None

    @property
    def is_idle(self) -> bool:
        return not self._goals

    def locate(self, x: float, y: float, heading: float) -> None:
        self._here = x, y, self._here[2] + wrap_angle(heading - self._here[2])

    def add_move(self, x: float, y: float, turn: float) -> None:
        """Relative to where the move before it ends."""
        _check("the move", x, y, turn)
        if len(self._goals) >= MOST_MOVES:
            raise InputError(
                f"{MOST_MOVES} moves are waiting already; send more when some are done"
            )
        from_x, from_y, heading = self._goals[-1] if self._goals else self._here
        c, s = cos(heading), sin(heading)
        self._goals.append((from_x + c * x - s * y, from_y + s * x + c * y, heading + turn))

    def set_goal(self, x: float, y: float, heading: float) -> None:
        turn = wrap_angle(heading - self._here[2]) if abs(heading) < LONGEST_MOVE else heading
        _check("the way to the goal", x - self._here[0], y - self._here[1], turn)
        self.cancel()
        self._goals.append((x, y, self._here[2] + turn))

    def cancel(self) -> None:
        self._goals.clear()
        self._cruise = None

    def steer(self, duration_of: Callable[[Twist], float]) -> Twist:
        """The velocity that ends what is left of the move, all of it at the same instant.

        `duration_of` says how long the gait wants for a whole move. That sets the cruising speed.
        """
        while self._goals:
            (x, y, heading), goal = self._here, self._goals[0]
            dx, dy, c, s = goal[0] - x, goal[1] - y, cos(heading), sin(heading)
            left = Twist(c * dx + s * dy, c * dy - s * dx, goal[2] - heading)
            distance = left.size(self._radius)
            if distance > ARRIVED * self._radius:
                self._cruise = self._cruise or distance / duration_of(left)
                speed = min(self._cruise, sqrt(self._braking * distance))
                return left.scaled(min(speed / distance, 1 / SHORTEST_APPROACH))
            self._goals.popleft()
            self._cruise = None
        return STILL

    def plan_again(self) -> None:
        """The gait has changed."""
        self._cruise = None


def _check(what: str, x: float, y: float, turn: float) -> None:
    require_finite(what, x, y, turn)
    if max(hypot(x, y), abs(turn)) > LONGEST_MOVE:
        raise InputError(f"{what} is over {LONGEST_MOVE:g} metres or radians; send a shorter one")
