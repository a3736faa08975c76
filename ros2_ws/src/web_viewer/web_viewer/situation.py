"""What the topics have told of the robot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from motion_core.rotations import Array
from motion_core.transform import Transform
from web_viewer.abilities import Abilities

NO_CONTROLLER = "no controller"  # the status while nobody publishes one


@dataclass
class Situation:
    """`truth` is world_from_root, `odometry` is odom_from_root, and `tool` is in odom.

    An arm has neither truth nor odometry: its root, odom and the world are one frame.
    """

    status: str = NO_CONTROLLER
    abilities: Abilities = field(default_factory=Abilities)
    joints: dict[str, float] = field(default_factory=dict)
    contacts: Sequence[int] | None = None
    truth: Transform | None = None
    odometry: Transform | None = None
    tool: Transform | None = None
    scan: Array | None = None  # points in the root's frame
    height_map: Array | None = None  # points in odom

    @property
    def world_from_root(self) -> Transform:
        return self.truth or self.odometry or Transform()

    @property
    def world_from_odom(self) -> Transform:
        """Odometry's drift: the shift and the turn about z that put its robot on the true one.

        Both frames have z up. The turn is the one closest to the whole relative rotation, which
        also holds for a robot that has rolled onto its side.
        """
        if self.truth is None or self.odometry is None:
            return Transform()
        relative = self.truth.rotation @ self.odometry.rotation.T
        yaw = math.atan2(relative[1, 0] - relative[0, 1], relative[0, 0] + relative[1, 1])
        turn = Transform.from_rpy(np.zeros(3), (0.0, 0.0, yaw))
        return Transform(turn.rotation, self.truth.position - turn.apply(self.odometry.position))
