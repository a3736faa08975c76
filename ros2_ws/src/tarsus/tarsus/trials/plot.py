"""The picture of `tarsus run --plot`: path, height map, gait diagram, torques and balance."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from motion_core.rotations import Array
from tarsus.trials.recording import Recording

GAIT_WINDOW = 10.0  # seconds; more steps than these would run together
MOST_POINTS = 500  # along a time axis, so that each gets a pixel
BLUE, ORANGE, RED, GREY = "#2166ac", "#e08214", "#b2182b", "#888888"


def draw(recording: Recording, title: str) -> Figure:
    figure = Figure(figsize=(13, 8.5), layout="constrained")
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
    heights = {_draw_gait: 1.3, _draw_torques: 3.2, _draw_margin: 1.0, _draw_tilt: 1.0}
    if not recording.trial.robot.legs:
        del heights[_draw_gait]
    if np.isnan(recording.margins).all():
        del heights[_draw_margin]
    panels = curves.subplots(len(heights), height_ratios=list(heights.values()))
    for axes, paint in zip(panels, heights, strict=True):
        paint(axes, recording)
    figure.draw_without_rendering()  # settles the maps' ticks, which the layout must make room for
    return figure


def _draw_path(axes: Axes, recording: Recording) -> None:
    poses = recording.poses
    x, y, _ = poses.T
    axes.plot(x, y, color=BLUE)
    axes.plot(*poses[0, :2], "o", color=GREY, label="start")
    axes.plot(*poses[-1, :2], "s", color=BLUE, label="end")
    x, y, yaw = poses[np.linspace(0, len(poses) - 1, 7).astype(int)].T
    axes.quiver(x, y, np.cos(yaw), np.sin(yaw), color=ORANGE, width=0.005, scale=16, zorder=3)
    axes.plot([], [], color=ORANGE, label="heading")
    if (tips := recording.tips).size:
        axes.plot(*tips[:, :2].T, "--", color=RED, marker="*", markevery=[-1], label="tip")
    axes.update_datalim([poses[:, :2].min(axis=0) - 0.15, poses[:, :2].max(axis=0) + 0.15])
    for block in recording.trial.simulation.world.blocks:
        corner, (length, width, _) = (block.x[0], block.y[0]), block.size
        # Unlike add_patch, this does not widen the view to take in the whole world.
        axes.add_artist(Rectangle(corner, length, width, color=block.rgba, alpha=0.5, zorder=0))
    axes.legend(loc="upper left", ncols=4, fontsize=9)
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
    """A row for each joint, as curves would hide one another. Its peak stands beside its name."""
    robot = recording.trial.robot
    ratings = np.array([robot.tree.joints[name].effort for name in robot.joint_names])
    loads = (100 * _thinned(np.abs(recording.torques), np.maximum) / ratings).T
    extent = (0, recording.times[-1], len(loads) - 0.5, -0.5)
    image = axes.imshow(
        loads, "YlOrRd", vmin=0, vmax=100, extent=extent, aspect="auto", interpolation="nearest"
    )
    axes.figure.colorbar(image, ax=axes, label="% of the stall torque", pad=0.01)
    rows = zip(robot.joint_names, loads, strict=True)
    labels = [f"{name[-24:]}  {row.max():3.0f} %" for name, row in rows]
    axes.set_yticks(
        range(len(labels)), labels, fontsize=min(9, 190 / len(labels)), parse_math=False
    )
    axes.set_title("Joint torques")


def _draw_margin(axes: Axes, recording: Recording) -> None:
    axes.axhline(0, color=RED, linestyle="--", linewidth=1)
    _draw_curve(axes, recording, 1000 * _thinned(recording.margins, np.fmin))
    axes.set(title="Static margin", ylabel="mm")


def _draw_tilt(axes: Axes, recording: Recording) -> None:
    tilts = np.degrees(_thinned(recording.tilts, np.maximum))
    _draw_curve(axes, recording, tilts)
    axes.set(title="Tilt", ylabel="degrees", xlabel="time (s)", ylim=(0, max(3, 1.1 * tilts.max())))


def _draw_curve(axes: Axes, recording: Recording, values: Array) -> None:
    axes.plot(_thinned(recording.times, np.minimum), values, color=BLUE, linewidth=0.8)
    axes.set_xlim(0, recording.times[-1])
    axes.grid(alpha=0.3)


def _thinned(rows: Array, worst: np.ufunc) -> Array:
    """At most MOST_POINTS rows, each the worst of those that it stands for."""
    return worst.reduceat(rows, np.arange(0, len(rows), math.ceil(len(rows) / MOST_POINTS)))
