"""Inverse kinematics for any leg, by damped least squares."""

import math
from collections.abc import Sequence

import numpy as np

from legged_core.legs.chain import LegChain
from motion_core.transform import Point

TOLERANCE = 1e-7  # metres
LONGEST_TURN = 0.3  # radians in one iteration


def descend(
    chain: LegChain,
    target: Point,
    start: Sequence[float],
    limits: Sequence[tuple[float, float]],
    iterations: int = 40,
) -> tuple[list[float], float]:
    """The angles that bring the foot nearest to `target` from `start`, and the distance left.

    Each step is Δq = Jᵀ(J·Jᵀ + λ·I)⁻¹·e, with λ = |e|² so that it fades as the foot arrives.
    A joint that pushes against its limit is left out of J.
    """
    lower, upper = np.array(limits).T
    angles = np.clip(start, lower, upper)
    for _ in range(iterations):
        error = np.subtract(target, chain.forward(angles.tolist()))
        squared = float(error @ error)
        if squared < TOLERANCE**2:
            break
        jacobian = chain.jacobian(angles.tolist())
        pull = error @ jacobian
        jacobian[:, ((angles <= lower) & (pull < 0)) | ((angles >= upper) & (pull > 0))] = 0.0
        damped = jacobian @ jacobian.T + (squared + 1e-14) * np.eye(3)
        step = np.linalg.solve(damped, error) @ jacobian
        longest = float(np.abs(step).max())
        if longest < 1e-6 and squared > 1e-10:
            break
        angles = np.clip(angles + step * LONGEST_TURN / max(longest, LONGEST_TURN), lower, upper)
    return angles.tolist(), math.dist(target, chain.forward(angles.tolist()))


class NumericSolver:
    """Always starts from the resting posture, so a foot position has one answer and a leg with
    a fourth joint cannot wander."""

    def __init__(
        self, chain: LegChain, rest: Sequence[float], limits: Sequence[tuple[float, float]]
    ) -> None:
        self._chain, self._rest, self._limits = chain, rest, limits

    def __call__(self, x: float, y: float, z: float) -> tuple[Sequence[float], bool]:
        angles, distance = descend(self._chain, (x, y, z), self._rest, self._limits)
        return angles, distance < 10 * TOLERANCE
