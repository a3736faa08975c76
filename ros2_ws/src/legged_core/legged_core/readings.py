"""What a robot's sensors say at one instant."""

from collections.abc import Sequence
from dataclasses import dataclass

from motion_core.rotations import Quaternion
from motion_core.transform import Point


@dataclass(slots=True)
class Readings:
    """Each field is None when its sensor is absent, or has no news since the last step."""

    joint_positions: Sequence[float] | None = None  # in the order of `joint_names`
    orientation: Quaternion | None = None  # the IMU's world_from_body, (w, x, y, z)
    angular_velocity: Point | None = None  # the IMU's, in the body's axes
    contacts: Sequence[bool] | None = None  # the foot switches, in the order of `legs`
