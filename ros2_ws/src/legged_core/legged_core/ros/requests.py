"""The walker's command topics, and the parameters that act on it while it runs."""

import math
from collections.abc import Callable, Sequence

from geometry_msgs.msg import Pose, PoseStamped
from std_msgs.msg import String

from descriptions.robot import Robot
from legged_core.height_map_files import check_name
from legged_core.lost_legs import legs_without
from legged_core.stance import plan_stance
from legged_core.walker import Walker
from motion_core.errors import InputError
from motion_core.transform import Point
from node_core import qos
from node_core.conversions import transform_from_pose
from node_core.managed_node import ManagedNode
from node_core.velocity_input import VelocityInput


class Settings:
    """Declares the parameters. Failed legs are those of the parameter and those of the hardware."""

    def __init__(self, node: ManagedNode, robot: Robot, walker: Walker) -> None:
        self._robot, self._walker = robot, walker
        self._by_user: list[str] = []
        self._by_hardware: list[str] = []
        stance = plan_stance(robot)

        def declare(name: str, default: object, text: str, act: Callable, **rules: object) -> None:
            value = node.parameters.declare(name, default, text, on_change=act, **rules)  # type: ignore[arg-type]
            if value != default:
                act(value)

        declare(
            "gait", walker.gait, "Changes in mid-stride.", walker.set_gait, choices=walker.gaits
        )
        declare(
            "step_height",
            stance.step_height,
            "How high a foot lifts, in metres.",
            walker.set_step_height,
            within=(0.001, max(stance.headroom, stance.step_height)),
        )
        declare(
            "body_height",
            stance.body_height,
            "The height of the root frame above the ground, in metres.",
            walker.set_body_height,
            within=(stance.sitting_height, stance.body_height + stance.depth),
        )
        declare(
            "level_body",
            True,
            "With an IMU, keep the body level. Otherwise it lies parallel to the ground.",
            lambda on: setattr(walker, "level_body", on),
        )
        declare(
            "touchdown",
            True,
            "With foot switches, end each swing when the foot meets the ground.",
            lambda on: setattr(walker, "touchdown", on),
        )
        declare("failed_legs", "", "Legs to walk without, between commas.", self._on_failed_legs)
        declare(
            "height_map_file",
            "height_map.ply",
            "Where save_height_map writes: a .ply or a .csv file.",
            check_name,
        )

    def on_failed_joints(self, message: String) -> None:
        self._by_hardware = legs_without(self._robot, _names(message.data))
        self._walker.set_failed_legs(self._by_user + self._by_hardware)

    def _on_failed_legs(self, text: str) -> None:
        self._walker.set_failed_legs(_names(text) + self._by_hardware)
        self._by_user = _names(text)


class Requests:
    """Make it in `activate`, and call `poll` at every tick."""

    def __init__(self, node: ManagedNode, walker: Walker, accepts: Callable[[], None]) -> None:
        """`accepts` raises a TarsusError while commands cannot be followed."""
        self._node, self._walker, self._accepts = node, walker, accepts
        stamped = node.parameters["use_stamped_vel"]
        self._velocity = VelocityInput(node, "cmd_vel", self._on_velocity, stamped=stamped)
        self._body_pose = node.inbox(Pose, "body_pose")
        self._shell_pose = node.inbox(Pose, "shell_pose")
        node.listen(Pose, "walk_to", self._on_walk_to, qos.EVENTS)
        node.listen(PoseStamped, "goal_pose", self._on_goal)
        node.listen(String, "mode", self._on_mode)
        node.listen(String, "gait", lambda name: node.parameters.__setitem__("gait", name.data))

    def poll(self) -> None:
        self._velocity.poll()
        if pose := self._body_pose.take():
            self._node.attempt("body_pose", self._on_pose, self._walker.set_body_pose, pose)
        if pose := self._shell_pose.take():
            self._node.attempt("shell_pose", self._on_pose, self._walker.set_shell_pose, pose)

    def _on_velocity(self, linear: Point, angular: Point) -> None:
        if any((linear[0], linear[1], angular[2])):
            self._accepts()
        self._walker.set_velocity(linear[0], linear[1], angular[2])

    def _on_pose(self, act: Callable, pose: Pose) -> None:
        self._accepts()
        act(transform_from_pose(pose))

    def _on_walk_to(self, pose: Pose) -> None:
        self._accepts()
        self._walker.walk_to(*_on_the_ground(pose))

    def _on_goal(self, goal: PoseStamped) -> None:
        self._accepts()
        frame, odom = goal.header.frame_id.lstrip("/"), self._node.frame("odom")
        if frame not in ("", "odom", odom):
            raise InputError(f"the goal is in the frame {frame[:80]!r}; give it in {odom}")
        self._walker.go_to(*_on_the_ground(goal.pose))

    def _on_mode(self, mode: String) -> None:
        self._accepts()
        self._walker.set_mode(mode.data)


def _on_the_ground(pose: Pose) -> Sequence[float]:
    transform = transform_from_pose(pose)
    yaw = math.atan2(transform.rotation[1, 0], transform.rotation[0, 0])
    return *transform.position[:2].tolist(), yaw


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
