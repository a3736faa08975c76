"""The handle that the user drags to move an arm's tool."""

from collections.abc import Callable, Iterable

import viser

from motion_core.transform import Transform
from web_viewer.robot_model import place


class TargetHandle:
    """It lives in odom, as the tool's pose does. `report` gets `drag` or `drop`, and the pose."""

    def __init__(
        self,
        scene: viser.SceneApi,
        size: float,
        report: Callable[[str, Iterable[float]], None],
        *,
        turns: bool,
    ) -> None:
        self._handle = scene.add_transform_controls(
            "/world/odom/target",
            scale=0.3 * size,
            line_width=4.0,
            disable_rotations=not turns,
            depth_test=False,
            visible=False,
        )
        self.dragged = False

        @self._handle.on_update
        async def _(event: viser.TransformControlsEvent) -> None:
            self.dragged = event.phase != "end"
            if event.phase != "start":
                pose = (*event.target.position, *event.target.wxyz)
                report("drag" if self.dragged else "drop", pose)

    def show(self, pose: Transform | None) -> None:
        self._handle.visible = pose is not None
        if pose is not None and not self.dragged:
            place(self._handle, pose)
