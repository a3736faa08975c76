"""Shellbot's lower half over ROS on the Dynamixel emulator, under random commands and faults.

The walker, the hardware node and the viewer are killed in turn and started again: twice each in
the first sixth of the run, and once more at its end. In between, one set of processes lives on, so
that a leak would show. It exits with 1 if anything crashed, jumped, stuck, leaked or was left.
"""

import argparse
import math
import random
import sys
import time
from contextlib import ExitStack

import numpy as np
import psutil
from geometry_msgs.msg import Point, Pose, Twist, Vector3
from std_msgs.msg import Bool, Float64MultiArray, String

from descriptions.loader import load_robot
from support.processes import Process, start_tarsus
from support.ros_client import LATCHED, RosClient
from support.servo_emulator import Emulator

ROBOT = "shellbot_base"
ROLES = ("walker", "hardware", "viewer")
LARGEST_STEP = 0.25  # radians on the wire: the fastest servo's travel in two cycles, and rounding
FAULTS = [
    ("corrupt 0.1", "corrupt 0"),
    ("short 0.1", "short 0"),
    ("late 0.1", "late 0"),
    ("lie 0.02", "lie 0"),
    ("echo on", "echo off"),
    ("dead {id}", "revive {id}"),
    ("deaf {id}", "revive {id}"),
    ("duplicate {id}", "revive {id}"),
    ("overload {id}", "free {id}"),
    ("brownout {id}", "revive {id}"),
    ("brownout", "revive"),
    ("heat {id} 69", "heat {id} 35"),
    ("voltage 8.8", "voltage 11.8"),
    ("unplug", "plug"),
]


