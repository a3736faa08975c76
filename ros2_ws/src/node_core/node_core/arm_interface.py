"""The ROS side of the `arm` interface, in parts, because two nodes may share it.

| Part | Make it in | Names |
|---|---|---|
| `StatusPublisher` | `configure` | `status` |
| `ToolPosePublisher` | `configure` | `tool_pose` |
| `listen_for_estop` | `configure`, so it is heard while inactive | `estop` |
| `serve_stop_motion` | `activate` | `stop_motion` |
| `ToolCommands` | `activate` | `pose_command`, `jog` |

A callback refuses a request by raising a TarsusError, whose message goes to diagnostics.
"""

from collections.abc import Callable

from geometry_msgs.msg import Pose, PoseStamped
from std_msgs.msg import Bool, String
from std_srvs.srv import Trigger

from motion_core.errors import TarsusError
from motion_core.transform import Point, Transform
from node_core import qos
from node_core.conversions import pose_from_transform
from node_core.managed_node import ManagedNode
from node_core.velocity_input import VelocityInput

MAX_JOG_SPEED = 0.25  # m/s, the reduced speed of an industrial arm in manual mode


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


class ToolCommands(VelocityInput):
    """`pose_command` goes to `move_to`, and `jog` to `jog`, at no more than 0.25 m/s.

    The node calls `velocity_input.declare_timeout` once, and `poll` at every tick.
    """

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
