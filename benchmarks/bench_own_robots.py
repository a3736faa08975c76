"""Other people's robots and random ones, walking in physics with no settings."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import Row
from descriptions.loader import load_robot
from descriptions.robot import Robot
from support.compass_walk import PUBLIC_ROBOTS, compass_walk
from support.random_robots import RandomRobot
from tarsus.walkers import make_walker

PUBLIC_URDFS = Path(__file__).resolve().parents[2] / "shared" / "data" / "urdf"
SEEDS = 16


def measure() -> Iterator[Row]:
    for name, command in PUBLIC_ROBOTS.items():
        if (path := PUBLIC_URDFS / f"{name}.urdf").is_file():
            robot = load_robot(path)
            walk = compass_walk(robot, *command, swings=18)
            yield Row(
                f"{name}: {walk.gait} at {walk.speed} m/s ahead, left, back, right, and "
                f"{walk.turn_rate} rad/s",
                ", ".join(f"{ratio:.0%}" for ratio in walk.ratios)
                + f"; tilt {walk.tilt_deg:.1f}°; top speed {make_walker(robot).max_speed:.3f} m/s"
                + "; FELL" * walk.fell,
                "80% to 120%",
            )
    with tempfile.TemporaryDirectory() as folder:
        for build in "plain", "four joints":
            robot = load_robot(RandomRobot(0, leg_count=6, build=build).save(Path(folder)))
            yield Row(f"a tick of a hexapod, {build}", f"{_tick_time(robot):.2f} ms", "under 5 ms")
        robots = (load_robot(RandomRobot(seed).save(Path(folder))) for seed in range(SEEDS))
        walks = [compass_walk(robot) for robot in robots]
    errors = [max(abs(ratio - 1) for ratio in walk.ratios) for walk in walks]
    yield Row(
        f"{SEEDS} random robots at half their top speed",
        f"{sum(error <= 0.2 for error in errors)} within 20%; worst {max(errors):.0%} off; "
        f"{sum(walk.fell for walk in walks)} fell",
    )


def _tick_time(robot: Robot) -> float:
    walker = make_walker(robot)
    walker.set_velocity(walker.max_speed / 2, 0.0, 0.0)
    start = time.process_time()
    for _ in range(500):
        walker.step(0.005)
    return (time.process_time() - start) * 1000 / 500
