"""Walking on flat ground, from the simulator's truth. Each row gives the worst of its runs."""

import math
from collections.abc import Iterator

from benchmarks import Row
from support import walks
from tarsus import load_walker


def measure() -> Iterator[Row]:
    for robot in "mrowa", "shellbot_base", "shellbot":
        yield from _hexapod(robot)
    yield from _spider()


def _worst(runs: list) -> str:
    error = max(error for _, error in runs)
    tilt = max(measures.max_tilt_deg for measures, _ in runs)
    margin = min(measures.min_margin for measures, _ in runs)
    falls = sum(measures.fell for measures, _ in runs)
    return f"{error:.1%} off, tilt {tilt:.1f}°, margin {margin * 1e3:.0f} mm, {falls} falls"


def _moves(robot: str, turns: list[float], aim: str) -> Row:
    ends = [walks.move(robot, 0.5, 0.0, turn) for turn in turns]
    distance, angle = (max(each) for each in zip(*ends, strict=True))
    return Row(f"{robot}: `walk_to` over 0.5 m", f"{distance * 1e3:.0f} mm, {angle:.1f}°", aim)


def _hexapod(robot: str) -> Iterator[Row]:
    runs = [walks.steady(robot, velocity) for velocity in [*walks.compass(0.05, 8), (0, 0, 0.3)]]
    yield Row(f"{robot}: 0.05 m/s in 8 directions, and 0.3 rad/s", _worst(runs), "10 %, 3°")
    for gait in load_walker(robot).gaits:
        speed = load_walker(robot, gait).max_speed
        run = walks.steady(robot, (speed, 0, 0), gait, seconds=10.0)
        yield Row(f"{robot}: {gait} at its top, {speed:.3f} m/s", _worst([run]), "margin above 0")
    yield _moves(robot, [math.pi], "30 mm, 3°")
    seconds = 0.5 + max(walks.stopping_time(robot, gait) for gait in load_walker(robot).gaits)
    yield Row(f"{robot}: from the last `cmd_vel` to standing still", f"{seconds:.1f} s", "2 s")


def _spider() -> Iterator[Row]:
    for sway, aim in (True, "10 %, 3°, 5 mm"), (False, ""):
        runs = [walks.steady("spider", v, seconds=12.0, sway=sway) for v in walks.compass(0.03, 16)]
        what = f"spider: crawl at 0.03 m/s in 16 directions, sway {'on' if sway else 'off'}"
        yield Row(what, _worst(runs), aim)
    run = walks.steady("spider", (0.1, 0, 0), "trot", seconds=60.0)
    yield Row("spider: trot at 0.10 m/s for 60 s", _worst([run]), "10 %, no fall")
    yield _moves("spider", [0.0, -math.pi / 2, math.pi / 4, math.pi], "30 mm, 4°")
    _, repeats, error = walks.spin("spider", 2)
    yield Row("spider: two turns", f"{repeats} repeated steps, heading {error:.1f}° off", "0, 3°")
    trial, excess = walks.wander("spider", 600.0, seed=0)
    measured = f"{int(trial.measures.fell)} falls, {-math.degrees(excess):.1f}° from a limit"
    yield Row("spider: ten minutes of random commands", measured, "no fall, within limits")
