"""`tarsus run` against real time, start-up included.

The command uses one core, so its processor time is what it would take on an idle machine.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator

from benchmarks import Row

SECONDS = 60
RUNS = [
    "mrowa --vel 0.05 0 0",
    "mrowa --vel 0.04 0 0 --world rough",
    "shellbot_base --vel 0.05 0 0",
    "shellbot --vel 0.05 0 0",
    "spider --vel 0.03 0 0",
]


def _processor_time() -> float:
    times = os.times()
    return times.children_user + times.children_system


def measure() -> Iterator[Row]:
    for run in RUNS:
        line = f"tarsus run {run} --seconds {SECONDS}"
        began, used = time.perf_counter(), _processor_time()
        subprocess.run([sys.executable, "-m", *line.split()], check=True, capture_output=True)
        by_clock = SECONDS / (time.perf_counter() - began)
        by_processor = SECONDS / (_processor_time() - used)
        measured = f"{by_clock:.1f} times real time; {by_processor:.1f} by processor time"
        yield Row(f"`{line}`", measured, "10 times")
