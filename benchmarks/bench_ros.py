"""The walker over ROS, with the simulator and this client on the same machine."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil
from geometry_msgs.msg import Twist, Vector3
from std_msgs.msg import Bool, Float64MultiArray, String

from benchmarks import Row
from support.processes import Process, start_tarsus
from support.ros_client import LATCHED, RosClient

FORWARD = Twist(linear=Vector3(x=0.05))
FLOOD = """
import sys, time, rclpy
from geometry_msgs.msg import Twist, Vector3
rclpy.init()
publisher = rclpy.create_node("flood", namespace=sys.argv[1]).create_publisher(Twist, "cmd_vel", 1)
message, began, count = Twist(linear=Vector3(x=0.05)), time.monotonic(), 0
while rclpy.ok():
    time.sleep(max(began + count / 5000 - time.monotonic(), 0))
    for _ in range(5):
        publisher.publish(message)
    count += 5
    if count % 5000 == 0:
        print("sent at", round(count / (time.monotonic() - began)), "Hz", flush=True)
"""


class Watch:
    """Each joint command, with the instant at which the middleware sent it."""

    def __init__(self, ros: RosClient) -> None:
        self.ros, self.commands = ros, []
        self._status = ros.collect(String, "status", LATCHED)

    def start_recording(self) -> None:
        topic = "position_controller/commands"
        self.ros.node.create_subscription(Float64MultiArray, topic, self._record, 1000)
        self.ros.wait_for(lambda: self.commands)

    def _record(self, message: Float64MultiArray, info: dict) -> None:
        self.commands.append((info["source_timestamp"] / 1e9, np.array(message.data)))

    def reach(self, status: str) -> None:
        self.ros.wait_for(lambda: self._status and self._status[-1].data == status, status)

    def record(self, seconds: float, velocity: Twist | None = None) -> np.ndarray:
        """The periods between the commands of the next `seconds`."""
        self.commands.clear()
        end = time.monotonic() + seconds
        if velocity is None:
            self.ros.wait_for(lambda: time.monotonic() > end)
        else:
            self.ros.repeat_until("cmd_vel", velocity, lambda: time.monotonic() > end)
        return np.diff([sent for sent, _ in self.commands])

    def changes(self) -> list[float]:
        """When the recorded commands differed from the ones before them."""
        pairs = zip(self.commands, self.commands[1:], strict=False)
        return [sent for (_, old), (sent, new) in pairs if np.abs(new - old).max() > 1e-9]


def measure() -> Iterator[Row]:
    seconds = min(_time_of("--help") for _ in range(5))
    yield Row("`tarsus --help`", f"{seconds:.2f} s", "0.3 s")
    with RosClient() as ros:
        watch, began = Watch(ros), time.monotonic()
        with start_tarsus("up", "mrowa", "--namespace", ros.namespace) as up:
            watch.reach("standing")
            yield Row("`tarsus up mrowa` to `standing`", f"{time.monotonic() - began:.1f} s", "6 s")
            yield from _walking(watch, up)
            yield from _flooded(watch)
    with RosClient() as ros:
        yield _latency(Watch(ros))


def _time_of(*words: str) -> float:
    began = time.monotonic()
    command = Path(sys.executable).with_name("tarsus")
    subprocess.run([command, *words], check=True, capture_output=True)
    return time.monotonic() - began


def _walking(watch: Watch, up: Process) -> Iterator[Row]:
    nodes = psutil.Process(up.popen.pid).children()
    walker = next(node for node in nodes if "tarsus.ros.walker_node" in node.cmdline())
    watch.record(3.0, FORWARD)
    walker.cpu_percent()
    watch.record(10.0, FORWARD)  # before this client subscribes, which the walker would pay for
    measured = f"{walker.cpu_percent():.0f} % of a core, {walker.memory_info().rss / 1e6:.0f} MB"
    yield Row("the walker's process while mrowa walks", measured, "25 %, 120 MB")
    watch.start_recording()
    periods = watch.record(20.0, FORWARD)
    measured = f"{1 / periods.mean():.1f} Hz, 99 % under {np.quantile(periods, 0.99) * 1e3:.1f} ms"
    yield Row("its joint commands", measured, "200 Hz, 7.5 ms")


def _flooded(watch: Watch) -> Iterator[Row]:
    with Process(sys.executable, "-c", FLOOD, watch.ros.namespace) as flood:
        flood.wait_for_output("sent at")
        watch.record(1.0)
        rate, delays = 1 / watch.record(5.0).mean(), []
        for _ in range(5):
            watch.ros.publish("estop", Bool(data=False))
            watch.record(1.0)
            sent = time.time()
            watch.ros.publish("estop", Bool(data=True))
            watch.ros.wait_for(lambda sent=sent: watch.commands[-1][0] > sent + 0.5)
            frozen = next(at for at, _ in watch.commands if at > watch.changes()[-1])
            delays.append(frozen - sent)
        achieved = flood.output.split()[-2]
    measured = f"{rate:.0f} Hz, and `estop` acts within {max(delays) * 1e3:.0f} ms"
    yield Row(f"with `cmd_vel` flooded at {achieved} Hz", measured, "180 Hz, 50 ms")


def _latency(watch: Watch) -> Row:
    """On mock hardware, since levelling changes the commands of a simulated robot all the time."""
    words = "up", "mrowa", "--hardware", "mock", "--no-viewer", "--namespace", watch.ros.namespace
    delays = []
    with start_tarsus(*words):
        watch.start_recording()
        for attempt in range(20):
            watch.reach("standing")
            watch.ros.publish("cmd_vel", Twist())
            watch.record(0.3 + attempt * 0.0013)
            sent = time.time()
            watch.ros.publish("cmd_vel", FORWARD)
            watch.reach("walking")
            delays.append(watch.ros.wait_for(watch.changes)[0] - sent)
    measured = f"median {np.median(delays) * 1e3:.1f} ms, worst {max(delays) * 1e3:.1f} ms"
    return Row("from `cmd_vel` to the first changed joint command", measured, "15 ms")
