"""Where the tip of a 3R arm on a differential drive is, and how five commands move it.

The configuration is q = (x, y, θ0, θ1, θ2, θ3). The middle of the axle is at (x, y) and heads along
θ0. The column stands on it and turns by θ1. The shoulder θ2 is measured up from the horizontal,
and the elbow θ3 up from the upper arm. The commands are u = (v_R, v_L, θ̇1, θ̇2, θ̇3), where v_R and
v_L are the wheels' speeds along the ground.
"""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np

from motion_core.rotations import Array

NEAR = 0.12  # a sine, a cosine or a share of the arm's length below this is near a singularity


class Configuration(NamedTuple):
    x: float
    y: float
    heading: float
    column: float
    shoulder: float
    elbow: float


class Singularity(Enum):
    """The three ways in which H loses rank. Each value describes one to the user."""

    SHOULDER = "the tip is over the column and the arm in line with the base, so it cannot go aside"
    ELBOW = "the arm is straight and across the base, so the tip cannot go along it"
    OVERHEAD = "the arm is straight and upright, so the tip cannot go up or down"


@dataclass(frozen=True)
class Kinematics:
    track: float  # b, between the wheels
    shoulder_height: float  # a + ℓ1, above the floor
    upper_arm: float  # ℓ2
    forearm: float  # ℓ3

    @property
    def arm_length(self) -> float:
        return self.upper_arm + self.forearm

    def tip(self, q: Configuration) -> Array:
        """p = (x + Δ·cos(θ0 + θ1), y + Δ·sin(θ0 + θ1), a + ℓ1 + ℓ2·sin θ2 + ℓ3·sin(θ2 + θ3))."""
        out, up = self._from_shoulder(q)
        bearing = q.heading + q.column
        x, y = q.x + out * math.cos(bearing), q.y + out * math.sin(bearing)
        return np.array([x, y, self.shoulder_height + up])

    def command_matrix(self, q: Configuration) -> Array:
        """H, 3×5, with ṗ = H·u while the wheels roll without slipping.

        The base goes forward at (v_R + v_L)/2, and turns at (v_R − v_L)/b, which swings the tip
        just as the column does.
        """
        out, up = self._from_shoulder(q)
        forearm_out = self.forearm * math.cos(q.shoulder + q.elbow)
        forearm_up = self.forearm * math.sin(q.shoulder + q.elbow)
        c0, s0 = math.cos(q.heading), math.sin(q.heading)
        c01, s01 = math.cos(q.heading + q.column), math.sin(q.heading + q.column)
        swing = out / self.track
        columns = [
            (c0 / 2 - swing * s01, s0 / 2 + swing * c01, 0.0),
            (c0 / 2 + swing * s01, s0 / 2 - swing * c01, 0.0),
            (-out * s01, out * c01, 0.0),
            (-up * c01, -up * s01, out),
            (-forearm_up * c01, -forearm_up * s01, forearm_out),
        ]
        return np.array(columns).T

    def singularities_near(self, q: Configuration) -> list[Singularity]:
        """H is singular if Δ = sin θ1 = 0, or cos θ1 = sin θ3 = 0, or Δ = sin θ3 = 0."""
        over_column = abs(self._from_shoulder(q)[0]) < NEAR * self.arm_length
        straight = abs(math.sin(q.elbow)) < NEAR
        near = {
            Singularity.SHOULDER: over_column and abs(math.sin(q.column)) < NEAR,
            Singularity.ELBOW: straight and abs(math.cos(q.column)) < NEAR,
            Singularity.OVERHEAD: over_column and straight,
        }
        return [kind for kind, is_near in near.items() if is_near]

    def leans_backwards(self, q: Configuration) -> bool:
        """Whether the tip is well past the column, on the far side of the shoulder singularity."""
        return self._from_shoulder(q)[0] < -NEAR * self.arm_length

    def wheel_speeds(self, forward: float, turn_rate: float) -> tuple[float, float]:
        """v_R and v_L."""
        return forward + turn_rate * self.track / 2, forward - turn_rate * self.track / 2

    def _from_shoulder(self, q: Configuration) -> tuple[float, float]:
        """Δ = ℓ2·cos θ2 + ℓ3·cos(θ2 + θ3), and the tip's height above the shoulder."""
        forearm_angle = q.shoulder + q.elbow
        return (
            self.upper_arm * math.cos(q.shoulder) + self.forearm * math.cos(forearm_angle),
            self.upper_arm * math.sin(q.shoulder) + self.forearm * math.sin(forearm_angle),
        )
