"""`tarsus plan`: a rest-to-rest move in minimum time."""

import argparse
import json
import math
from pathlib import Path
from typing import Any

from motion_core.errors import InputError
from motion_core.time_laws import Move, plan_move

MOST_AXES_DRAWN = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def numbers(flag: str, name: str, meaning: str, **options: Any) -> None:
        parser.add_argument(flag, nargs="+", type=float, metavar=name, help=meaning, **options)

    numbers("--from", "Q", "the start, one value for each axis", required=True, dest="start")
    numbers("--to", "Q", "the goal", required=True, dest="goal")
    numbers("--accel", "A", "the acceleration limit: one for all axes, or one each", required=True)
    numbers("--speed", "V", "the speed limit, likewise (default: none)", default=math.inf)
    add = parser.add_argument
    add("--uncoordinated", action="store_true", help="each axis on its own, off the straight line")
    add("--plot", type=Path, metavar="FILE", help="draw both kinds of move as a PNG, SVG or PDF")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    problem = arguments.start, arguments.goal, arguments.accel, arguments.speed
    move = plan_move(*problem, coordinated=not arguments.uncoordinated)
    if arguments.plot:
        if len(move.start) > MOST_AXES_DRAWN:
            raise InputError(f"--plot draws up to {MOST_AXES_DRAWN} axes, not {len(move.start)}")
        from tarsus import move_plot, plot_files  # matplotlib takes a second to import

        plot_files.check_plot_path(arguments.plot)
        figure = move_plot.draw_moves(plan_move(*problem), plan_move(*problem, coordinated=False))
        plot_files.save_figure(figure, arguments.plot)
    summary = {
        "duration": move.duration,
        "coordinated": not arguments.uncoordinated,
        "switching_times": move.switching_times,
        "axes": [_describe_axis(move, index) for index in range(len(move.start))],
    }
    print(json.dumps(summary, allow_nan=False) if arguments.json else _as_text(summary))
    return 0


def _describe_axis(move: Move, index: int) -> dict[str, Any]:
    law, distance = move.laws[index], move.goal[index] - move.start[index]
    switches = law.switching_times if distance else ()
    return {
        "distance": distance,
        "profile": ("still", "bang-bang", "trapezoidal")[len(switches)],
        "peak_speed": abs(distance) / law.distance * law.peak_speed if distance else 0.0,
        "duration": law.duration if distance else 0.0,
        "switching_times": switches,
    }


def _as_text(summary: dict[str, Any]) -> str:
    def listed(times: tuple[float, ...]) -> str:
        return ", ".join(f"{time:.6g} s" for time in times) or "none"

    kind = "coordinated, on a straight line" if summary["coordinated"] else "uncoordinated"
    row = "{:<6}{:<13}{:<13}{:<13}{:<13}{}".format
    lines = [
        f"duration: {summary['duration']:.6g} s ({kind})",
        f"switching times: {listed(summary['switching_times'])}",
        "",
        row("axis", "distance", "profile", "peak speed", "arrives", "switches"),
    ]
    for number, axis in enumerate(summary["axes"], start=1):
        distance, peak, duration = (
            f"{axis[key]:.6g}" for key in ("distance", "peak_speed", "duration")
        )
        switches = listed(axis["switching_times"])
        lines.append(row(number, distance, axis["profile"], peak, f"{duration} s", switches))
    return "\n".join(lines)
