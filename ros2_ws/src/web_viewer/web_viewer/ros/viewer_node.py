"""The `viewer` node: serves the page, shows the topics, and publishes the user's commands."""

import socket
import time
from collections.abc import Iterable, Mapping

from descriptions.loader import load_robot
from motion_core.notice import Notice
from node_core.managed_node import ManagedNode
from node_core.run import run_node
from web_viewer.ports import DEFAULT_PORT, listen
from web_viewer.ros.commands import RosCommands
from web_viewer.ros.feeds import Feeds
from web_viewer.server import PageServer
from web_viewer.viewer import Viewer

FRAME_PERIOD = 1 / 30
UNWATCHED_PERIOD = 0.25  # with no tab open, only the path is kept up
LINGER = 1.0  # seconds at the full rate after the last tab, to stop what it drove


class ViewerNode(ManagedNode):
    def __init__(self) -> None:
        super().__init__("viewer")
        declare = self.parameters.declare
        declare("robot", "mrowa", "A built-in robot's name, or the path of a URDF, xacro or YAML.")
        declare("lan", False, "Serve the whole network, where anyone can then drive the robot.")
        declare("port", 0, "The page's port, or 0 for the first free from 8080.", within=(0, 65535))
        declare("host_names", "", "Public names of this machine to answer to, with commas between.")
        declare(
            "tab_timeout",
            1.5,
            "Seconds of a tab's silence after which the motion that it started is stopped.",
            within=(0.3, 30.0),
            read_only=True,
        )
        self._watched_at = 0.0

    def configure(self) -> None:
        lan, wanted = self.parameters["lan"], self.parameters["port"]
        listener = listen("0.0.0.0" if lan else "127.0.0.1", wanted or None)
        self.on_leaving(listener.close)
        port = listener.getsockname()[1]
        self._robot = load_robot(self.parameters["robot"])
        server = PageServer(listener, self.parameters["host_names"].replace(",", " ").split())
        self.on_leaving(server.close)
        self._commands = RosCommands(self, self._robot.kind)
        self._viewer = Viewer(server, self._robot, self._commands, self.parameters["tab_timeout"])
        self._address = f"http://127.0.0.1:{port}"
        line = f"open {self._address} in a browser"
        if lan:
            line += f", or http://{socket.gethostname()}:{port} from anywhere on this network"
        if not wanted and port != DEFAULT_PORT:
            line += f" (port {DEFAULT_PORT} is in use)"
        self.get_logger().info(line)

    def activate(self) -> None:
        self._feeds = Feeds(self, self._robot, self._viewer)
        self._timer = self.create_timer(FRAME_PERIOD, self._tick)
        self.on_leaving(self.destroy_timer, self._timer)
        self.every(1.0, self._look_around)

    def deactivate(self) -> None:
        self._viewer.pilot.let_go(time.monotonic())
        self._commands.stop_watching()

    def notices(self) -> Iterable[Notice]:
        now, viewer = time.monotonic(), self._viewer
        return [*viewer.pilot.notices(now), *self._feeds.notices(), *viewer.stage.model.notices]

    def values(self) -> Mapping[str, str]:
        return {"address": self._address}

    def _tick(self) -> None:
        now, viewer = time.monotonic(), self._viewer
        viewer.obey(now, lambda reason: self.diagnostics.refuse("the page's request", reason))
        if viewer.pilot.has_move:
            self._commands.watch_others(viewer.pilot.forget_move)
        else:
            self._commands.stop_watching()
        if viewer.is_watched:
            self._watched_at = now
        watched = now < self._watched_at + LINGER
        self._feeds.read(now, watched=watched)
        viewer.show(now, self._feeds.reports.current)
        self._timer.timer_period_ns = round(1e9 * (FRAME_PERIOD if watched else UNWATCHED_PERIOD))

    def _look_around(self) -> None:
        self._commands.match_subscribers()
        self._feeds.check_controller()


def main() -> None:
    run_node(ViewerNode)


if __name__ == "__main__":
    main()
