"""Gaits for four legs: left front, left back, right back, right front."""

from dataclasses import replace

from descriptions.robot import Robot
from legged_core.gait import Gait
from legged_core.stance import Stance
from legged_core.twist import Twist
from quadruped_walk.leg_order import leg_order
from quadruped_walk.step_planner import StepPlanner

# After a leading leg lands, the body must cross a diagonal before the opposite one can lift. So
# the first and the third pause are the long ones.
CRAWL_BEATS = (0.0, 0.3, 0.5, 0.8)

CRAWL = Gait("crawl", duty=0.85, phase_offsets=(0.5, 0.3, 0.8, 0.0), sways=True)
TROT = Gait("trot", duty=0.55, phase_offsets=(0, 1 / 2, 0, 1 / 2), tilt_gain=0.6)


def gaits_for(robot: Robot, stance: Stance) -> tuple[Gait, ...]:
    """The default comes first: a sprawling robot crawls, and one built like a dog trots."""

    def offsets_for(twist: Twist) -> tuple[float, ...]:
        order = leg_order(stance.feet, twist)
        return tuple(CRAWL_BEATS[order.index(leg)] for leg in range(4))

    crawl = replace(CRAWL, offsets_for=offsets_for)
    if not stance.sprawls:
        return TROT, crawl
    pace = StepPlanner.of(robot, stance).pace
    return replace(crawl, pace=pace), replace(TROT, pace=pace)
