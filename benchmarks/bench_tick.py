"""The cost of `walker.step`. STANFORD_QUADRUPED may name a checkout of that project."""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks import Row
from support.random_robots import RandomRobot
from tarsus import load_walker


def measure() -> Iterator[Row]:
    what = "a trot tick of the spider, beside StanfordQuadruped's"
    if checkout := os.environ.get("STANFORD_QUADRUPED"):
        ours, theirs = _costs(_walking("spider", "trot"), _stanford(checkout))
        yield Row(what, f"{ours:.0f} µs and {theirs:.0f} µs: {theirs / ours:.1f} times", "4 times")
    else:
        (ours,) = _costs(_walking("spider", "trot"))
        yield Row(what, f"{ours:.0f} µs; theirs not measured: set STANFORD_QUADRUPED", "4 times")
    with tempfile.TemporaryDirectory() as folder:
        four, eight = _costs(_generated(4, Path(folder)), _generated(8, Path(folder)))
    measured = f"{four:.0f} µs and {eight:.0f} µs: {eight / four:.2f} times"
    yield Row("a tick with four legs and with eight", measured, "at most 2 times")


def _costs(*ticks: Callable[[], object]) -> list[float]:
    """The median over 30 rounds, taken in turn, of the mean of 500 ticks, in µs of CPU time."""
    rounds: list[list[float]] = [[] for _ in ticks]
    for _ in range(30):
        for tick, costs in zip(ticks, rounds, strict=True):
            began = time.thread_time()
            for _ in range(500):
                tick()
            costs.append((time.thread_time() - began) / 500 * 1e6)
    return [float(np.median(costs)) for costs in rounds]


def _walking(robot: str | Path, gait: str) -> Callable[[], object]:
    walker = load_walker(robot, gait)
    walker.set_velocity(0.7 * walker.max_speed, 0.0, 0.1 * walker.max_turn_rate)
    return lambda: walker.step(0.005)


def _generated(legs: int, folder: Path) -> Callable[[], object]:
    (folder / str(legs)).mkdir()
    robot = RandomRobot(0, leg_count=legs, layout="radial", build="plain", extras=[])
    return _walking(robot.save(folder / str(legs)), "trot" if legs == 4 else "tetrapod")


def _stanford(checkout: str) -> Callable[[], object]:
    sys.path.append(checkout)
    from pupper.Config import Configuration
    from pupper.Kinematics import four_legs_inverse_kinematics
    from src.Command import Command
    from src.Controller import Controller
    from src.State import BehaviorState, State

    configuration, state, command = Configuration(), State(), Command()
    controller = Controller(configuration, four_legs_inverse_kinematics)
    state.behavior_state, state.quat_orientation = BehaviorState.TROT, np.array([1.0, 0, 0, 0])
    state.foot_locations = configuration.default_stance + np.array([[0], [0], [command.height]])
    command.horizontal_velocity, command.yaw_rate = np.array([0.1, 0.0]), 0.1
    return lambda: controller.run(state, command)
