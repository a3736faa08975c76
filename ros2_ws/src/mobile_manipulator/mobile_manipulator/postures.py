"""The arm's best posture for each height of the tip. The base can take care of all the rest."""

import numpy as np

from mobile_manipulator.model import RoverModel
from motion_core.errors import InputError
from motion_core.rotations import Array

HEIGHTS, DISTANCES = 81, 400  # the grid that is searched
LEAST_SCORE = 0.2  # a height whose best posture scores under this share of the best is not offered


class Postures:
    """The best posture has the elbow up, the arm straight ahead, and the greatest score

        |Δ·sin θ3| · Π √((θ − lower)·(upper − θ)).

    The first factor is the arm's manipulability, which is zero at each of its singularities. The
    others are zero at the limits of the shoulder and the elbow. `lowest` and `highest` bound the
    heights that leave the arm some room from both.
    """

    def __init__(self, model: RoverModel) -> None:
        kinematics = model.kinematics
        l2, l3, length = kinematics.upper_arm, kinematics.forearm, kinematics.arm_length
        up, out = np.meshgrid(
            np.linspace(-length, length, HEIGHTS), np.linspace(0, length, DISTANCES), indexing="ij"
        )
        elbow = -np.arccos(np.clip((out**2 + up**2 - l2**2 - l3**2) / (2 * l2 * l3), -1, 1))
        shoulder = np.arctan2(up, out) - np.arctan2(l3 * np.sin(elbow), l2 + l3 * np.cos(elbow))
        score = out * -np.sin(elbow)
        for angle, joint in zip((shoulder, elbow), model.arm[1:], strict=True):
            score *= np.sqrt(np.maximum((angle - joint.lower) * (joint.upper - angle), 0.0))

        rows = np.flatnonzero(score.max(axis=1) > LEAST_SCORE * score.max())
        best = rows, score.argmax(axis=1)[rows]
        self._heights = kinematics.shoulder_height + up[best]
        self._shoulder, self._elbow = shoulder[best], elbow[best]
        if not np.any(self._heights > model.settings.lowest_tip):
            raise InputError(
                f"the arm of {model.name} has no elbow-up posture above lowest_tip "
                f"({model.settings.lowest_tip:g} m); lower that, or widen the joints' limits"
            )
        # Whole millimetres, so that a height which a message offers is accepted.
        self.lowest = round(max(float(self._heights[0]), model.settings.lowest_tip), 3)
        self.highest = round(float(self._heights[-1]), 3)

    def best(self, height: float) -> Array:
        """θ1, θ2 and θ3."""
        shoulder = np.interp(height, self._heights, self._shoulder)
        return np.array([0.0, shoulder, np.interp(height, self._heights, self._elbow)])
