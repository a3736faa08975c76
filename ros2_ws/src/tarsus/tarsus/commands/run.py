"""`tarsus run`: one command to one robot, in physics, as fast as the machine allows."""

import argparse
import importlib
import json
import sys
from pathlib import Path
from typing import Any

from descriptions.loader import load_robot
from motion_core.errors import InputError, require_finite
from mujoco_sim.worlds import USAGE, make_world
from tarsus.trials.measures import AS_BALL
from tarsus.trials.order import Order
from tarsus.trials.progress import Progress
from tarsus.trials.recording import Recording
from tarsus.trials.trial import PERIOD, Trial

SECONDS = 10.0  # for a command without an end
SECONDS_TO_ARRIVE = 300.0  # the longest wait for a command with an end
MAX_SECONDS = 3600.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("robot", metavar="ROBOT", help="a built-in name, or a URDF, xacro or YAML")
    motion = parser.add_mutually_exclusive_group()
    for flag, names, meaning in (
        ("--vel", ("VX", "VY", "WZ"), "hold this velocity, in m/s and rad/s"),
        ("--to", ("X", "Y", "YAW"), "walk this far, in metres and radians"),
        ("--reach", ("X", "Y", "Z"), "put the rover's tip on this point"),
    ):
        motion.add_argument(flag, nargs=3, type=float, metavar=names, help=meaning)
    add = parser.add_argument
    add("--mode", metavar="M", help="change to sit, stand or shell; --vel then follows it")
    add(
        "--seconds",
        type=float,
        metavar="S",
        help=f"simulated time, up to {MAX_SECONDS:g} (default: until it arrives, or {SECONDS:g})",
    )
    add("--gait", metavar="G", help="default: the robot's own")
    add("--world", metavar="W", default="flat", help=", ".join(USAGE))
    add("--seed", type=int, metavar="N", default=0, help="for the world and the sensors' noise")
    add("--fail-leg", metavar="NAME", action="append", help="make this leg's servos limp")
    add("--no-level", action="store_true", help="keep the body parallel to the ground")
    add("--no-touchdown", action="store_true", help="ignore the foot switches")
    add("--no-sway", action="store_true", help="crawl without shifting the centre of mass")
    add("--plot", type=Path, metavar="FILE", help="draw the run as a PNG, SVG or PDF")
    add("--json", action="store_true", help="print the measures as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    order = _checked_order(arguments)
    if arguments.plot:
        # matplotlib takes a second to import
        from tarsus.plot_files import check_plot_path, save_figure
        from tarsus.trials.plot import draw

        check_plot_path(arguments.plot)
    has_goal = bool(order.to or order.reach)
    awaits_mode = order.mode is not None and not order.vel and arguments.seconds is None
    ends = has_goal or awaits_mode
    seconds = arguments.seconds or (SECONDS_TO_ARRIVE if ends else SECONDS)
    robot = load_robot(arguments.robot)
    if robot.kind == "arm":
        raise InputError(f"{robot.name} is an arm, which has no physics here; use `tarsus arm run`")
    trial: Trial = importlib.import_module(f"tarsus.trials.{robot.kind}").begin(robot, order)
    recording = Recording(trial) if arguments.plot else None

    arrived = _run_aloud(trial, seconds, ends)
    summary = {"robot": robot.name, "world": order.world, "seed": order.seed, **trial.summary()}
    if ends:
        summary["arrived"] = arrived
        if not arrived:
            print(f"tarsus: still under way after {seconds:g} s; see --seconds", file=sys.stderr)
    print(json.dumps(summary, allow_nan=False) if arguments.json else _as_text(summary))
    if recording:
        save_figure(draw(recording, f"{robot.name} on {order.world}"), arguments.plot)
    return 0


def _checked_order(arguments: argparse.Namespace) -> Order:
    """Refuse all that can be refused without the robot."""
    triples = {}
    for name in "vel", "to", "reach":
        if values := getattr(arguments, name):
            require_finite(f"--{name}", *values)
            triples[name] = tuple(values)
    if arguments.mode is not None and (arguments.to or arguments.reach):
        raise InputError("--mode goes alone or with --vel; leave out --to and --reach")
    if arguments.seconds is not None and not PERIOD <= arguments.seconds <= MAX_SECONDS:
        raise InputError(
            f"--seconds must lie between {PERIOD:g} and {MAX_SECONDS:g}, not {arguments.seconds:g}"
        )
    make_world(arguments.world, arguments.seed)
    return Order(
        **triples,
        mode=arguments.mode,
        gait=arguments.gait,
        world=arguments.world,
        seed=arguments.seed,
        fail_legs=tuple(dict.fromkeys(arguments.fail_leg or ())),
        level=not arguments.no_level,
        touchdown=not arguments.no_touchdown,
        sway=not arguments.no_sway,
    )


def _run_aloud(trial: Trial, seconds: float, ends: bool) -> bool:
    """Run, with the progress and the controller's notices on stderr."""
    progress = Progress(f"at most {seconds:g} s" if ends else f"{seconds:g} s")
    shown = 0

    def report() -> None:
        nonlocal shown
        for notice in trial.notices[shown:]:
            progress.clear()
            print(f"tarsus: {notice.text}", file=sys.stderr)
        shown = len(trial.notices)
        progress.update(trial.measures.seconds)

    for guess in trial.robot.guesses:
        print(f"tarsus: {guess}", file=sys.stderr)
    trial.watchers.append(report)
    try:
        return trial.run(seconds, until=trial.has_arrived if ends else None)
    finally:
        report()
        progress.clear()


def _as_text(summary: dict[str, Any]) -> str:
    x, y, yaw, seconds = (summary[key] for key in ("x", "y", "yaw", "seconds"))
    outcome = "it FELL" if summary["fell"] else "no fall"
    rows = {
        "moved": f"x {x:+z.3f} m, y {y:+z.3f} m, yaw {yaw:+z.3f} rad",
        "greatest tilt": f"{summary['max_tilt_deg']:.1f}°",
        "peak torque": f"{summary['peak_torque_ratio']:.0%} of the stall torque, "
        f"at {summary['peak_torque_joint']}",
        "least margin": f"{1000 * summary['min_margin_m']:.1f} mm",
    }
    if "gait" in summary:
        rows["foot slip"] = f"{1000 * summary['foot_slip_m']:.1f} mm for each foot"
        rows["gait"] = summary["gait"]
    if "tip" in summary:
        rows["tip"] = "x {:+z.3f} m, y {:+z.3f} m, z {:+z.3f} m".format(*summary["tip"])
    if summary["status"] in AS_BALL:
        rows = {name: rows[name] for name in ("moved", "peak torque")}  # the rest is about feet
    heading = f"{summary['robot']} on {summary['world']}, {seconds:g} s: {outcome}"
    lines = [f"  {name:<15}{value}" for name, value in rows.items()]
    return "\n".join([f"{heading}, and now {summary['status']}", *lines])
