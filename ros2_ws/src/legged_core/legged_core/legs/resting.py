"""A leg's natural posture, from its geometry and limits. It decides which way the knee bends."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from legged_core.legs.chain import Hinge, LegChain
from legged_core.legs.numeric import descend
from motion_core.rotations import Array
from motion_core.transform import Point

STRAIGHTEST_KNEE = 0.02  # radians; straighter than this, a knee could fall to either side


@dataclass(frozen=True)
class Build:
    """The shape of a leg. A sprawling one swings about an upright hip, like an insect's."""

    sprawls: bool
    shoulder: Point  # where the thigh starts
    outward: tuple[float, float]  # the level direction in which a sprawling leg points
    femur: float
    tibia: float
    natural_foot: Point

    @property
    def length(self) -> float:
        return self.femur + self.tibia


def build_of(chain: LegChain, middle_of_hips: Sequence[float]) -> Build:
    hip, thigh, knee = chain.hinges[:3]
    foot = np.array(chain.foot)
    knee_point = _nearest_on(knee, foot)
    shoulder = _nearest_on(thigh, knee_point)
    femur = float(np.linalg.norm(knee_point - shoulder))
    tibia = float(np.linalg.norm(foot - knee_point))
    sprawls = abs(hip.axis[2]) > 0.7
    if sprawls:
        hip_angle = _middle(hip) if hip.upper - hip.lower < 5.0 else hip.clamp(0.0)
        across = np.array(hip.turn(tuple(shoulder + thigh.axis), hip_angle))
        shoulder = np.array(hip.turn(tuple(shoulder), hip_angle))
        across -= shoulder
        outward = np.array([across[1], -across[0], 0.0]) / (math.hypot(*across[:2]) or 1.0)
        coxa = float(outward @ (shoulder - hip.point))
        away = float(outward[:2] @ np.subtract(hip.point[:2], middle_of_hips[:2]))
        outward *= math.copysign(1.0, coxa if abs(coxa) > 0.1 * femur else away)
        natural = shoulder + 0.9 * femur * outward - [0.0, 0.0, 0.8 * tibia]
    else:
        # Roll the hip until the thigh's axis is level, by the least turn that does it.
        turns = np.linspace(max(hip.lower, -math.pi), min(hip.upper, math.pi), 721).tolist()
        tip = tuple(shoulder + thigh.axis)
        hip_angle = min(
            turns,
            key=lambda turn: (
                abs(hip.turn(tip, turn)[2] - hip.turn(tuple(shoulder), turn)[2])
                + 0.02 * abs(turn - _middle(hip))
            ),
        )
        shoulder = np.array(hip.turn(tuple(shoulder), hip_angle))
        outward = np.zeros(3)
        natural = shoulder - [0.0, 0.0, 0.7 * (femur + tibia)]
    return Build(
        sprawls,
        tuple(shoulder.tolist()),
        tuple(outward[:2].tolist()),
        femur,
        tibia,
        tuple(natural.tolist()),
    )


def resting_angles(chain: LegChain, build: Build) -> list[float]:
    """The posture at the natural foot position that is clear of the limits.

    Where the limits allow both, a sprawling knee points up, and a mammal's points back.
    """
    limits = [(hinge.lower, hinge.upper) for hinge in chain.hinges]
    spans = [min(hinge.upper - hinge.lower, math.tau) for hinge in chain.hinges]
    hip, *others = zip(chain.hinges, spans, strict=True)
    starts = itertools.product(
        [_middle(hip[0])],
        *([_middle(hinge) + side * span / 4 for side in (-1, 1)] for hinge, span in others),
    )

    def cost(solution: tuple[list[float], float]) -> float:
        angles, miss = solution
        knee = np.array(chain.carry(tuple(_nearest_on(chain.hinges[2], chain.foot)), angles[:2]))
        bulge = (knee - np.add(build.shoulder, chain.forward(angles)) / 2) / build.length
        room = min(min(q - low, high - q) for q, (low, high) in zip(angles, limits, strict=True))
        liking = bulge[2] if build.sprawls else -bulge[0]
        return 10 * miss / build.length - min(room, 0.5) - 0.1 * math.copysign(1.0, liking)

    return min((descend(chain, build.natural_foot, start, limits) for start in starts), key=cost)[0]


def working_limits(chain: LegChain, rest: Sequence[float]) -> list[tuple[float, float]]:
    """The URDF's limits, cut to less than a turn about `rest`, and to the knee's own side."""
    limits = [
        (max(hinge.lower, angle - 3.1), min(hinge.upper, angle + 3.1))
        for hinge, angle in zip(chain.hinges, rest, strict=True)
    ]
    thigh, knee = chain.hinges[1:3]
    foot = chain.foot
    for hinge, angle in reversed(list(zip(chain.hinges, rest, strict=True))[3:]):
        foot = hinge.turn(foot, angle)
    knee_point = _nearest_on(knee, foot)
    femur = knee_point - _nearest_on(thigh, knee_point)
    tibia = knee.turn(foot, rest[2]) - knee_point
    bend = math.atan2(np.cross(femur, tibia) @ knee.axis, femur @ tibia)
    straight, folded = rest[2] - bend, rest[2] - bend + math.copysign(math.pi, bend)
    lower, upper = sorted((straight, folded))
    limits[2] = (
        min(rest[2], max(limits[2][0], lower + STRAIGHTEST_KNEE)),
        max(rest[2], min(limits[2][1], upper - STRAIGHTEST_KNEE)),
    )
    return limits


def _middle(hinge: Hinge) -> float:
    return (hinge.lower + hinge.upper) / 2 if math.isfinite(hinge.upper - hinge.lower) else 0.0


def _nearest_on(hinge: Hinge, point: Array | Point) -> Array:
    axis = np.array(hinge.axis)
    return hinge.point + axis * (axis @ np.subtract(point, hinge.point))
