"""How a robot stands and steps, worked out from its geometry, masses and limits.

What the robot's YAML says under `walking` replaces the worked-out value.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from descriptions.limits import GRAVITY
from descriptions.robot import Robot
from legged_core.clearance import lowest_point
from legged_core.legs import LegKinematics, leg_kinematics
from legged_core.stability import Point2
from legged_core.tempo import Tempo
from legged_core.workspace import Workspace, largest
from motion_core.errors import InputError

EASY_LOAD = 0.8  # of a servo's stall torque; a stance that asks for more draws its feet in
REACH_SHARE = 0.88  # of the workspace; the rest is for braking, swaying and levelling


@dataclass(frozen=True)
class Stance:
    """Lengths are in metres, and heights are those of the root frame above the ground."""

    feet: tuple[Point2, ...]  # each leg's home
    body_height: float
    sitting_height: float
    step_height: float
    reach: float  # how far a foot may be from home
    stride: float  # the longest stroke of a foot on the ground
    swing_time: float
    max_speed: float  # a cap on what the stride and the gait allow
    acceleration: float
    headroom: float  # how far a foot can rise above the ground
    depth: float  # how far a foot can go below it
    steepest: Point2  # the slopes along x and y on which the body can stay level
    margin: float  # the static margin that a swaying body keeps
    sprawls: bool
    standing: tuple[float, ...]  # joint angles, in the order of `joint_names`
    sitting: tuple[float, ...]


@functools.lru_cache(maxsize=16)
def plan_stance(robot: Robot) -> Stance:
    if not robot.legs:
        raise InputError(f"{robot.name} has no legs to walk on; choose a legged robot")
    chosen = robot.walking
    legs = [leg_kinematics(robot, leg) for leg in robot.legs]
    length = min(leg.build.length for leg in legs)
    sprawls = legs[0].build.sprawls
    homes, height = _place_feet(robot, legs, length)
    workspace = Workspace.at_height(robot, height)
    for index, (x, y) in homes.items():
        if not workspace.solve(index, x, y, 0.0)[1]:
            raise InputError(
                f"leg {robot.legs[index].name} cannot reach the ground at ({x:.3f}, {y:.3f}) with "
                f"the body {height:.3f} m high; check its joint limits, or change body_height or "
                f"stance under `walking` in the robot's YAML"
            )
    headroom = workspace.travel(homes, (0, 0, 1), length)
    depth = workspace.travel(homes, (0, 0, -1), length)
    between = min(itertools.starmap(math.dist, itertools.combinations(homes.values(), 2)))

    def reach_at(lift: float) -> float:
        return REACH_SHARE * workspace.radius(homes, lift, min(0.4 * length, 0.55 * between))

    tempo = Tempo(robot, homes, height)
    step_height = chosen.step_height or tempo.step_height(reach_at(0.0), 0.6 * headroom)
    reach = reach_at(step_height)
    if reach < 0.005 * length or headroom < 0.005 * length:
        raise InputError(
            f"{robot.name} has no room for a step of {step_height:.3f} m with its body "
            f"{height:.3f} m high; check the joints' axes and limits, or change body_height, "
            "step_height or stance under `walking` in the robot's YAML"
        )
    stride, swing_time = tempo.stride_and_swing_time(reach, step_height)
    sitting_height = height - _lowest_crouch(robot, homes, height, headroom)
    slack = min(headroom - 0.5 * step_height, 0.9 * depth)
    farthest = np.abs(list(homes.values())).max(axis=0).tolist()
    return Stance(
        feet=tuple(homes.values()),
        body_height=height,
        sitting_height=sitting_height,
        step_height=step_height,
        reach=reach,
        stride=stride,
        swing_time=swing_time,
        max_speed=tempo.max_speed(swing_time),
        acceleration=min(max(0.4, 2.5 * stride / swing_time), 1.2),
        headroom=headroom,
        depth=depth,
        steepest=(max(slack, 1e-4) / farthest[0], max(slack, 1e-4) / farthest[1]),
        margin=0.07 * length,
        sprawls=sprawls,
        standing=tuple(_posture(robot, homes, height).values()),
        sitting=tuple(_posture(robot, homes, sitting_height).values()),
    )


def _place_feet(
    robot: Robot, legs: Sequence[LegKinematics], length: float
) -> tuple[dict[int, Point2], float]:
    """The homes and the body's height: near the natural ones, with room to step all round."""
    chosen = robot.walking
    natural_height = max(
        leg.foot_radius - kinematics.build.natural_foot[2]
        for leg, kinematics in zip(robot.legs, legs, strict=True)
    )

    def homes_at(spread: float, shift: Point2 = (0.0, 0.0)) -> dict[int, Point2]:
        homes = {}
        for index, (leg, kinematics) in enumerate(zip(robot.legs, legs, strict=True)):
            (x, y, _), (dx, dy) = kinematics.build.natural_foot, kinematics.build.outward
            natural = x + spread * length * dx + shift[0], y + spread * length * dy + shift[1]
            homes[index] = chosen.stance.get(leg.name, natural)
        return homes

    def load(workspace: Workspace, homes: dict[int, Point2]) -> float:
        """The greatest share of a stall torque, with half of the legs on the ground."""
        force = GRAVITY * robot.tree.mass / (len(legs) / 2)
        return max(
            abs(force * column[2]) / hinge.effort
            for index, leg in enumerate(legs)
            for hinge, column in zip(
                leg.chain.hinges,
                leg.chain.foot_and_columns(workspace.solve(index, *homes[index], 0.0)[0])[1],
                strict=True,
            )
        )

    def merit(spread: float, height: float) -> float:
        workspace, homes = Workspace.at_height(robot, height), homes_at(spread)
        if not workspace.reaches((leg, (*home, 0.0)) for leg, home in homes.items()):
            return -math.inf
        room = min(
            workspace.radius(homes, 0.12 * length, 0.22 * length),
            workspace.travel(homes, (0, 0, -1), 0.12 * length) + 0.1 * length,
        )
        strain = math.log(max(load(workspace, homes) / EASY_LOAD, 1.0))
        distance = math.hypot(spread, (height - natural_height) / length)
        return room / length - 0.2 * distance - 0.2 * strain

    # Climb from the natural stance, or from the nearest one that the limits allow.
    spreads = range(-6, 9) if legs[0].build.sprawls else range(-2, 3)
    rises = [0] if chosen.body_height else range(-8, 8)
    grid = sorted(itertools.product(spreads, rises), key=lambda cell: math.hypot(*cell))
    best, best_merit = (0.0, chosen.body_height or natural_height), -math.inf
    for across, up in grid:
        if 0.22 - 0.2 * 0.05 * math.hypot(across, up) <= best_merit:
            break
        candidate = 0.05 * across, chosen.body_height or natural_height + 0.05 * up * length
        if (value := merit(*candidate)) > best_merit:
            best, best_merit = candidate, value
    spread, height = best
    # A trot balances on a diagonal, so the diagonals shall cross under the centre of mass.
    centre = robot.tree.centre_of_mass(_posture(robot, homes_at(spread), height))
    shift = centre[:2] - np.mean(list(homes_at(spread).values()), axis=0)
    x, y = np.clip(shift, -0.12 * length, 0.12 * length).tolist()
    shifted = homes_at(spread, (x, y))
    soles = [(leg, (*home, 0.0)) for leg, home in shifted.items()]
    fits = len(legs) == 4 and Workspace.at_height(robot, height).reaches(soles)
    return shifted if fits else homes_at(spread), height


def _posture(robot: Robot, homes: dict[int, Point2], height: float) -> dict[str, float]:
    workspace = Workspace.at_height(robot, height)
    angles = dict(robot.held)
    for index, leg in enumerate(robot.legs):
        angles.update(zip(leg.joints, workspace.solve(index, *homes[index], 0.0)[0], strict=True))
    return {name: angles[name] for name in robot.joint_names}


def _lowest_crouch(robot: Robot, homes: dict[int, Point2], height: float, most: float) -> float:
    """How far the body can sink before it meets the ground, or the legs their limits."""

    def clears(drop: float) -> bool:
        return lowest_point(robot, _posture(robot, homes, height - drop)) + height - drop >= 0

    return largest(clears, 0.97 * most, steps=8)
