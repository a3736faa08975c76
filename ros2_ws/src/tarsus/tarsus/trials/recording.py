"""A trial's course over time, kept compactly for its plot."""

import math
from array import array

import numpy as np

from motion_core.rotations import Array
from tarsus.trials.trial import Trial


class Recording:
    """Records every control step from now on. Each property has a row for each step."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self._body, self._torques, self._feet = array("f"), array("f"), array("b")
        self._tips = array("f")
        self._record()
        trial.watchers.append(self._record)

    @property
    def times(self) -> Array:
        return self._rows(self._body)[:, 0]

    @property
    def poses(self) -> Array:
        """x and y in the world's frame, and the heading."""
        return self._rows(self._body)[:, 1:4]

    @property
    def tilts(self) -> Array:
        return self._rows(self._body)[:, 4]

    @property
    def margins(self) -> Array:
        """NaN while the robot is not meant to be on its feet."""
        return self._rows(self._body)[:, 5]

    @property
    def torques(self) -> Array:
        return self._rows(self._torques)

    @property
    def on_ground(self) -> Array:
        return self._rows(self._feet)

    @property
    def tips(self) -> Array:
        """x, y and z in the world's frame. The rows are empty for a robot without an arm."""
        return self._rows(self._tips)

    def _rows(self, numbers: array) -> Array:
        steps = len(self._torques) // len(self.trial.robot.joint_names)
        return np.array(numbers).reshape(steps, len(numbers) // steps)

    def _record(self) -> None:
        measures = self.trial.measures
        truth = measures.latest
        margin = math.nan if measures.margin is None else measures.margin
        self._body.extend((measures.seconds, *truth.position[:2], truth.yaw, truth.tilt, margin))
        self._torques.extend(truth.joint_torques)
        self._feet.extend([foothold is not None for foothold in truth.footholds])
        if (tip := self.trial.tool_position()) is not None:
            self._tips.extend(tip)
