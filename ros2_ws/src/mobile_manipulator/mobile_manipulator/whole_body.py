"""The control law, u = H#·(ṗ_d + K·(p_d − p)) + (I − H#·H)·u₀, and the limits on its commands."""

import math
from collections.abc import Sequence

import numpy as np

from mobile_manipulator.kinematics import Configuration
from mobile_manipulator.model import RoverModel
from mobile_manipulator.postures import Postures
from motion_core.closed_loop_ik import ClosedLoopIK, JointLimits, share_that_fits
from motion_core.rotations import Array

GAIN = 4.0  # K, in 1/s
DAMPING = 0.12  # as a share of the arm's length
POSTURE_GAIN = 1.5  # 1/s
POSTURE_SPEED = 0.8  # rad/s; the most that u₀ asks of a joint
SPEED_SHARE = 0.6  # of a motor's no-load speed, which leaves it torque
LIMIT_MARGIN = 0.03  # rad that commands keep from a joint's end stop


class WholeBody:
    """Holds the commands: `rates` is u, and `arm` the joints' targets, which integrate it.

    u₀ pulls the arm to its best posture. In the null space of H, that turns the base to face the
    tip, and drives it to the best distance.
    """

    def __init__(self, model: RoverModel, postures: Postures, arm: Sequence[float]) -> None:
        self.rates = np.zeros(5)
        self._kinematics = model.kinematics
        self._postures = postures
        settings, joints = model.settings, JointLimits.of((*model.wheels, *model.arm), SPEED_SHARE)
        self._acceleration = np.repeat(
            [settings.wheel_acceleration, settings.joint_acceleration], [2, 3]
        )
        self._end_stops = joints.lower[2:], joints.upper[2:]
        margin = np.minimum(LIMIT_MARGIN, (joints.upper - joints.lower) / 4)
        self.limits = JointLimits(
            joints.lower + margin,
            joints.upper - margin,
            joints.speed * np.repeat([model.wheel_radius, 1.0], [2, 3]),
            braking=self._acceleration / 2,
        )
        self._ik = ClosedLoopIK(self.limits, GAIN, DAMPING * model.kinematics.arm_length)
        self.start_from(arm)

    def start_from(self, arm: Sequence[float]) -> None:
        self.arm: Array = np.clip(arm, *self._end_stops)

    def rates_for_tip(self, q: Configuration, position: Array, velocity: Array, dt: float) -> Array:
        """The u that makes the tip follow p_d and ṗ_d, from the measured configuration `q`."""
        pull = POSTURE_GAIN * (self._postures.best(position[2]) - q[3:])
        pull /= max(1.0, math.hypot(*pull) / POSTURE_SPEED)
        return self._ik.step(
            self._positions(),
            self._kinematics.command_matrix(q),
            position - self._kinematics.tip(q),
            dt,
            velocity,
            preferred_rates=[0.0, 0.0, *pull],
        ).rates

    def accelerate_to(self, rates: Array, dt: float) -> None:
        """Change all rates in proportion, as fast as the most strained one may."""
        change = rates - self.rates
        share = share_that_fits(np.zeros(5), change, self._acceleration * dt)
        rates = rates if share == 1 else self.rates + share * change
        self.rates = rates.clip(*self.limits.rates_within(self._positions(), dt))
        self.arm = self.arm + self.rates[2:] * dt

    def freeze(self) -> None:
        self.rates = np.zeros(5)

    def _positions(self) -> Array:
        """A wheel has no position limits, so any position will do for it."""
        return np.concatenate([(0.0, 0.0), self.arm])
