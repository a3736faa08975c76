"""A velocity topic, such as `cmd_vel` or `jog`, where silence means stop."""

import math
import time
from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped

from motion_core.errors import require_finite
from motion_core.notice import Level, Notice
from motion_core.transform import Point
from node_core.managed_node import ManagedNode

STILL: Point = (0.0, 0.0, 0.0)


def declare_timeout(node: ManagedNode) -> None:
    node.parameters.declare(
        "cmd_vel_timeout",
        0.5,
        "Seconds of silence after which a velocity command counts as zero.",
        within=(0.02, 10.0),
    )


class VelocityInput:
    """Make it in `activate`, and call `poll` at every tick.

    `command` gets the linear and the angular velocity of the newest message, and zeros once after
    `cmd_vel_timeout` without one. A twist faster than `max_speed` is scaled down whole.
    """

    def __init__(
        self,
        node: ManagedNode,
        topic: str,
        command: Callable[[Point, Point], None],
        max_speed: float = math.inf,
        *,
        stamped: bool = False,
    ) -> None:
        self._node = node
        self._topic = topic
        self._command = command
        self._max_speed = max_speed
        self._stamped = stamped
        self._inbox = node.inbox(TwistStamped if stamped else Twist, topic)
        self._deadline = math.inf
        self._capped = False

    def poll(self) -> None:
        if (message := self._inbox.take()) is not None:
            self._node.attempt(self._topic, self._obey, message.twist if self._stamped else message)
        if time.monotonic() > self._deadline:
            self._deadline, self._capped = math.inf, False
            self._node.attempt(self._topic, self._command, STILL, STILL)

    def forget(self) -> None:
        """A stop or another command has taken over, so drop the timeout and a waiting twist."""
        self._inbox.take()
        self._deadline, self._capped = math.inf, False

    def notices(self) -> list[Notice]:
        text = f"{self._topic} is faster than {self._max_speed:g} m/s, and is scaled down to that"
        return [Notice(Level.WARN, text)] if self._capped else []

    def _obey(self, twist: Twist) -> None:
        values = [getattr(part, axis) for part in (twist.linear, twist.angular) for axis in "xyz"]
        require_finite("the velocity", *values)
        # Halved, because the length of three finite numbers can overflow.
        half_speed = math.hypot(*(value / 2 for value in values[:3]))
        scale = min(1.0, self._max_speed / 2 / half_speed) if half_speed else 1.0
        vx, vy, vz, wx, wy, wz = (value * scale for value in values)
        self._command((vx, vy, vz), (wx, wy, wz))
        self._capped = scale < 1 - 1e-9
        timeout = self._node.parameters["cmd_vel_timeout"]
        self._deadline = time.monotonic() + timeout if any(values) else math.inf
