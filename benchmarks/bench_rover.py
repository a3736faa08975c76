"""The rover's accuracy in physics, the time laws against Ruckig, and what their steps cost."""

import time
import timeit
from collections.abc import Callable, Iterator

from benchmarks import Row
from descriptions.loader import load_robot
from mobile_manipulator.controller import RATE, RoverController
from motion_core.time_laws import plan_move
from support.rover_scenarios import SINGULAR_STARTS, follow_circle, reach, seeded_targets
from support.ruckig_oracle import ruckig_duration, seeded_moves
from tarsus.trials.rover import RoverTrial

CIRCLE_SEEDS = 3


def measure() -> Iterator[Row]:
    robot = load_robot("rover")
    misses = [reach(RoverTrial(robot, seed=n), goal) for n, goal in enumerate(seeded_targets())]
    yield Row("20 targets up to 2 m away: worst true miss", _mm(max(misses)), "20 mm")
    for by in "targets", "jog":
        worst = max(follow_circle(RoverTrial(robot, seed=n), by) for n in range(CIRCLE_SEEDS))
        yield Row(f"circle of 1 m at 0.1 m/s by {by}: worst of {CIRCLE_SEEDS}", _mm(worst), "20 mm")
    for name, (arm, goal) in SINGULAR_STARTS.items():
        trial = RoverTrial(robot, start=[0, 0, *arm])
        result = f"{_mm(reach(trial, goal))} after {trial.measures.seconds:.1f} s"
        yield Row(f"from the {name} singularity", result, "arrives")

    rover = RoverController(robot)
    rover.reach(0.0, 40.0, 0.3)
    yield Row("one step of the controller", _cost(lambda: rover.step(1 / RATE)))

    gap = max(
        abs(plan_move(*move).duration - ruckig_duration(*move)) for move in seeded_moves(1000)
    )
    yield Row("1,000 durations against Ruckig: worst difference", f"{gap:.1e} s", "1e-6 s")
    start, goal = [0.0] * 18, [0.1 * axis for axis in range(18)]
    move = plan_move(start, goal, 4.0, 1.5)
    yield Row("planning a move of 18 axes", _cost(lambda: plan_move(start, goal, 4.0, 1.5)))
    yield Row("sampling it", _cost(lambda: move.position(0.2)))


def _mm(metres: float) -> str:
    return f"{1000 * metres:.1f} mm"


def _cost(action: Callable[[], object]) -> str:
    best = min(timeit.repeat(action, timer=time.process_time, number=200, repeat=10))
    return f"{1e6 * best / 200:.1f} µs"
