"""Inverse kinematics for any leg, by damped least squares.

It runs for every leg at every tick, so it is scalar: NumPy's call overhead would be most of it.
"""

from collections.abc import Sequence
from math import dist

from legged_core.legs.chain import LegChain
from motion_core.transform import Point

TOLERANCE = 1e-7  # metres
LONGEST_TURN = 0.4  # radians in one iteration

Limits = Sequence[tuple[float, float]]


def descend(
    chain: LegChain, target: Point, start: Sequence[float], limits: Limits, iterations: int = 40
) -> tuple[list[float], float]:
    """The angles that bring the foot nearest to `target` from `start`, and the distance left.

    Each step is Δq = Jᵀ(J·Jᵀ + λ·I)⁻¹·e, with λ = k·|e|² so that it fades as the foot arrives.
    A step that makes things worse is not taken, and k grows. A joint that pushes against its
    limit is left out of J.
    """
    angles = _clamped(start, limits)
    foot, columns = chain.foot_and_columns(angles)
    miss, caution = dist(foot, target), 0.25
    for _ in range(iterations):
        if miss < TOLERANCE:
            break
        error = target[0] - foot[0], target[1] - foot[1], target[2] - foot[2]
        damping = caution * miss * miss + 1e-16
        step = _step(columns, error, damping)
        blocked = [
            (q <= lower and turn < 0) or (q >= upper and turn > 0)
            for q, turn, (lower, upper) in zip(angles, step, limits, strict=True)
        ]
        if any(blocked):
            free = [(0.0, 0.0, 0.0) if b else c for b, c in zip(blocked, columns, strict=True)]
            step = _step(free, error, damping)
        longest = max(map(abs, step))
        if longest < 1e-4 and miss > 1e-4:
            break
        share = LONGEST_TURN / max(longest, LONGEST_TURN)
        tried = _clamped([q + share * turn for q, turn in zip(angles, step, strict=True)], limits)
        result = chain.foot_and_columns(tried)
        if (left := dist(result[0], target)) < miss:
            angles, (foot, columns), miss = tried, result, left
        else:
            caution *= 4
    return angles, miss


def _clamped(angles: Sequence[float], limits: Limits) -> list[float]:
    pairs = zip(angles, limits, strict=True)
    return [lower if q < lower else upper if q > upper else q for q, (lower, upper) in pairs]


def _step(columns: Sequence[Point], error: Point, damping: float) -> list[float]:
    """J·Jᵀ + λ·I is symmetric and 3 × 3, so its cofactors invert it."""
    xx = yy = zz = damping
    xy = xz = yz = 0.0
    for x, y, z in columns:
        xx, yy, zz = xx + x * x, yy + y * y, zz + z * z
        xy, xz, yz = xy + x * y, xz + x * z, yz + y * z
    a, b, c = yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy
    d, e, f = xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy
    scale = 1 / ((xx * a + xy * b + xz * c) or 1.0)
    ex, ey, ez = error[0] * scale, error[1] * scale, error[2] * scale
    u, v, w = a * ex + b * ey + c * ez, b * ex + d * ey + e * ez, c * ex + e * ey + f * ez
    return [x * u + y * v + z * w for x, y, z in columns]


class NumericSolver:
    """Always starts from the resting posture, so a foot position has one answer and a leg with
    a fourth joint cannot wander."""

    def __init__(self, chain: LegChain, rest: Sequence[float], limits: Limits) -> None:
        self._chain, self._rest, self._limits = chain, rest, limits

    def __call__(self, x: float, y: float, z: float) -> tuple[Sequence[float], bool]:
        angles, distance = descend(self._chain, (x, y, z), self._rest, self._limits)
        return angles, distance < 10 * TOLERANCE
