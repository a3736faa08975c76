"""Turns the user's velocity, or their goals, into a twist that the gait can deliver."""

from legged_core.navigator import Navigator
from legged_core.stance import Stance
from legged_core.stepper import Stepper
from legged_core.trim import Trim
from legged_core.twist import STILL, Twist
from motion_core.notice import Level, Notice
from motion_core.transform import Point

CRUISE = 0.7  # the share of the top speed at which it walks to a goal
BLIND = 0.5  # the share of its speed that it keeps when a sensor has failed


class Pilot:
    def __init__(self, stance: Stance, radius: float) -> None:
        self.navigator = Navigator(radius, stance.acceleration / 2)
        self._trim = Trim(radius)
        self.velocity = STILL
        self._is_too_fast = False

    @property
    def is_idle(self) -> bool:
        return self.velocity == STILL and self.navigator.is_idle

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        largest = max(abs(forward), abs(left), abs(turn), 1e3)  # keeps the squares finite
        self.velocity = Twist(float(forward), float(left), float(turn))
        if largest > 1e3:
            self.velocity = self.velocity.scaled(1e3 / largest)
        if self.velocity != STILL:
            self.navigator.cancel()

    def cancel(self) -> None:
        self.velocity, self._is_too_fast = STILL, False
        self.navigator.cancel()

    def locate(self, dt: float, place: Point, commanded: Twist) -> None:
        """`place` is the walk frame's x, y and heading in `odom`."""
        self.navigator.locate(*place)
        self._trim.observe(dt, place, commanded)

    def wanted(self, stepper: Stepper, *, is_blind: bool) -> Twist:
        """A twist beyond the robot's means is scaled down whole, so that its direction stays."""
        twist = self.velocity
        if not self.navigator.is_idle:
            twist = self.navigator.steer(lambda move: _duration(stepper, move))
        effort = stepper.effort(twist) if twist != STILL else 0.0
        self._is_too_fast = effort > 1.001 and self.navigator.is_idle
        share = (BLIND if is_blind else 1.0) / max(effort, 1.0)
        twist = twist if share == 1 else twist.scaled(share)
        return self._trim.apply(twist) if self.navigator.is_idle else twist

    def notices(self) -> list[Notice]:
        if not self._is_too_fast:
            return []
        text = "the velocity is too fast for this gait, and is scaled down to its top speed"
        return [Notice(Level.WARN, text)]


def _duration(stepper: Stepper, move: Twist) -> float:
    shortest = stepper.effort(move) / CRUISE
    pace = stepper.next_gait.pace
    return pace(move, stepper.period, shortest) if pace else shortest
