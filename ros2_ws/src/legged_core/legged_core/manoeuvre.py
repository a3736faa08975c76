"""The hook for a motion that is not walking, such as folding into a ball and rolling.

On one of the manoeuvre's `modes`, the walker stands, steps its feet back to the stance, centres
its body and calls `begin`. From then on the manoeuvre's `step` gives all joint targets, which
still pass the walker's position and speed limits. The walker takes over again at `is_finished`.
"""

from collections.abc import Sequence
from typing import Protocol

from legged_core.readings import Readings
from motion_core.notice import Notice
from motion_core.transform import Transform


class Manoeuvre(Protocol):
    @property
    def modes(self) -> tuple[str, ...]:
        """The modes that it adds to `stand` and `sit`."""

    @property
    def status(self) -> str:
        """The walker's status while the manoeuvre has the joints."""

    @property
    def is_finished(self) -> bool:
        """After `set_mode("stand")`: the joints are back at `Stance.standing`."""

    @property
    def is_resting(self) -> bool:
        """The robot lies still, so that torque may go off. That satisfies `sit`."""

    @property
    def rolling_radius(self) -> float:
        """The radius on which the body rolls now, for odometry. Zero while on its feet."""

    def begin(self, mode: str, angles: Sequence[float]) -> None:
        """Take the joints over from a robot that stands at `angles`."""

    def adopt(self, angles: Sequence[float]) -> bool:
        """At start-up: take over, and hold still, if `angles` are a posture of this manoeuvre."""

    def set_mode(self, mode: str) -> None:
        """One of `modes`, `stand`, or `sit`: come to rest, or finish if that is nearer."""

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        """Finite values. They hold until changed."""

    def halt(self) -> None:
        """Forget the velocity and the mode, and stay here until `set_mode`. Comes with `estop`."""

    def step(self, dt: float, readings: Readings | None) -> Sequence[float]:
        """All joint targets. `readings.orientation` is None or a unit quaternion."""

    def set_pose(self, pose: Transform) -> None:
        """The `shell_pose` request, for the joints that are in no leg."""

    def move_spare_joints(self, dt: float, targets: list[float]) -> None:
        """While the walker has the legs: write the other joints' targets in place."""

    def notices(self) -> list[Notice]:
        """What is amiss."""
