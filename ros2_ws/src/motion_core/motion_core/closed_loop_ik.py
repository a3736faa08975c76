"""Closed-loop inverse kinematics: q̇ = J#·(ẋ + K·e) + (I − J#·J)·q̇₀.

J is any task's Jacobian: one chain's, a few of its rows, or several chains' stacked. e is the
task's error, ẋ its wanted velocity, and q̇₀ what the spare degrees of freedom should do.

    ik = ClosedLoopIK(JointLimits.of(tree.joints[name] for name in chain.joint_names))
    pose, jacobian = chain.pose_and_jacobian(angles)
    angles = ik.step(angles, jacobian[:3], target - pose.position, dt).positions
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from motion_core.errors import InputError
from motion_core.rotations import Array, quaternion_from_matrix
from motion_core.transform import Transform

Task = Callable[[Array], tuple[Array, Array]]  # joint positions ↦ (error, Jacobian)

LONGEST_ITERATION = 0.4  # rad that `solve` moves a joint at once, so it keeps to its branch


class LimitedJoint(Protocol):
    @property
    def lower(self) -> float: ...
    @property
    def upper(self) -> float: ...
    @property
    def velocity(self) -> float: ...


class JointLimits:
    """Positions may be unbounded. With `braking`, in rad/s², a joint slows before its limit."""

    def __init__(
        self, lower: ArrayLike, upper: ArrayLike, speed: ArrayLike, braking: ArrayLike = math.inf
    ) -> None:
        self.lower, self.upper, self.speed, self.braking = (
            np.array(values, dtype=float)
            for values in np.broadcast_arrays(lower, upper, speed, braking)
        )
        if not np.all(self.lower <= self.upper):
            raise InputError("a joint's lower limit lies above its upper limit; swap them")
        if not (np.all(self.speed > 0) and np.all(self.braking > 0)):
            raise InputError("each joint's limits of speed and braking must be greater than zero")

    @staticmethod
    def of(joints: Iterable[LimitedJoint], speed_share: float = 1.0) -> JointLimits:
        """The limits of URDF joints, with a share of their top speed."""
        lower, upper, speed = np.array([(j.lower, j.upper, j.velocity) for j in joints]).T
        return JointLimits(lower, upper, speed * speed_share)

    def rates_within(self, positions: Array, dt: float) -> tuple[Array, Array]:
        """The least and the greatest rates that pass no position limit. They include zero."""
        room = np.maximum([positions - self.lower, self.upper - positions], 0.0)
        with np.errstate(invalid="ignore"):  # fmin drops the NaN of ∞·0
            rates = np.fmin(room / dt, np.sqrt(2 * self.braking * room))
        return -rates[0], rates[1]


@dataclass(frozen=True, eq=False)
class IKStep:
    rates: Array
    positions: Array  # after dt
    scale: float  # below 1 when the speed limits slowed the whole task
    at_limit: tuple[int, ...]  # the joints that a position limit held back


class ClosedLoopIK:
    """`gain` is K, in 1/s.

    J# inverts each singular value σ of J as σ / max(σ, damping)². That is the exact pseudoinverse
    away from singularities, and fades to zero in a direction that is being lost. `damping` has the
    units of J, so a twentieth of a limb's length suits a task in metres.
    """

    def __init__(self, limits: JointLimits, gain: float = 20.0, damping: float = 0.01) -> None:
        self.limits = limits
        if not (0 <= gain < math.inf and 0 < damping < math.inf):
            raise InputError("the IK needs a gain of zero or more, and a damping above zero")
        self._gain = gain
        self._damping = damping

    def step(
        self,
        positions: ArrayLike,
        jacobian: Array,
        error: ArrayLike,
        dt: float,
        velocity: ArrayLike = 0.0,
        preferred_rates: ArrayLike = 0.0,
    ) -> IKStep:
        """One tick of the control law. `velocity` is ẋ, and `preferred_rates` is q̇₀.

        A task that is too fast is slowed whole, so its direction stays, and q̇₀ gets only the speed
        that is left. A joint stops at its position limit, and the others make up for it.
        """
        if not 0 < dt < math.inf:
            raise InputError(f"the time step must be finite and greater than zero, not {dt:g}")
        positions = np.asarray(positions, dtype=float)
        # Past K·dt = 1, Euler's method would overshoot.
        wanted = np.asarray(velocity) + min(self._gain, 1 / dt) * np.asarray(error, dtype=float)
        preferred = np.zeros(len(positions)) + np.asarray(preferred_rates)
        _require_finite(positions, jacobian, wanted, preferred)
        bounds = self.limits.rates_within(positions, dt)
        rates, scale, held = self._rates(
            jacobian, wanted, preferred, bounds, self.limits.speed, self._damping
        )
        # Rounding must not carry a joint past its limit, nor may one that is beyond it jump back.
        lower = np.minimum(self.limits.lower, positions)
        upper = np.maximum(self.limits.upper, positions)
        return IKStep(rates, (positions + rates * dt).clip(lower, upper), scale, held)

    def solve(
        self, task: Task, start: ArrayLike, tolerance: float = 1e-9, iterations: int = 100
    ) -> tuple[Array, bool]:
        """Iterate from `start` to the nearby solution, and say whether the error vanished.

        Out of reach, it returns the closest positions that it found, within the position limits.
        The damping shrinks while J predicts the error well, and else grows (Levenberg-Marquardt).
        """
        lower, upper = self.limits.lower, self.limits.upper
        positions = np.clip(np.asarray(start, dtype=float), lower, upper)
        error, jacobian = task(positions)
        _require_finite(positions, jacobian, error)
        longest = np.full_like(positions, LONGEST_ITERATION)
        damping, gained = self._damping, 0.0
        for _ in range(iterations):
            miss = math.hypot(*error)
            if miss <= tolerance:
                break
            bounds = lower - positions, upper - positions
            change, _, _ = self._rates(jacobian, error, 0 * longest, bounds, longest, damping)
            promised = miss - math.hypot(*(error - jacobian @ change))
            stalled = promised < 1e-7 * miss
            # A straight limb has no slope towards a target on its own line, until it is bent.
            for attempt in _bends(jacobian) if stalled else [change]:
                trial = np.clip(positions + attempt, lower, upper)
                trial_error, trial_jacobian = task(trial)
                gained = miss - math.hypot(*trial_error)
                if gained > (1e-7 * miss if stalled else 0):
                    positions, error, jacobian = trial, trial_error, trial_jacobian
                    break
            else:
                if stalled:
                    break
            if stalled:
                damping = self._damping
            else:
                damping *= 0.5 if gained > promised / 2 else 3.0
        return positions, math.hypot(*error) <= tolerance

    def _rates(
        self,
        jacobian: Array,
        wanted: Array,
        preferred: Array,
        bounds: tuple[Array, Array],
        speed: Array,
        damping: float,
    ) -> tuple[Array, float, tuple[int, ...]]:
        """Solve, hold the joint that breaks its bounds most, and solve again with the others."""
        free = np.ones(len(preferred))
        held_rates = np.zeros(len(preferred))
        held: list[int] = []
        scale = 1.0
        while True:
            inverse = free[:, None] * damped_pseudoinverse(jacobian * free, damping)
            rates = held_rates + inverse @ (scale * wanted - jacobian @ held_rates)
            slowing = 1 / max(1.0, float((np.abs(rates) / speed).max()))
            rates, held_rates, scale = rates * slowing, held_rates * slowing, scale * slowing
            if preferred.any():
                spare = free * preferred
                spare -= inverse @ (jacobian @ spare)
                rates += spare * share_that_fits(rates, spare, speed)
            allowed = rates.clip(*bounds)
            excess = np.abs(rates - allowed) / speed
            worst = int(excess.argmax())
            if excess[worst] == 0:
                return rates, scale, tuple(sorted(held))
            held.append(worst)
            free[worst], held_rates[worst] = 0.0, allowed[worst]


def damped_pseudoinverse(matrix: Array, damping: float) -> Array:
    """V·diag(σ / max(σ, damping)²)·Uᵀ, whose norm never exceeds 1 / damping."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return (right.T * (values / np.maximum(values, damping) ** 2)) @ left.T


