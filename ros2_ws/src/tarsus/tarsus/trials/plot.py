"""The picture of `tarsus run --plot`: path, height map, gait diagram, torques and balance."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from motion_core.rotations import Array
from tarsus.trials.recording import Recording

GAIT_WINDOW = 20.0  # seconds; more steps than these would run together
MOST_POINTS = 2000  # of a curve
BLUE, ORANGE, RED, GREY = "#2166ac", "#e08214", "#b2182b", "#888888"


def draw(recording: Recording, title: str) -> Figure:
    figure = Figure(figsize=(13, 8), layout="constrained")
    figure.suptitle(title, fontsize=14, parse_math=False)
    mapped = recording.trial.mapped_ground()
    halves = figure.add_gridspec(1, 2, width_ratios=(5, 7))
    maps, curves = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    if mapped is not None and len(mapped):
        for_path, for_map = maps.subplots(2)
        _draw_height_map(for_map, mapped)
    else:
        for_path = maps.subplots()
    _draw_path(for_path, recording)
    painters = [_draw_torques, _draw_balance]
    if recording.trial.robot.legs:
        painters.insert(0, _draw_gait)
    for axes, paint in zip(curves.subplots(len(painters)), painters, strict=True):
        axes.margins(x=0)
        axes.set_xlabel("time (s)")
        paint(axes, recording)
    return figure


def _draw_path(axes: Axes, recording: Recording) -> None:
    poses = recording.poses
    x, y, _ = poses[:: math.ceil(len(poses) / MOST_POINTS)].T
    axes.plot(x, y, color=BLUE)
    axes.plot(*poses[0, :2], "o", color=GREY, label="start")
    axes.plot(*poses[-1, :2], "s", color=BLUE, label="end")
    x, y, yaw = poses[np.linspace(0, len(poses) - 1, 7).astype(int)].T
    axes.quiver(x, y, np.cos(yaw), np.sin(yaw), color=ORANGE, width=0.005, scale=16, zorder=3)
    axes.plot([], [], color=ORANGE, label="heading")
    axes.update_datalim([poses[:, :2].min(axis=0) - 0.15, poses[:, :2].max(axis=0) + 0.15])
    for block in recording.trial.simulation.world.blocks:
        corner, (length, width, _) = (block.x[0], block.y[0]), block.size
        # Unlike add_patch, this does not widen the view to take in the whole world.
        axes.add_artist(Rectangle(corner, length, width, color=block.rgba, alpha=0.5, zorder=0))
    axes.legend(loc="upper left", ncols=3, fontsize=9)
    _as_map(axes, "True path")


def _draw_height_map(axes: Axes, points: Array) -> None:
    x, y, heights = points[:, 0], points[:, 1], 1000 * points[:, 2]
    # A span of at least 10 mm keeps a flat floor from looking rough.
    middle, reach = (heights.max() + heights.min()) / 2, max(np.ptp(heights) / 2, 5.0)
    dots = axes.scatter(x, y, c=heights, s=30, marker="s", vmin=middle - reach, vmax=middle + reach)
    axes.figure.colorbar(dots, ax=axes, label="height (mm)")
    _as_map(axes, "Height map, from the feet")


def _as_map(axes: Axes, title: str) -> None:
    axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.3)


def _draw_gait(axes: Axes, recording: Recording) -> None:
    times = recording.times
    shown = times >= times[-1] - GAIT_WINDOW - 1e-3
    times = times[shown]
    names = [leg.name for leg in recording.trial.robot.legs]
    for row, on_ground in enumerate(recording.on_ground[shown].T):
        edges = np.flatnonzero(np.diff(on_ground, prepend=0, append=0))
        spans = times[np.minimum(edges, len(times) - 1)].reshape(-1, 2)
        bars = [(start, end - start) for start, end in spans]
        axes.broken_barh(bars, (row - 0.35, 0.7), color=BLUE, linewidth=0)
    axes.set_yticks(range(len(names)), [name[:24] for name in names], parse_math=False)
    axes.set(xlim=(times[0], times[-1]), ylim=(len(names) - 0.5, -0.5))
    axes.set_title("Feet on the ground" + ("" if shown.all() else f", last {GAIT_WINDOW:g} s"))


def _draw_torques(axes: Axes, recording: Recording) -> None:
    robot = recording.trial.robot
    ratings = np.array([robot.tree.joints[name].effort for name in robot.joint_names])
    times = _thinned(recording.times, np.minimum)
    loads = 100 * _thinned(np.abs(recording.torques), np.maximum) / ratings
    # The same joint of every leg has one colour.
    groups: dict[str, list[int]] = {}
    for column, name in enumerate(robot.joint_names):
        depths = [leg.joints.index(name) + 1 for leg in robot.legs if name in leg.joints]
        label = f"leg joint {depths[0]}" if depths else "other" if robot.legs else name
        groups.setdefault(label, []).append(column)
    for index, (label, columns) in enumerate(groups.items()):
        lines = [np.column_stack([times, loads[:, column]]) for column in columns]
        axes.add_collection(
            LineCollection(lines, color=f"C{index}", linewidth=0.8, alpha=0.8, label=label)
        )
    axes.axhline(100, color=RED, linestyle="--", linewidth=1)
    axes.set(title="Joint torques", ylabel="% of the stall torque", ylim=(0, 125))
    for text in axes.legend(loc="upper right", ncols=len(groups), fontsize=9).get_texts():
        text.set_parse_math(False)
    axes.grid(alpha=0.3)


def _draw_balance(axes: Axes, recording: Recording) -> None:
    times = _thinned(recording.times, np.minimum)
    tilts = np.degrees(_thinned(recording.tilts, np.maximum))
    axes.plot(times, tilts, color=ORANGE, linewidth=1)
    axes.set_ylabel("tilt (°)", color=ORANGE)
    axes.set(title="Balance", ylim=(0, max(3.0, 1.1 * tilts.max())))
    axes.grid(alpha=0.3)
    margins = 1000 * _thinned(recording.margins, np.fmin)
    if np.isfinite(margins).any():
        twin = axes.twinx()
        twin.plot(times, margins, color=BLUE, linewidth=1)
        twin.axhline(0, color=BLUE, linestyle="--", linewidth=1)
        twin.set_ylabel("static margin (mm)", color=BLUE)
        twin.margins(x=0)


def _thinned(rows: Array, worst: np.ufunc) -> Array:
    """At most MOST_POINTS rows, each the worst of those that it stands for."""
    return worst.reduceat(rows, np.arange(0, len(rows), math.ceil(len(rows) / MOST_POINTS)))
