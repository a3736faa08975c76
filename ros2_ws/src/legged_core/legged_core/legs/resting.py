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
# A mammal's stance, in lengths of its leg. On a narrower track it would topple when it sidesteps.
MAMMAL_HEIGHT, MAMMAL_HALF_TRACK = 0.68, 0.34


@dataclass(frozen=True)
class Build:
    """The shape of a leg. A sprawling one swings about an upright hip, like an insect's."""

    sprawls: bool
    knee: int  # which of the hinges it is; the thigh's is the one before
    hip_angle: float  # of the first hinge, in the natural posture
    shoulder: Point  # where the thigh starts
    outward: tuple[float, float]  # the level direction that widens the stance
    femur: float
    tibia: float  # with all that lies beyond it
    natural_foot: Point

    @property
    def length(self) -> float:
        return self.femur + self.tibia


def build_of(chain: LegChain, middle_of_hips: Sequence[float]) -> Build:
    index = _knee_of(chain)
    hip, thigh, knee = chain.hinges[0], *chain.hinges[index - 1 : index + 1]
    easy = [_easy_angle(hinge) for hinge in chain.hinges]
    foot = _foot_beyond(chain, index, easy)
    knee_point = _nearest_on(knee, foot)
    thigh_point = _nearest_on(thigh, knee_point)
    femur, tibia = math.dist(knee_point, thigh_point), math.dist(foot, knee_point)

    def shoulder_at(hip_angle: float) -> tuple[Array, Array]:
        """Its place, and its axis."""
        angles = [hip_angle, *easy[1 : index - 1]]
        place = np.array(chain.carry(tuple(thigh_point), angles))
        return place, chain.carry(tuple(thigh_point + thigh.axis), angles) - place

    hip_angle = easy[0]
    shoulder, across = shoulder_at(hip_angle)
    ahead = np.array([across[1], -across[0], 0.0]) / (math.hypot(*across[:2]) or 1.0)
    coxa = float(ahead @ (shoulder - hip.point))
    away = np.subtract(hip.point, middle_of_hips)
    sprawls = abs(hip.axis[2]) > 0.7 and (index == 2 or abs(coxa) > 0.15 * femur)
    if sprawls:
        outward = ahead * math.copysign(1.0, coxa if abs(coxa) > 0.1 * femur else ahead @ away)
        natural = shoulder + 0.9 * femur * outward - [0.0, 0.0, 0.8 * tibia]
    else:
        # Turn the hip until the thigh's axis is level, by the least turn that does it.
        span = max(hip.lower, easy[0] - math.pi), min(hip.upper, easy[0] + math.pi)
        hip_angle = min(
            [easy[0], *np.linspace(*span, 361).tolist()],
            key=lambda turn: abs(shoulder_at(turn)[1][2]) + 0.02 * abs(turn - easy[0]),
        )
        shoulder, across = shoulder_at(hip_angle)
        side = across if abs(np.dot(thigh.axis, knee.axis)) > 0.7 else np.cross(across, (0, 0, 1))
        outward = np.array([*side[:2], 0.0]) / (math.hypot(*side[:2]) or 1.0)
        half_track = float(outward @ (shoulder - middle_of_hips))
        outward *= math.copysign(1.0, half_track)
        length = femur + tibia
        wider = min(max(MAMMAL_HALF_TRACK * length - abs(half_track), 0.0), 0.2 * length)
        natural = shoulder + wider * outward - [0.0, 0.0, MAMMAL_HEIGHT * length]
    return Build(
        sprawls,
        index,
        hip_angle,
        tuple(shoulder.tolist()),
        tuple(outward[:2].tolist()),
        femur,
        tibia,
        tuple(natural.tolist()),
    )


