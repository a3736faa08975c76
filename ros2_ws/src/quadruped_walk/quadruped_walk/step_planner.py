"""Cuts a move into equal steps. A step is the body's advance in half a cycle of the gait."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import atan2, ceil, dist, hypot, pi, radians

from descriptions.robot import Robot
from legged_core.legs import leg_kinematics
from legged_core.stance import Stance
from legged_core.twist import Twist
from legged_core.workspace import Workspace
from quadruped_walk.sector import RingSector

LONGEST_TURN = radians(22.5)  # in one step


@dataclass(frozen=True)
class Steps:
    count: int
    length: float
    turn: float


class StepPlanner:
    def __init__(self, sectors: Sequence[RingSector]) -> None:
        self.sectors = sectors

    @staticmethod
    def of(robot: Robot, stance: Stance) -> "StepPlanner":
        """Each sector is centred on a foot's home, and is as deep and wide as that leg allows."""
        workspace = Workspace.at_height(robot, stance.body_height)
        sectors = []
        for index, (leg, home) in enumerate(zip(robot.legs, stance.feet, strict=True)):
            hinge = leg_kinematics(robot, leg).chain.hinges[0]
            hip, radius = hinge.point[:2], dist(hinge.point[:2], home)
            dx, dy = (home[0] - hip[0]) / radius, (home[1] - hip[1]) / radius
            depth = min(
                workspace.travel({index: home}, (sign * dx, sign * dy, 0.0), 0.9 * radius)
                for sign in (-1, 1)
            )
            half_angle = min(pi / 4, (hinge.upper - hinge.lower) / 2)
            sectors.append(
                RingSector(hip, radius - depth, radius + depth, atan2(dy, dx), half_angle)
            )
        return StepPlanner(sectors)

    def longest_step(self, dx: float, dy: float) -> float:
        """The least, over the legs, from a sector's centre to its edge in the unit direction d."""
        return min(sector.distance_to_edge(dx, dy) for sector in self.sectors)

    def cut(self, x: float, y: float, turn: float, fewest: int = 1) -> Steps:
        """As few steps as will do, all equal, so that no short one comes last."""
        distance = hypot(x, y)
        needed = distance / self.longest_step(x / distance, y / distance) if distance else 0.0
        count = max(ceil(needed - 1e-9), ceil(abs(turn) / LONGEST_TURN - 1e-9), fewest)
        return Steps(count, distance / count, turn / count)

    def pace(self, move: Twist, period: float, shortest: float) -> float:
        """The seconds for a move, of which the servos' speed demands `shortest`."""
        return self.cut(*move, fewest=ceil(shortest / (period / 2))).count * period / 2
