"""The viewer's page, in Chromium or played by a plain websocket, and a stand-in for its robot."""

import json
import shutil
import socket
import threading
from contextlib import contextmanager, suppress

from geometry_msgs.msg import Pose, PoseStamped, Twist
from std_msgs.msg import Bool, String
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from support.ros_client import LATCHED

ADDRESS = r"http://127\.0\.0\.1:\d+"
CHROMIUM_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--use-angle=swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "the viewer's tests need chromium on PATH"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """Does what page.js does: it answers each state with `velocity`, until it is `hung`."""

    def __init__(self, address):
        self.socket = connect(f"ws{address.removeprefix('http')}/controls", proxy=None)
        self.state = {}
        self.velocity = [0, 0, 0]
        self.hung = False
        self._thread = threading.Thread(target=self._answer, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.socket.close()
        self._thread.join()

    def send(self, action, **fields):
        self.socket.send(json.dumps({"action": action, "seen": self.state["stamp"], **fields}))

    def _answer(self):
        with suppress(ConnectionClosed):
            for message in self.socket:
                if not self.hung:
                    state = json.loads(message)
                    if self.state and state["halted_at"] != self.state["halted_at"]:
                        self.velocity = [0, 0, 0]
                    self.state = state
                    self.send("drive", values=self.velocity)


class StandInWalker:
    """Collects what a walker would be told. It obeys `estop`, and nothing else."""

    def __init__(self, ros, twist=Twist):
        self.velocities = ros.collect(twist, "cmd_vel")
        self.goals = ros.collect(PoseStamped, "goal_pose")
        self.body_poses = ros.collect(Pose, "body_pose")
        self.shell_poses = ros.collect(Pose, "shell_pose")
        self.modes = ros.collect(String, "mode")
        self.gaits = ros.collect(String, "gait")
        self.estops = []
        ros.node.create_subscription(Bool, "estop", self._on_estop, 100)
        self._status = ros.node.create_publisher(String, "status", LATCHED)
        info = {
            "gait": "tripod",
            "gaits": ["tripod", "wave"],
            "modes": ["stand", "sit", "shell"],
            "max_speed": 0.08,
            "max_turn_rate": 0.4,
            "body_height": 0.1,
        }
        publisher = ros.node.create_publisher(String, "walker_info", LATCHED)
        publisher.publish(String(data=json.dumps(info)))
        self.say("standing")

    def say(self, status):
        self._status.publish(String(data=status))

    @property
    def velocity(self):
        """The latest as (vx, vy, wz), or None."""
        if not self.velocities:
            return None
        twist = getattr(self.velocities[-1], "twist", self.velocities[-1])
        return twist.linear.x, twist.linear.y, twist.angular.z

    def _on_estop(self, message):
        self.estops.append(message.data)
        self.say("stopped" if message.data else "standing")
