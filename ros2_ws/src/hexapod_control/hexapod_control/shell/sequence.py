"""The way from standing to the closed ball, as a row of postures. Unfolding reads it backwards.

Raise the upper shells. In each round, turn the fan over planted feet, and step inward in threes.
Lower the upper shells. Close the lower legs in threes, by the centres of their shells. No foot
slides under load: six that did would overpower the fan's one servo.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from descriptions.limits import GRAVITY
from hexapod_control.shell.ball import CENTRE_TOLERANCE, Ball, Round
from hexapod_control.shell.effectors import Effector, LowerLegs
from motion_core.errors import InputError
from motion_core.rotations import Array

INTERVAL = 0.05  # seconds from one posture to the next
UPPER_TIME = 0.8
FAN_TIME = 0.8
STEP_TIME = 0.8
HANDOVER_TIME = 0.15
LIFT_TIME = 0.2
CLOSE_TIME = 1.1
ARRIVED_WITHIN = 0.02  # rad

ALL = (0, 1, 2, 3, 4, 5)
TRIPODS = ((ALL[::2], ALL[1::2]), (ALL[1::2], ALL[::2]))  # the three that move, and the others
STANDING = "standing"
RAISING = "raising the upper shells"
CLOSING_LEGS = "closing the lower legs"

Path = Callable[[float], Array]  # progress from 0 to 1 ↦ each leg's target


@dataclass(frozen=True, eq=False)
class Waypoint:
    """`supports` numbers the legs on the ground. `sag` is how far the weight turns each servo."""

    stage: str
    angles: Array
    supports: tuple[int, ...]
    sag: Array


def folding_sequence(ball: Ball, standing: Sequence[float]) -> Iterator[Waypoint]:
    """Each waypoint is worked out when it is asked for, so that no control tick takes long."""
    planner = _Planner(ball, standing)
    yield planner.waypoint(STANDING)
    yield from planner.move_upper(RAISING, ball.raised)
    for number, round_ in enumerate(ball.rounds, start=1):
        count = f"{number} of {len(ball.rounds)}"
        yield from planner.turn_fan(f"turning the fan, {count}", round_)
        stage = f"stepping inward, {count}"
        for tripod, others in TRIPODS:
            yield from planner.stand_on(stage, others)
            yield from planner.step(stage, tripod, round_.posture)
        yield from planner.stand_on(stage, ALL)
    yield from planner.move_upper("lowering the upper shells", ball.upper.closed)
    for tripod, others in TRIPODS:
        yield from planner.stand_on(CLOSING_LEGS, others)
        yield from planner.close(tripod)
    yield from planner.stand_on(CLOSING_LEGS, ALL)
    yield planner.arrive()


class _Planner:
    def __init__(self, ball: Ball, standing: Sequence[float]) -> None:
        robot = ball.robot
        self._ball = ball
        self._legs = LowerLegs(ball, standing)
        self._foot_radii = np.array([[leg.foot_radius] for leg in robot.legs])
        stiffness = np.array([robot.gains[name].stiffness for name in robot.joint_names])
        self._give = GRAVITY * robot.tree.mass / stiffness
        self._shares = np.full(len(ALL), 1 / len(ALL))  # of the weight
        self._up = np.array([0.0, 0.0, ball.step_height])

    def waypoint(self, stage: str) -> Waypoint:
        """The weight gives the joints the torques Jᵀ·f."""
        sag = self._give * (self._shares @ self._legs.foot_jacobians[:, 2])
        return Waypoint(stage, self._legs.angles, tuple(np.flatnonzero(self._shares).tolist()), sag)

    def stand_on(self, stage: str, legs: tuple[int, ...]) -> Iterator[Waypoint]:
        """Hand the weight over, with all feet on the ground."""
        start, goal = self._shares, np.isin(ALL, legs) / len(legs)
        for progress in _eased(HANDOVER_TIME):
            self._shares = (1 - progress) * start + progress * goal
            yield self.waypoint(stage)

    def move_upper(self, stage: str, posture: Array) -> Iterator[Waypoint]:
        """Shoulder and elbow turn by opposite amounts, so the shells stay upright."""
        path = _arc(self._legs.angles, self._ball.upper.put(posture, self._legs.angles))
        for progress in _eased(UPPER_TIME):
            self._legs.angles = path(progress)
            yield self.waypoint(stage)

    def turn_fan(self, stage: str, round_: Round) -> Iterator[Waypoint]:
        """The body goes to the round's height meanwhile. A foot's ball rolls on by r·ω × z."""
        legs = self._legs
        goal = legs.targets.copy()
        goal[:, 2] = self._places_in(round_.posture)[:, 2]
        path, fan, rolled = _arc(legs.targets, goal), legs.fan_target, np.zeros_like(goal)
        for progress in _eased(FAN_TIME):
            before = legs.angles
            legs.step(path(progress) + rolled, fan + progress * (round_.fan - fan), INTERVAL)
            turns = legs.foot_jacobians[:, 3:] @ (legs.angles - before)
            rolled += self._foot_radii * np.cross(turns, (0.0, 0.0, 1.0))
            yield self.waypoint(stage)
        self._require_arrival(stage)

    def step(self, stage: str, tripod: tuple[int, ...], posture: Array) -> Iterator[Waypoint]:
        """The feet leave and meet the ground vertically, so that they do not drag the hips out."""
        line, up = _arc(self._legs.targets, self._places_in(posture)), self._up

        def path(s: float) -> Array:
            return line(s * s * (3 - 2 * s)) + 4 * s * (1 - s) * up

        return self._swing(stage, tripod, STEP_TIME, path)

    def close(self, tripod: tuple[int, ...]) -> Iterator[Waypoint]:
        """Lift the feet, and change over to the shells' centres in the air."""
        legs = self._legs
        rise = _arc(legs.targets, legs.targets + self._up / 2)
        yield from self._swing(CLOSING_LEGS, tripod, LIFT_TIME, rise)
        for leg in tripod:
            legs.switch(leg, Effector.SHELL_CENTRE)
        goal, top = self._places_in(self._ball.lower.closed), self._places_in(self._ball.lifted)
        yield from self._swing(CLOSING_LEGS, tripod, CLOSE_TIME, _arc(legs.targets, goal, top))

    def arrive(self) -> Waypoint:
        """The closed posture itself, which the IK has come within a hair of."""
        if np.abs(self._legs.angles - self._ball.closed).max() > ARRIVED_WITHIN:
            raise self._unreachable(CLOSING_LEGS)
        self._legs.angles = self._ball.closed
        return self.waypoint(CLOSING_LEGS)

    def _places_in(self, posture: Array) -> Array:
        return self._legs.places(self._ball.lower.put(posture, self._legs.angles))

    def _swing(
        self, stage: str, tripod: tuple[int, ...], seconds: float, path: Path
    ) -> Iterator[Waypoint]:
        legs = self._legs
        start, moves = legs.targets, np.isin(ALL, tripod)[:, None]
        for progress in _eased(seconds):
            legs.step(np.where(moves, path(progress), start), legs.fan_target, INTERVAL)
            yield self.waypoint(stage)
        self._require_arrival(stage)

    def _require_arrival(self, stage: str) -> None:
        legs = self._legs
        if np.abs(legs.places(legs.angles) - legs.targets).max() > CENTRE_TOLERANCE:
            raise self._unreachable(stage)

    def _unreachable(self, stage: str) -> InputError:
        return InputError(
            f"{self._ball.robot.name} cannot fold: its legs do not reach while {stage}; "
            "make `walking` and `shell: lower` in its YAML agree"
        )


def _eased(seconds: float) -> list[float]:
    """Progress up to 1 at each waypoint. It starts and ends at rest."""
    count = round(seconds / INTERVAL)
    return [math.sin(math.pi / 2 * (index + 1) / count) ** 2 for index in range(count)]


def _arc(start: Array, goal: Array, middle: Array | None = None) -> Path:
    """The parabola through three points, or the line through two."""
    bulge = 0.0 if middle is None else middle - (start + goal) / 2
    return lambda s: start + s * (goal - start) + 4 * s * (1 - s) * bulge
