"""Shellbot's folding, rolling and righting in physics: all directions and seeds. Some minutes."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks import Row
from support import shell_trials as shell
from tarsus.trials.legged import LeggedTrial

SEEDS = 10
CYCLES = 10


def measure() -> Iterator[Row]:
    yield from _folding()
    for speed in 0.05, 0.2:
        yield from _rolling(speed)
    yield from _righting()


def _folding() -> Iterator[Row]:
    trial = LeggedTrial(shell.ROBOT)
    stance, gaps, spreads, times = shell.stance_of(trial), [], [], []

    def watch() -> None:
        if round(trial.simulation.time * 200) % 10 == 0:
            gaps.append(shell.least_gap(trial.simulation))

    trial.watchers.append(watch)
    for _ in range(CYCLES):
        closing = shell.change_mode(trial, "shell", 30.0)
        spreads.append(shell.centre_spread(trial.simulation))
        times.append((closing, shell.change_mode(trial, "stand", 30.0)))
        trial.watchers.clear()
    trial.run(1.0)
    measures, (closing, opening) = trial.measures, np.max(times, axis=0)
    fall = "a fall" if measures.fell else "no fall"
    yield Row("standing to closed, and back", f"{closing:.1f} s, {opening:.1f} s, {fall}", "20 s")
    yield Row("closed: farthest shell centre from their mean", _mm(max(spreads)), "2 mm")
    yield Row("least gap between segments, over one cycle", _mm(min(gaps)), "above 0")
    peak = f"{measures.peak_torque_ratio:.0%} at {measures.peak_torque_joint}"
    yield Row("peak torque over stall torque", peak)
    shift = np.linalg.norm(shell.stance_of(trial) - stance, axis=1).max()
    yield Row(f"{CYCLES} cycles: farthest foot from its first place", _mm(shift), "the same stance")
    drift = f"{_mm(math.hypot(measures.x, measures.y))}, {math.degrees(measures.yaw):.1f}°"
    yield Row(f"{CYCLES} cycles: drift of the body", drift)


def _rolling(speed: float) -> Iterator[Row]:
    results = []
    for index in range(8):
        trial = shell.closed_trial(seed=index)
        results.append((*shell.roll(trial, index * math.pi / 4, speed), *shell.brake(trial)))
    seconds, degrees, braking_time, braking_way = np.max(results, axis=0)
    what = f"1 m at {speed} m/s, worst of 8 directions"
    yield Row(what, f"{seconds:.1f} s, {degrees:.1f}° off", "30 s, 30°")
    yield Row("braking after it, worst", f"{braking_way:.2f} m, at rest after {braking_time:.1f} s")


def _righting() -> Iterator[Row]:
    times = []
    for seed in range(SEEDS):
        trial = shell.roll_somewhere(seed)
        seconds = shell.change_mode(trial, "stand", 60.0)
        if math.isfinite(seconds) and not trial.measures.fell and trial.measures.latest.tilt < 0.05:
            times.append(seconds)
    result = f"{len(times)} of {SEEDS} seeds, the slowest in {max(times, default=math.inf):.1f} s"
    yield Row("standing up after a roll", result, "9 of 10, within 60 s")


def _mm(metres: float) -> str:
    return f"{1000 * metres:.1f} mm"
