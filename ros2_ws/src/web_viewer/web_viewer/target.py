"""The handle that the user drags to move an arm's tool."""

from collections.abc import Callable, Iterable

import viser

from motion_core.transform import Transform
from web_viewer.robot_model import place


class TargetHandle:
    """It lives in odom, as the tool's pose does. `report` gets `drag` or `drop`, and the pose."""

    def __init__(
        self,
        server: viser.ViserServer,
        size: float,
        report: Callable[[str, Iterable[float]], None],
        *,
        turns: bool,
    ) -> None:
        self._handle = server.scene.add_transform_controls(
            "/world/odom/target",
            scale=0.3 * size,
            line_width=4.0,
            disable_rotations=not turns,
            depth_test=False,
            visible=False,
        )
        self._turns = turns
        self.dragged = False

        @self._handle.on_update
        async def _(event: viser.TransformControlsEvent) -> None:
            self.dragged = event.phase != "end"
            # viser ends the drag of a tab that has closed, which is not the user letting go.
            if event.phase != "start" and event.client_id in server.get_clients():
                pose = (*event.target.position, *event.target.wxyz)
                report("drag" if self.dragged else "drop", pose)

    def show(self, pose: Transform | None) -> None:
        self._handle.visible = pose is not None
        if pose is not None and not self.dragged:
            place(self._handle, pose if self._turns else Transform(position=pose.position))