def share_that_fits(rates: Array, extra: Array, speed: Array) -> float:
    """The greatest s in [0, 1] with |rates + s·extra| ≤ speed."""
    share = 1.0  # a scalar loop, which for a few joints is several times as fast as NumPy
    for rate, more, limit in zip(rates.tolist(), extra.tolist(), speed.tolist(), strict=True):
        room = max(limit - rate if more > 0 else limit + rate, 0.0)
        if share * abs(more) > room:
            share = room / abs(more)
    return share


def pose_error(target: Transform, pose: Transform) -> Array:
    """The shift and the rotation vector from `pose` to `target`, to go with a 6×n Jacobian."""
    w, *axis = quaternion_from_matrix(target.rotation @ pose.rotation.T)
    sine = math.hypot(*axis)
    turn = np.multiply(axis, 2 * math.atan2(sine, w) / sine if sine else 0.0)
    return np.concatenate([target.position - pose.position, turn])


def _bends(jacobian: Array) -> list[Array]:
    """Small steps both ways along the joint motions that J all but ignores."""
    _, values, directions = np.linalg.svd(jacobian)
    ignored = directions[np.count_nonzero(values > 1e-4 * values[0]) :]
    return [size * way for size in (0.1, -0.1, 0.002, -0.002) for way in ignored]


def _require_finite(*arrays: Array) -> None:
    if not np.isfinite(np.concatenate(arrays, axis=None)).all():
        raise InputError("the IK was given a value that is not finite; give ordinary numbers")
