"""What the viewer's process costs beside a walking robot, and how soon STOP is on its topic."""

import os
import statistics
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import viser
from geometry_msgs.msg import Twist, Vector3
from std_msgs.msg import Bool
from websockets.sync.client import connect

from benchmarks import Row
from support.processes import start_node, start_tarsus
from support.ros_client import RosClient
from support.viewer import ADDRESS, Tab, free_port

SECONDS = 6.0
STOPS = 20


def measure() -> Iterator[Row]:
    with (
        RosClient() as ros,
        start_tarsus("up", "mrowa", "--no-viewer", "--namespace", ros.namespace) as up,
    ):
        up.wait_for_output("status standing")
        began = time.monotonic()
        with start_node("web_viewer.ros.viewer_node", ros.namespace, port=free_port()) as viewer:
            address, pid = viewer.wait_for_output(ADDRESS).group(), viewer.popen.pid
            took = f"{time.monotonic() - began:.1f} s, of which CPU {_cpu_seconds(pid):.1f} s"
            yield Row("from its start to its address", took)
            yield Row("one core's share, no tab open", _share_while_walking(ros, pid))
            with Tab(address) as tab, _open_scene(address):
                yield Row("one core's share, one tab open", _share_while_walking(ros, pid))
                yield Row("from STOP to `estop`, median", _stop_delay(ros, tab))
            pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
            yield Row("resident memory", f"{pages * os.sysconf('SC_PAGE_SIZE') / 1e6:.0f} MB")


def _cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _open_scene(address: str):
    """Takes all that the scene sends, as a browser would, and draws none of it."""
    url, protocol = f"{address.replace('http', 'ws')}/scene/bench", f"viser-v{viser.__version__}"
    scene = connect(url, subprotocols=[protocol], max_size=None, proxy=None)
    threading.Thread(target=lambda: sum(1 for _ in scene), daemon=True).start()
    return scene


def _share_while_walking(ros: RosClient, pid: int) -> str:
    def walk(seconds: float) -> None:
        end = time.monotonic() + seconds
        ros.repeat_until("cmd_vel", Twist(linear=Vector3(x=0.05)), lambda: time.monotonic() > end)

    walk(2.0)
    before = _cpu_seconds(pid)
    walk(SECONDS)
    return f"{100 * (_cpu_seconds(pid) - before) / SECONDS:.0f} %"


def _stop_delay(ros: RosClient, tab: Tab) -> str:
    heard, delays = ros.collect(Bool, "estop"), []
    for _ in range(STOPS):
        heard.clear()
        began = time.monotonic()
        tab.send("stop")
        ros.wait_for(lambda: heard)
        delays.append(time.monotonic() - began)
        ros.wait_for(lambda: tab.state["status"] == "stopped")
    tab.send("release")
    ros.wait_for(lambda: not tab.state["stopped"])
    return f"{1000 * statistics.median(delays):.0f} ms"
