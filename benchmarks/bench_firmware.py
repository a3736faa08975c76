"""The leg controller's C core: its IK against the Python's, and Mrowa walking through it."""

from collections.abc import Iterator

import numpy as np
import pytest

from benchmarks import Row
from support.leg_bench import WalkingBench, compare_ik, robot_named


def measure() -> Iterator[Row]:
    for name in "mrowa", "shellbot_base", "spider":
        for reachable, where in (True, "in reach"), (False, "anywhere"):
            answers = compare_ik(robot_named(name), 10_000, reachable)
            gap = max(np.abs(np.subtract(py, c)).max() for _, _, (py, _), (c, _) in answers)
            what = f"C against Python IK, {name}, 10,000 targets {where}"
            yield Row(what, f"{np.degrees(gap):.4f}°", "0.1°" if reachable else "")
    for corrupt in 0.0, 0.05:
        with pytest.MonkeyPatch.context() as patch:
            bench = WalkingBench(patch, corrupt)
            forward, _ = bench.walk(0.05, 10.0)
            stopped_after, creep = bench.cut()
        line = f"{corrupt:.0%} of frames corrupt"
        yield Row(f"Mrowa's speed on the link, {line}", f"{forward:.4f} m/s", "0.05 ± 15 %")
        yield Row(f"Its peak motor current, {line}", f"{bench.device.peak_current:.2f} A", "1 A")
        yield Row(f"Goals stop after a cut, {line}", f"{stopped_after:.3f} s", "0.25 s")
        yield Row(f"Joints then still move, {line}", f"{np.degrees(creep):.2f}°")
