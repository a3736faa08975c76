"""Makes the tip follow a reference, and tells when that has ended, well or badly."""

import math

import numpy as np

from mobile_manipulator.kinematics import Configuration
from mobile_manipulator.model import RoverModel
from mobile_manipulator.postures import Postures
from mobile_manipulator.references import Jog, Line
from mobile_manipulator.whole_body import GAIN, WholeBody
from motion_core.rotations import Array
from motion_core.time_laws import Move, plan_move

ARRIVED = 0.001  # m
SETTLED = 0.02  # of each speed limit
SETTLING_TIME = 8.0  # s that the posture gets after the tip has arrived
LEASH = 0.06  # m; the reference slows from half of this ahead of the tip, and waits at this
PATIENCE = 8.0  # s for which the reference waits, before the tip counts as stuck


class Follower:
    """It begins by holding the tip's present motion. `go_to` and `jog` may follow at any time.

    An arm that leans backwards can only come down in front by first going up, which no local law
    finds. So on its way to a goal, such an arm first makes a joint move to its best posture.
    """

    def __init__(
        self, model: RoverModel, postures: Postures, body: WholeBody, q: Configuration
    ) -> None:
        self._kinematics, self._settings = model.kinematics, model.settings
        self._postures, self._body = postures, body
        self.reference: Line | Jog = self._line_from_tip(q, model.kinematics.tip(q))
        self.has_ended = False
        self.detour: Move | None = None
        self._detour_time = self._waited = self._settled_for = 0.0

    @property
    def is_stuck(self) -> bool:
        return self._waited > PATIENCE

    def go_to(self, goal: Array) -> None:
        self.reference = Line(
            self.reference.position, self.reference.velocity, goal, self._settings
        )

    def jog(self, velocity: Array) -> None:
        if not isinstance(old := self.reference, Jog):
            heights = self._postures.lowest, self._postures.highest
            old = self.reference = Jog(old.position, old.velocity, heights, self._settings)
            self.detour = None
        old.wanted = velocity

    def rates(self, q: Configuration, dt: float) -> Array:
        """The commands u for this tick."""
        reference = self.reference
        if isinstance(reference, Line) and (self.detour or self._kinematics.leans_backwards(q)):
            self.reference = self._line_from_tip(q, reference.goal)
            return self._detour_rates(reference.goal[2], dt)
        miss = math.dist(reference.position.tolist(), self._kinematics.tip(q).tolist())
        pace = min(max(2 * (1 - miss / LEASH), 0.0), 1.0)
        rates = self._body.rates_for_tip(q, reference.position, pace * reference.velocity, dt)
        if pace > 0:
            reference.advance(pace * dt)

        is_there = reference.has_ended and miss < ARRIVED
        is_late = pace < 0.2 or (reference.has_ended and not is_there)
        self._waited = self._waited + dt if is_late else 0.0
        self._settled_for = self._settled_for + dt if is_there else 0.0
        if isinstance(reference, Jog):
            self.has_ended = reference.has_ended or (pace < 1 and not reference.wanted.any())
        elif is_there:
            is_calm = bool(np.all(np.abs(rates) < SETTLED * self._body.limits.speed))
            self.has_ended = is_calm or self._settled_for > SETTLING_TIME
        return rates

    def _line_from_tip(self, q: Configuration, goal: Array) -> Line:
        velocity = self._kinematics.command_matrix(q) @ self._body.rates
        return Line(self._kinematics.tip(q), velocity, goal, self._settings)

    def _detour_rates(self, height: float, dt: float) -> Array:
        """At half of the limits, so that the feedback has room to work."""
        arm, speed = self._body.arm, self._body.limits.speed[2:]
        if self.detour is None:
            acceleration = self._settings.joint_acceleration
            self.detour = plan_move(arm, self._postures.best(height), acceleration / 2, speed / 2)
            self._detour_time = 0.0
        move, time = self.detour, self._detour_time
        self._detour_time += dt
        if time >= move.duration:
            self.detour = None
        rates = np.array(move.velocity(time)) + GAIN * (np.array(move.position(time)) - arm)
        return np.concatenate([(0.0, 0.0), rates.clip(-speed, speed)])
