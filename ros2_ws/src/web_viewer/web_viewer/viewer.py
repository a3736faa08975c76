"""The viewer without ROS: the scene and the panel of every open tab, kept up to date."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import viser

from descriptions.robot import Robot
from motion_core.errors import InputError
from motion_core.notice import Notice
from web_viewer.controls import Commands, Controls
from web_viewer.pilot import Pilot
from web_viewer.server import PageServer
from web_viewer.situation import Situation
from web_viewer.stage import Stage
from web_viewer.studio import add_sun
from web_viewer.target import TargetHandle

PANEL_PERIOD = 0.09  # every third frame
MODE_OF_STATUS = {
    "sitting": "sit",
    **dict.fromkeys(("rising", "standing", "walking", "to_hexapod"), "stand"),
    **dict.fromkeys(("to_shell", "shell", "rolling"), "shell"),
}


class Viewer:
    """Fill `situation`, then call `obey` and `show`, about 30 times a second."""

    def __init__(
        self, server: PageServer, robot: Robot, commands: Commands, tab_timeout: float
    ) -> None:
        self._server, self._robot = server, robot
        self.situation = Situation()
        self.stage = Stage(server.viser, robot)
        self.pilot = Pilot(commands, tab_timeout)
        self._controls = Controls(robot, self.situation, self.stage, self.pilot, commands)
        self._panel_at = 0.0
        self._target: TargetHandle | None = None
        server.viser.on_client_connect(self._on_connect)
        if robot.kind == "legged":
            on_click = server.viser.scene.on_click()
            on_click(self._on_click)  # type: ignore[arg-type]  # it does take async
        else:
            self._target = TargetHandle(
                server.viser, self.stage.size, server.request_from_scene, turns=robot.kind == "arm"
            )

    @property
    def is_watched(self) -> bool:
        return bool(self._server.tabs)

    def obey(self, now: float, refuse: Callable[[str], None]) -> None:
        """Carry out what the tabs have asked for. `refuse` gets the reason for each refusal."""
        for request in self._server.take_requests():
            try:
                self._controls.handle(request, now)
            except InputError as error:
                refuse(str(error))
        self.pilot.tick(now, self.situation.status)

    def show(self, now: float, reports: Callable[[float], Sequence[Notice]]) -> None:
        self.stage.track(self.situation, now)
        if not self.is_watched:
            return
        move = self._controls.move if self.pilot.has_move else None
        if self._target:
            self._target.show(move or self.situation.tool)
        else:
            self.stage.goal.show(move.position if move else None)
        # If the world slid under a held target, the robot would chase it for ever.
        self.stage.draw(self.situation, now, hold_still=bool(self._target and self._target.dragged))
        if now >= self._panel_at + PANEL_PERIOD:
            self._panel_at = now
            state = self._panel(now, reports(now))
            for tab in self._server.tabs:
                state.update(tab=tab, halted_at=self.pilot.halted_at(tab))
                self._server.send(tab, {**state, "has_scene": self._server.has_scene(tab)})

    async def _on_connect(self, client: viser.ClientHandle) -> None:
        add_sun(client, shadows=self._server.scene_wants_shadows)

    async def _on_click(self, event: viser.SceneClickEvent) -> None:
        self._server.request_from_scene("click", (*event.ray_origin, *event.ray_direction))

    def _panel(self, now: float, reports: Sequence[Notice]) -> dict[str, Any]:
        """The state that page/page.js shows."""
        situation, abilities = self.situation, self.situation.abilities
        return {
            "stamp": now,
            "robot": self._robot.name,
            "kind": self._robot.kind,
            "status": situation.status,
            "stopped": self._controls.stopped,
            "moving": self.pilot.has_move,
            "mode": MODE_OF_STATUS.get(situation.status),
            "modes": [mode for mode in abilities.modes if mode != "hexapod"],  # `stand` again
            "gait": abilities.gait,
            "gaits": abilities.gaits,
            "limits": self._controls.limits,
            **self._controls.poses,
            "tool": situation.tool.position.tolist() if situation.tool else None,
            "follow": self.stage.follow,
            "has_scan": situation.scan is not None,
            "has_map": situation.height_map is not None and len(situation.height_map) > 0,
            "figures": self._figures(),
            "reports": [{"level": report.level, "text": report.text} for report in reports],
        }

    def _figures(self) -> list[tuple[str, str]]:
        situation, figures = self.situation, []
        if situation.truth or situation.odometry:
            pose = situation.world_from_root
            x, y, heading = *pose.position[:2], math.degrees(pose.rpy[2])
            name = "True position" if situation.truth else "Position by odom"
            figures.append((name, f"{x:z.2f}, {y:z.2f} m, {heading:z.0f}°"))
        if situation.truth and situation.odometry:
            drift = math.dist(situation.truth.position[:2], situation.odometry.position[:2])
            figures.append(("Drift of odom", f"{drift:.2f} m"))
        if self._robot.legs:
            margin = self.stage.support.margin if self.stage.support else None
            figures.append(
                ("Static margin", "none" if margin is None else f"{margin * 1e3:z.0f} mm")
            )
        if self._robot.kind == "arm":
            joints = [name for name in self._robot.joint_names if name in situation.joints]
            figures += [(name, f"{math.degrees(situation.joints[name]):z.1f}°") for name in joints]
        return figures