def resting_angles(chain: LegChain, build: Build) -> list[float]:
    """The posture at the natural foot position that is clear of the limits.

    Where the limits allow both, a sprawling knee points up. A mammal's bends as it does at zero,
    and points back if it is straight there.
    """
    limits = [(hinge.lower, hinge.upper) for hinge in chain.hinges]
    choices = [[build.hip_angle], *([_easy_angle(hinge)] for hinge in chain.hinges[1:])]
    for index in build.knee - 1, build.knee:
        hinge = chain.hinges[index]
        span = min(hinge.upper - hinge.lower, math.tau)
        choices[index] = [_easy_angle(hinge) + side * span / 4 for side in (-1, 1)]
    knee_point = tuple(_nearest_on(chain.hinges[build.knee], chain.foot))
    drawn_bend = _bend(chain, build.knee, [_easy_angle(hinge) for hinge in chain.hinges])

    def cost(solution: tuple[list[float], float]) -> float:
        angles, miss = solution
        knee = np.array(chain.carry(knee_point, angles[: build.knee]))
        bulge = knee - np.add(build.shoulder, chain.forward(angles)) / 2
        room = min(min(q - low, high - q) for q, (low, high) in zip(angles, limits, strict=True))
        if build.sprawls:
            liking = 2 * np.sign(bulge[:2] @ build.outward + bulge[2])
        elif abs(math.sin(drawn_bend)) > 0.3:
            liking = np.sign(drawn_bend * _bend(chain, build.knee, angles))
        else:
            liking = -np.sign(bulge[0] + 0.1 * bulge[1])
        swivel = abs(math.remainder(angles[0] - build.hip_angle, math.tau))
        return float(5 * miss / build.length - min(room, 0.5) - 0.1 * liking + 0.2 * swivel)

    starts = itertools.product(*choices)
    best = min((descend(chain, build.natural_foot, start, limits) for start in starts), key=cost)[0]
    return [_nearest_turn(hinge, q) for hinge, q in zip(chain.hinges, best, strict=True)]


def working_limits(
    chain: LegChain, build: Build, rest: Sequence[float]
) -> list[tuple[float, float]]:
    """The URDF's limits, cut to less than a turn about `rest`, and to the knee's own side."""
    limits = [
        (max(hinge.lower, angle - 3.1), min(hinge.upper, angle + 3.1))
        for hinge, angle in zip(chain.hinges, rest, strict=True)
    ]
    knee, angle = build.knee, rest[build.knee]
    bend = _bend(chain, knee, rest)
    straight, folded = angle - bend, angle - bend + math.copysign(math.pi, bend)
    lower, upper = sorted((straight, folded))
    limits[knee] = (
        min(angle, max(limits[knee][0], lower + STRAIGHTEST_KNEE)),
        max(angle, min(limits[knee][1], upper - STRAIGHTEST_KNEE)),
    )
    return limits


def _knee_of(chain: LegChain) -> int:
    """The third hinge, unless that one is so near the second that it is a part of the hip."""
    hinges = chain.hinges
    for index in range(2, len(hinges) - 1):
        before, here, after = hinges[index - 1 : index + 2]
        point = _nearest_on(here, after.point)
        femur = math.dist(point, _nearest_on(before, point))
        if abs(np.dot(before.axis, here.axis)) > 0.7 and femur > 0.2 * math.dist(
            point, after.point
        ):
            return index
    return len(hinges) - 1


def _foot_beyond(chain: LegChain, knee: int, angles: Sequence[float]) -> Point:
    """The foot, with only the hinges after the knee turned."""
    return chain.forward([0.0] * (knee + 1) + list(angles[knee + 1 :]))


def _bend(chain: LegChain, index: int, angles: Sequence[float]) -> float:
    """The knee's signed angle from straight."""
    thigh, knee = chain.hinges[index - 1 : index + 1]
    foot = _foot_beyond(chain, index, angles)
    knee_point = _nearest_on(knee, foot)
    femur = knee_point - _nearest_on(thigh, knee_point)
    tibia = knee.turn(foot, angles[index]) - knee_point
    return math.atan2(np.cross(femur, tibia) @ knee.axis, femur @ tibia)


def _easy_angle(hinge: Hinge) -> float:
    """The middle of the range. For a joint that turns nearly right round, zero says more."""
    is_wide = hinge.upper - hinge.lower > 5.5
    return hinge.clamp(0.0) if is_wide else (hinge.lower + hinge.upper) / 2


def _nearest_turn(hinge: Hinge, angle: float) -> float:
    """The same direction, without winding up a joint that has room for more than a turn."""
    if hinge.upper - hinge.lower <= math.tau:
        return angle
    middle = (hinge.lower + hinge.upper) / 2 if math.isfinite(hinge.lower) else 0.0
    return middle + math.remainder(angle - middle, math.tau)


def _nearest_on(hinge: Hinge, point: Array | Point) -> Array:
    axis = np.array(hinge.axis)
    return hinge.point + axis * (axis @ np.subtract(point, hinge.point))