class Soak:
    def __init__(self, ros: RosClient, emulator: Emulator, stack: ExitStack, seed: int) -> None:
        self.ros, self.emulator, self.problems = ros, emulator, []
        self.faults = self.kills = 0
        self.largest_step = self.largest_after_brownout = 0.0
        self._stack, self._dice = stack, random.Random(seed)
        self._parts: dict[str, Process] = {}
        self._seen: list[psutil.Process] = []
        robot = load_robot(ROBOT)
        self._speeds = np.array([robot.tree.joints[name].velocity for name in robot.joint_names])
        self._latest = None
        self._status = ros.collect(String, "status", LATCHED)
        ros.node.create_subscription(
            Float64MultiArray, "position_controller/commands", self._on_command, 1000
        )
        self._publishers = {
            topic: ros.node.create_publisher(kind, topic, 10)
            for topic, kind in [
                *[("cmd_vel", Twist), ("walk_to", Pose), ("body_pose", Pose)],
                *[("gait", String), ("mode", String), ("estop", Bool)],
            ]
        }
        self._velocity: Twist | None = None
        ros.node.create_timer(0.1, lambda: self._velocity and self._send("cmd_vel", self._velocity))
        for role in ROLES:
            self._start(role)

    def play(self, seconds: float) -> None:
        """Random commands, while checking that every part lives."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._command()
            pause = time.monotonic() + min(self._dice.uniform(0.1, 3.0), left)
            self.ros.wait_for(lambda pause=pause: time.monotonic() > pause)
            self._send("estop", Bool(data=False))
            for role, part in self._parts.items():
                if part.popen.poll() is not None:
                    self.problems.append(f"{role} ended by itself: {part.output[-600:]}")
                    self._start(role)

    def suffer_a_fault(self) -> None:
        servo = self._dice.randrange(19)
        fault, mend = (text.format(id=servo) for text in self._dice.choice(FAULTS))
        self.emulator.do(fault)
        self.play(self._dice.uniform(0.5, 6.0))
        self.emulator.do(mend)
        self.faults += 1
        self.walk_again(fault)

    def kill(self, role: str) -> None:
        self._node(role).kill()
        self._parts[role].wait()
        self._start(role)
        self.kills += 1
        if role == "walker":
            self._status.clear()
        self.walk_again(f"killing the {role}")

    def walk_again(self, after: str) -> None:
        self._velocity = Twist(linear=Vector3(x=0.03))
        self._parts["viewer"].wait_for_output("http://")
        try:
            self.ros.repeat_until(
                "mode",
                String(data="stand"),
                lambda: self._status and self._status[-1].data == "walking",
            )
        except TimeoutError as error:
            self.problems.append(f"it did not walk again after {after}: {error}")
        self.play(self._dice.uniform(2.0, 6.0))
        self._check_steps(after)

    def memory(self) -> dict[str, float]:
        return {role: self._node(role).memory_info().rss / 1e6 for role in ROLES}

    def finish(self) -> None:
        """Ends each part as Ctrl-C would."""
        self._velocity = None
        for role in ROLES:
            self._node(role)
            if code := self._parts[role].interrupt():
                self.problems.append(f"{role} ended with {code}: {self._parts[role].output[-600:]}")
        self.problems += [f"{node} is left" for node in self._seen if node.is_running()]
        servos = self.emulator.servos()
        self.problems += [f"servo {id} has torque" for id, it in servos.items() if it["torque"]]
        self._check_steps("the end")

    def _check_steps(self, after: str) -> None:
        """A servo hears nothing while it restarts, so the goal that wakes it has moved on."""
        step = max(servo["largest_step"] for servo in self.emulator.servos().values())
        self.emulator.do("recount")
        if after.startswith("brownout"):
            self.largest_after_brownout = max(self.largest_after_brownout, step)
            return
        self.largest_step = max(self.largest_step, step)
        if step > LARGEST_STEP:
            self.problems.append(f"a servo's goal jumped by {step:.2f} rad after {after}")

    def _start(self, role: str) -> None:
        words = ["up", ROBOT, "--only", role, "--namespace", self.ros.namespace]
        if role == "hardware":
            words += ["--hardware", "dynamixel", "--port", self.emulator.port]
        self._parts[role] = self._stack.enter_context(start_tarsus(*words))

    def _node(self, role: str) -> psutil.Process:
        node = self.ros.wait_for(psutil.Process(self._parts[role].popen.pid).children)[0]
        self._seen.append(node)
        return node

    def _send(self, topic: str, message: object) -> None:
        self._publishers[topic].publish(message)

    def _command(self) -> None:
        dice, self._velocity = self._dice, None
        x, y, z = (dice.uniform(-1, 1) for _ in range(3))
        if (roll := dice.random()) < 0.5:
            self._velocity = Twist(linear=Vector3(x=x / 6, y=y / 6), angular=Vector3(z=z / 2))
        elif roll < 0.6:
            self._send("walk_to", Pose(position=Point(x=x / 3, y=y / 3)))
        elif roll < 0.7:
            self._send("body_pose", Pose(position=Point(x=x / 50, y=y / 50, z=z / 50)))
        elif roll < 0.8:
            self._send("gait", String(data=dice.choice(["tripod", "ripple", "wave", "amble", "?"])))
        elif roll < 0.92:
            self._send("mode", String(data=dice.choice(["sit", "stand", "stand", "stand"])))
        elif roll < 0.96:
            self._send("estop", Bool(data=True))
        else:
            self._send("cmd_vel", Twist(linear=Vector3(x=math.nan)))

    def _on_command(self, message: Float64MultiArray, info: dict) -> None:
        """After a break, the walker starts from the servos' positions, which the wire checks."""
        sent, angles = info["source_timestamp"] / 1e9, np.array(message.data)
        if self._latest and (elapsed := sent - self._latest[0]) < 0.4:
            allowed = self._speeds * max(elapsed + 0.005, 0.0125)
            if not (np.abs(angles - self._latest[1]) <= allowed).all():
                self.problems.append(f"the walker's command jumped within {elapsed:.3f} s")
        self._latest = sent, angles


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30.0)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    began, seconds = time.monotonic(), 60 * arguments.minutes
    with RosClient() as ros, Emulator("dynamixel", "--ids", "0-18") as bus, ExitStack() as stack:
        soak = Soak(ros, bus, stack, arguments.seed)
        soak.walk_again("the start")
        for role in ROLES * 2:
            soak.kill(role)
        memories, told = [], 0
        for share in 1 / 6, 1:
            while (elapsed := time.monotonic() - began) < share * seconds:
                soak.suffer_a_fault()
                print(f"{elapsed:.0f} s", *soak.problems[told:], sep="\n", file=sys.stderr)
                told = len(soak.problems)
            memories.append(soak.memory())
        for role in ROLES:
            soak.kill(role)
        soak.finish()
    print(f"{soak.faults} faults and {soak.kills} kills")
    print(f"the largest step of a goal: {soak.largest_step:.2f} rad")
    print(f"the largest of a goal that woke a servo: {soak.largest_after_brownout:.2f} rad")
    for role in ROLES:
        early, late = (memory[role] for memory in memories)
        print(f"{role}: {early:.1f} MB after a sixth of the run, {late:.1f} MB at its end")
        if late > 1.05 * early:
            soak.problems.append(f"the {role} has grown by over 5 %")
    print(*soak.problems or ["no problem"], sep="\n")
    return 1 if soak.problems else 0


if __name__ == "__main__":
    sys.exit(main())
