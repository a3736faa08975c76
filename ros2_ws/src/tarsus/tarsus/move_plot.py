"""The picture of `tarsus plan --plot`: path and velocities, coordinated beside uncoordinated."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.time_laws import Move

SAMPLES = 300
LONGEST_LEGEND = 10
LARGEST = 1e150  # matplotlib's layout overflows on numbers far beyond this


def draw_moves(coordinated: Move, uncoordinated: Move) -> Figure:
    peaks = [law.peak_speed for law in uncoordinated.laws]
    if (
        max(map(abs, (*coordinated.start, *coordinated.goal, coordinated.duration, *peaks)))
        > LARGEST
    ):
        raise InputError(f"cannot draw numbers beyond {LARGEST:g}; use a larger unit")
    figure = Figure(figsize=(11, 8), layout="constrained")
    grid = figure.subplots(2, 2, sharex="row", sharey="row")
    moves = {"Coordinated": coordinated, "Uncoordinated": uncoordinated}
    for (name, move), (for_path, for_velocities) in zip(moves.items(), grid.T, strict=True):
        times = np.union1d(np.linspace(0, move.duration, SAMPLES), move.switching_times)
        for_path.set_title(f"{name}: {move.duration:.4g} s")
        _draw_path(for_path, move, times)
        _draw_velocities(for_velocities, move, times)
    return figure


def _draw_path(axes: Axes, move: Move, times: Array) -> None:
    """In the plane of the two axes that go farthest. A single axis is drawn over time."""
    distances = np.abs(np.subtract(move.goal, move.start))
    shown = sorted(np.argsort(-distances, kind="stable")[:2])
    labels = ["time (s)", *(f"axis {index + 1}" for index in shown)][-2:]

    def points(when: Array | tuple[float, ...]) -> Array:
        rows = [(time, *np.take(move.position(time), shown))[-2:] for time in when]
        return np.reshape(rows, (-1, 2)).T

    axes.plot(*points(times), color="0.2")
    axes.plot(*points((0.0,)), "o", color="0.2", label="start")
    axes.plot(*points((move.duration,)), "s", color="0.2", label="goal")
    axes.plot(*points(move.switching_times), "D", color="C3", markersize=5, label="switch")
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.legend()
    axes.grid(alpha=0.3)


def _draw_velocities(axes: Axes, move: Move, times: Array) -> None:
    velocities = np.array([move.velocity(time) for time in times])
    for index, curve in enumerate(velocities.T):
        # Dashes keep an axis visible where another has the same velocity.
        axes.plot(times, curve, "--" if index % 2 else "-", label=f"axis {index + 1}")
    for time in move.switching_times:
        axes.axvline(time, color="C3", linewidth=0.6, linestyle=":")
    axes.set(xlabel="time (s)", ylabel="velocity")
    if len(move.start) <= LONGEST_LEGEND:
        axes.legend()
    axes.grid(alpha=0.3)
