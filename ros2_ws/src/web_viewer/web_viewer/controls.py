"""From what tabs ask for to the robot's commands."""

import math
from typing import Protocol

import numpy as np

from descriptions.robot import Robot
from motion_core.errors import InputError, require_finite
from motion_core.rotations import Array
from motion_core.transform import Transform
from web_viewer.abilities import SHELL_LIMITS, SHIFT, TILT
from web_viewer.pilot import Outputs, Pilot
from web_viewer.requests import Request
from web_viewer.situation import Situation
from web_viewer.stage import Stage

FARTHEST_CLICK = 10.0  # metres; near the horizon, one pixel is a long walk
DRAG_PERIOD = 0.1


class Commands(Outputs, Protocol):
    def send_goal(self, odom_from_goal: Transform) -> None: ...
    def send_target(self, odom_from_tool: Transform) -> None: ...
    def send_pose(self, topic: str, pose: Transform) -> None: ...
    def send_name(self, topic: str, name: str) -> None: ...


class Controls:
    """A request that cannot be carried out raises an InputError, and changes nothing."""

    def __init__(
        self, robot: Robot, situation: Situation, stage: Stage, pilot: Pilot, commands: Commands
    ) -> None:
        self._kind, self._situation, self._stage = robot.kind, situation, stage
        self._pilot, self._commands = pilot, commands
        self.poses = {"body": (0.0,) * 6, "shell": (0.0,) * 2}  # as they were last sent
        self.move: Transform | None = None  # the latest goal or target, in odom
        self._walk_on_click: set[str] = set()
        self._dragged_at = -math.inf

    @property
    def stopped(self) -> bool:
        """A walker that was stopped halfway stays so after the release, until it gets a mode."""
        awaits_a_mode = self._kind == "legged" and self._pilot.is_released
        is_stopped = self._situation.status == "stopped" and not awaits_a_mode
        return self._pilot.stop_pending or is_stopped

    @property
    def limits(self) -> dict[str, tuple[float, ...]]:
        """The range of each slider, to either side of zero."""
        abilities = self._situation.abilities
        speed, shift = abilities.max_speed, SHIFT * abilities.body_height
        sideways = speed if self._kind == "legged" else 0.0
        return {
            "drive": (speed, sideways, abilities.max_turn_rate)
            if self._kind != "arm"
            else (0,) * 3,
            "body": (shift, shift, shift, TILT, TILT, TILT),
            "shell": SHELL_LIMITS,
        }

    def handle(self, request: Request, now: float) -> None:
        tab, values = request.tab, request.values
        if request.seen is not None:
            self._pilot.hear(tab, request.seen, now)
        match request.action:
            case "unreadable":
                raise InputError(request.text)
            case "stop":
                self._pilot.set_estop(True, now)
            case "halt":
                self._pilot.halt(now)
            case "close":
                self._pilot.close(tab, now)
                self._walk_on_click.discard(tab)
            case "drive":
                vx, vy, wz = self._within_limits("drive", values)
                self._pilot.drive(tab, (vx, vy, wz), now)
            case "follow":
                self._stage.follow = bool(values[0])
            case "clear_path":
                self._stage.trail.clear()
            case "click_to_walk" if values[0]:
                self._walk_on_click.add(tab)
            case "click_to_walk":
                self._walk_on_click.discard(tab)
            case "click" if tab not in self._walk_on_click:
                pass
            case _:
                self._move_robot(request, now)

    def _move_robot(self, request: Request, now: float) -> None:
        action, values = request.action, request.values
        require_finite(action, *values)
        if not self._pilot.is_alert(request.tab, now):
            raise InputError("the request came too late to be safe; try again")
        if action == "release":
            self._pilot.set_estop(False, now)
        elif self.stopped:
            raise InputError("the robot is stopped; press Release first")
        elif self._kind == "legged" and action in ("mode", "gait"):
            if action == "mode":  # a speed that was set for walking must not start a roll
                self._pilot.let_go(now)
            self._commands.send_name(action, request.text)
        elif self._kind == "legged" and action in self.poses:
            self._pose(action, self._within_limits(action, values))
        elif self._kind == "legged" and action == "click":
            self._walk_to_click(request.tab, np.array(values[:3]), np.array(values[3:]), now)
        elif self._kind != "legged" and action in ("reach", "drag", "drop"):
            self._reach(request, now)
        else:
            raise InputError(f"this robot has no control called {action}")

    def _within_limits(self, name: str, values: tuple[float, ...]) -> tuple[float, ...]:
        limits = np.array(self.limits[name])
        return tuple(np.clip(values, -limits, limits).tolist())

    def _pose(self, name: str, values: tuple[float, ...]) -> None:
        self.poses[name] = values
        if name == "shell":
            lift, opening = values
            values = (0.0, 0.0, lift, 0.0, opening, 0.0)
        self._commands.send_pose(f"{name}_pose", Transform.from_rpy(values[:3], values[3:]))

    def _walk_to_click(self, tab: str, origin: Array, direction: Array, now: float) -> None:
        """The robot arrives facing the way that it went."""
        point = self._stage.point_under_click(origin, direction)
        if point is None:
            return
        if self._situation.odometry is None:
            raise InputError("there is no odom yet, so a goal has no frame")
        goal = self._situation.world_from_odom.inverse().apply(point)
        dx, dy, _ = goal - self._situation.odometry.position
        if (distance := math.hypot(dx, dy)) > FARTHEST_CLICK:
            raise InputError(
                f"that spot is {distance:.0f} m away; click within {FARTHEST_CLICK:g} m"
            )
        near = distance < self._stage.size / 2
        heading = self._situation.odometry.rpy[2] if near else math.atan2(dy, dx)
        self.move = Transform.from_rpy(goal, (0.0, 0.0, heading))
        self._pilot.begin_move(tab, now)
        self._commands.send_goal(self.move)

    def _reach(self, request: Request, now: float) -> None:
        """The rover follows a drag. An arm gets only the drop, and goes there in one move."""
        tool = self._situation.tool
        if tool is None:
            raise InputError("there is no tool_pose yet; wait until the arm is connected")
        if request.action == "drag":
            if self._kind == "arm" or now < self._dragged_at + DRAG_PERIOD:
                return
            self._dragged_at = now
        position, quaternion = request.values[:3], request.values[3:] or tool.quaternion
        self.move = Transform.from_quaternion(position, quaternion)
        self._pilot.begin_move(request.tab, now)
        self._commands.send_target(self.move)
