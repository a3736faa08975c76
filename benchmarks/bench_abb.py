"""The IRB 120's IK, and the bridge in a process of its own against the emulator."""

import math
import os
import statistics
import time
from collections.abc import Callable, Iterator
from unittest import mock

import numpy as np
from geometry_msgs.msg import Twist, Vector3
from rclpy.action import ActionClient
from scipy.spatial.transform import RigidTransform
from std_msgs.msg import String
from std_srvs.srv import Trigger

from abb_bridge.emulator.server import Irc5Emulator
from abb_bridge.inverse import solve_batch
from abb_bridge.simple_message import END, START, STOP
from benchmarks import Row
from support.interfaces import environment_with
from support.irc5 import irb120, opw_robot, sequences, start_bridge, trajectory_message, turned
from support.processes import start_node
from support.ros_client import LATCHED, RosClient

POSES = 10_000
STOPS = 20
GOALS = 500
MESSAGE_TIME = 0.002  # that the emulator takes for a point, so that a download lasts a while


def measure() -> Iterator[Row]:
    yield from _inverse_kinematics()
    environment = environment_with("control_msgs")
    with (
        RosClient() as ros,
        Irc5Emulator(irb120(), joints=turned(0.8, 4), message_time=MESSAGE_TIME) as emulator,
        mock.patch.dict(os.environ, environment),
        start_bridge(emulator, ros.namespace),
        start_node("abb_bridge.ros.arm_node", ros.namespace),
    ):
        cell = _Cell(ros, emulator)
        rows = [cell.jog(), *cell.stops(), cell.long_path(), cell.many_goals()]
        cell.close()
    yield from rows


def _inverse_kinematics() -> Iterator[Row]:
    arm, theirs = irb120(), opw_robot()
    poses = arm.poses(np.random.default_rng(0).uniform(arm.lower, arm.upper, (POSES, 6)))
    rigid = RigidTransform.from_matrix(poses)

    def microseconds(solve: Callable[[], object]) -> float:
        started = time.perf_counter()
        solve()
        return (time.perf_counter() - started) / POSES * 1e6

    rounds = [
        (
            microseconds(lambda: solve_batch(arm, poses)),
            microseconds(lambda: theirs.batch_inverse(rigid)),
        )
        for _ in range(9)
    ]
    ours, others = np.min(rounds, axis=0)
    yield Row(
        "Batch IK, every solution with confdata, against py-opw-kinematics",
        f"{ours:.2f} µs a pose against {others:.1f}: {others / ours:.1f} times as fast",
        "at least 3 times",
    )


class _Cell:
    def __init__(self, ros: RosClient, emulator: Irc5Emulator) -> None:
        from control_msgs.action import FollowJointTrajectory

        self._ros, self._emulator = ros, emulator
        self._goal_type = FollowJointTrajectory.Goal
        self._action = ActionClient(ros.node, FollowJointTrajectory, "follow_joint_trajectory")
        self._stop = ros.node.create_client(Trigger, "stop_motion")
        self._statuses = ros.collect(String, "status", LATCHED)
        ros.wait_for(lambda: self._action.server_is_ready() and self._stop.service_is_ready())
        self._settle()

    def close(self) -> None:
        self._action.destroy()

    def jog(self) -> Row:
        speed, seconds, twist = 0.05, 3.0, Twist(linear=Vector3(y=0.05))
        self._ros.repeat_until("jog", twist, lambda: self._emulator.in_motion)
        start, started = self._tool(), time.monotonic()
        self._ros.repeat_until("jog", twist, lambda: time.monotonic() > started + seconds)
        moved = self._tool() - start
        self._settle()
        share, aside = moved[1] / (speed * seconds), math.hypot(moved[0], moved[2])
        return Row(
            f"Jog at {speed} m/s for {seconds:g} s",
            f"{share:.0%} of the distance, {aside * 1000:.1f} mm off the line",
        )

    def stops(self) -> Iterator[Row]:
        for what, points, trigger in ("while the arm moves", 2, END), ("during a download", 100, 9):
            delays = []
            for _ in range(STOPS):
                self._emulator.received.clear()
                times = np.linspace(1, 30, points)
                self._send(times, np.outer(times, turned(0.01)) + self._emulator.joints)
                self._arrival(trigger)
                asked = time.monotonic()
                self._stop.call_async(Trigger.Request())
                delays.append((self._arrival(STOP) - asked) * 1000)
                assert (END in sequences(self._emulator)) == (trigger == END)
                self._settle()
            yield Row(
                f"From `stop_motion` to STOP at the controller, {what}",
                f"median {statistics.median(delays):.1f} ms, worst of {STOPS} {max(delays):.1f} ms",
                "at most 20 ms",
            )

    def long_path(self) -> Row:
        times = np.linspace(0, 10, 1000)
        path = self._emulator.joints + np.outer(np.sin(times * math.tau / 5), [0.5] * 6)
        sent = time.monotonic()
        ended = self._send(times, path).get_result_async()
        self._ros.wait_for(ended.done)
        assert ended.result().result.error_code == 0
        late = time.monotonic() - sent - 10
        return Row(
            "1,000 points over 10 s, from goal to result", f"{late:.2f} s late", "at most 1 s"
        )

    def many_goals(self) -> Row:
        """Each goal is sent when the arm has finished the one before."""
        home, delays = self._emulator.joints, []
        for count in range(GOALS):
            self._emulator.received.clear()
            for _ in range(5):  # the client's own backlog is not the bridge's delay
                self._ros.executor.spin_once(timeout_sec=0)
            sent = time.monotonic()
            self._send([0.02], [home + turned(0.01 * (-1) ** count)])
            delays.append((self._arrival(START) - sent) * 1000)
            self._arrival(END)
            while abs(self._emulator.joints[0] - home[0] - 0.01 * (-1) ** count) > 1e-6:
                self._ros.executor.spin_once(timeout_sec=0.005)
        first, middle, last = (
            statistics.median(delays[at : at + 50]) for at in (0, GOALS // 2, GOALS - 50)
        )
        return Row(
            f"From a short goal to its download, {GOALS} in a row",
            f"median {first:.1f} ms for the first 50, {middle:.1f} halfway, {last:.1f} at the end",
            "no growth",
        )

    def _tool(self) -> np.ndarray:
        return irb120().forward(self._emulator.joints).position

    def _send(self, times, positions):
        goal = self._goal_type(trajectory=trajectory_message(times, positions))
        accepted = self._action.send_goal_async(goal)
        self._ros.wait_for(accepted.done)
        return accepted.result()

    def _arrival(self, sequence: int) -> float:
        deadline = time.monotonic() + 30
        while time.monotonic() < deadline:
            for moment, message in list(self._emulator.received):
                if message.sequence == sequence:
                    return moment
            time.sleep(0.001)
        raise TimeoutError(f"the point {sequence} did not arrive")

    def _settle(self) -> None:
        until = time.monotonic() + 0.1
        self._ros.wait_for(
            lambda: (
                time.monotonic() > until and self._statuses and self._statuses[-1].data == "idle"
            )
        )
