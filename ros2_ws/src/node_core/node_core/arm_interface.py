"""The ROS side of the `arm` interface, in parts, because two nodes may share it.

| Part | Make it in | Names |
|---|---|---|
| `declare_timeout` | `__init__` | the parameter `cmd_vel_timeout` |
| `StatusPublisher` | `configure` | `status` |
| `ToolPosePublisher` | `configure` | `tool_pose` |
| `listen_for_estop` | `configure`, so it is heard while inactive | `estop` |
| `serve_stop_motion` | `activate` | `stop_motion` |
| `ToolCommands` | `activate` | `pose_command`, `jog` |

A callback refuses a request by raising a TarsusError, whose message goes to diagnostics.
"""

import math
import time
from collections.abc import Callable

from geometry_msgs.msg import Pose, PoseStamped, Twist
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from motion_core.errors import TarsusError, require_finite
from motion_core.notice import Level, Notice
from motion_core.transform import Point, Transform
from node_core import qos
from node_core.conversions import pose_from_transform
from node_core.managed_node import ManagedNode

MAX_JOG_SPEED = 0.25  # m/s, the reduced speed of an industrial arm in manual mode
STILL: Point = (0.0, 0.0, 0.0)


def declare_timeout(node: ManagedNode) -> None:
    node.parameters.declare(
        "cmd_vel_timeout",
        0.5,
        "Seconds of silence after which a velocity command, `jog` too, counts as zero.",
        within=(0.01, 60.0),
    )


class StatusPublisher:
    """`status`: disconnected, idle, moving or stopped. Each change is published and logged."""

    def __init__(self, node: ManagedNode) -> None:
        self._logger = node.get_logger()
        self._publisher = node.publisher(String, "status", qos.LATCHED)
        self._status: str | None = None

    def publish(self, status: str) -> None:
        if status != self._status:
            self._status = status
            self._publisher.publish(String(data=status))
            self._logger.info(f"status {status}")


class ToolPosePublisher:
    """`tool_pose`, in `frame` with the node's namespace in front."""

    def __init__(self, node: ManagedNode, frame: str) -> None:
        self._clock = node.get_clock()
        self._publisher = node.publisher(PoseStamped, "tool_pose")
        self._message = PoseStamped()
        self._message.header.frame_id = node.frame(frame)

    def publish(self, frame_from_tool: Transform) -> None:
        self._message.header.stamp = self._clock.now().to_msg()
        self._message.pose = pose_from_transform(frame_from_tool)
        self._publisher.publish(self._message)


def listen_for_estop(node: ManagedNode, set_estop: Callable[[bool], None]) -> None:
    node.listen(Bool, "estop", lambda message: set_estop(message.data))


def serve_stop_motion(node: ManagedNode, stop: Callable[[], None]) -> None:
    """The answer is a failure, with the reason, if `stop` raises a TarsusError."""

    def answer(request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        try:
            stop()
        except TarsusError as error:
            response.success, response.message = False, str(error)
        else:
            response.success, response.message = True, "stopped"
        return response

    node.serve(Trigger, "stop_motion", answer)


class VelocityInput:
    """A Twist topic where silence means stop.

    `command` gets the linear and the angular velocity of each message, and zeros once after
    `cmd_vel_timeout` without one. A twist faster than `max_speed` is scaled down whole.
    """

    def __init__(
        self,
        node: ManagedNode,
        topic: str,
        command: Callable[[Point, Point], None],
        max_speed: float = math.inf,
    ) -> None:
        self._node = node
        self._topic = topic
        self._command = command
        self._max_speed = max_speed
        self._deadline = math.inf
        self._capped = False
        node.listen(Twist, topic, self._on_twist, qos.NEWEST)

    def check_timeout(self) -> None:
        """Call it at every tick of the control loop."""
        if time.monotonic() > self._deadline:
            self.forget()
            self._node.attempt(self._topic, self._command, STILL, STILL)

    def forget(self) -> None:
        """Another command has taken over, so no timeout is due."""
        self._deadline, self._capped = math.inf, False

    def notices(self) -> list[Notice]:
        text = f"{self._topic} is faster than {self._max_speed:g} m/s, and is scaled down to that"
        return [Notice(Level.WARN, text)] if self._capped else []

    def _on_twist(self, twist: Twist) -> None:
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


class ToolCommands(VelocityInput):
    """`pose_command` goes to `move_to`, and `jog` to `jog`, at no more than 0.25 m/s."""

    def __init__(
        self,
        node: ManagedNode,
        move_to: Callable[[Pose], None],
        jog: Callable[[Point, Point], None],
    ) -> None:
        super().__init__(node, "jog", jog, MAX_JOG_SPEED)
        self._move_to = move_to
        node.listen(Pose, "pose_command", self._on_pose)

    def _on_pose(self, pose: Pose) -> None:
        self._move_to(pose)
        self.forget()
