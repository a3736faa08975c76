"""`tarsus run` against real time: the whole command, and its loop without the start-up."""

import subprocess
import sys
import time
from collections.abc import Iterator

from benchmarks import Row
from tarsus.trials.legged import LeggedTrial

SECONDS = 60
CASES = [
    ("mrowa", "flat", 0.05),
    ("mrowa", "rough:0.02", 0.04),
    ("shellbot_base", "flat", 0.05),
    ("shellbot", "flat", 0.05),
    ("spider", "flat", 0.03),
]


def measure() -> Iterator[Row]:
    for robot, world, speed in CASES:
        words = f"run {robot} --world {world} --vel {speed} 0 0 --seconds {SECONDS}".split()
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "tarsus", *words], check=True, capture_output=True)
        whole = SECONDS / (time.perf_counter() - began)

        trial = LeggedTrial(robot, world=world)
        trial.walker.set_velocity(speed, 0.0, 0.0)
        began = time.perf_counter()
        trial.run(SECONDS / 3)
        loop = SECONDS / 3 / (time.perf_counter() - began)
        yield Row(
            f"`tarsus run {robot}` on {world}, {SECONDS} s",
            f"{whole:.1f} times real time; {loop:.1f} without the start-up",
            "10 times",
        )
