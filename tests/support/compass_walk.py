"""Walks a robot in four directions and turns it, and tells how well it followed."""

from typing import NamedTuple

from legged_core.stance import plan_stance
from tarsus.trials.legged import LeggedTrial

# Commands that suit each public robot's size and servos: m/s, and rad/s.
PUBLIC_ROBOTS = {
    "phantomx": (0.08, 0.3),
    "champ": (0.07, 0.25),
    "go1": (0.4, 1.0),
    "mini_pupper_2": (0.025, 0.25),
}


class CompassWalk(NamedTuple):
    gait: str
    speed: float
    turn_rate: float
    ratios: list[float]  # true over commanded: forward, left, back, right, and turning
    tilt_deg: float
    fell: bool


def compass_walk(robot, speed=None, turn_rate=None, swings=9):
    """The default commands are half of the robot's top speeds."""
    trial = LeggedTrial(robot)
    walker, swing_time = trial.walker, plan_stance(robot).swing_time
    speed, turn_rate = speed or walker.max_speed / 2, turn_rate or walker.max_turn_rate / 2
    seconds = swings * swing_time * (1.5 if walker.gait == "crawl" else 1)
    ratios, tilt = [], 0.0
    for axis, size in (0, speed), (1, speed), (0, -speed), (1, -speed), (2, turn_rate):
        walker.set_velocity(*(size * (index == axis) for index in range(3)))
        trial.run(max(1.0, seconds / 3))
        tilt = max(tilt, trial.measures.max_tilt_deg)
        trial.restart_measures()
        trial.run(seconds)
        measures = trial.measures
        ratios.append((measures.x, measures.y, measures.yaw)[axis] / measures.seconds / size)
    tilt = max(tilt, measures.max_tilt_deg)
    return CompassWalk(walker.gait, speed, turn_rate, ratios, tilt, measures.fell)
