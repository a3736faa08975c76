"""ABB's confdata, which tells an arm's solutions apart, and the singularities between them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from abb_bridge.arm import Arm
from motion_core.rotations import Array

QUADRANT = math.pi / 2
QUADRANT_JOINTS = [0, 3, 5]  # those of cf1, cf4 and cf6
BOUNDARY = math.radians(1)  # this near to a quadrant's edge, real programs hold either neighbour
NEAR_WRIST = NEAR_ELBOW = math.radians(5)
NEAR_SHOULDER = 0.03  # metres
_ROUNDING = 1e-9  # so that an angle of −1e-16 counts as zero


class Confdata(NamedTuple):
    """The quadrants of joints 1, 4 and 6, and cfx.

    cfx adds 4 if the wrist centre is behind axis 1, 2 if it is behind the lower arm, and 1 if
    joint 5 is negative.
    """

    cf1: int
    cf4: int
    cf6: int
    cfx: int

    def __str__(self) -> str:
        return f"[{','.join(map(str, self))}]"


def confdata_of(arm: Arm, joints: Array) -> Confdata:
    return Confdata(*confdata_rows(arm, joints[None])[0].tolist())


def confdata_rows(arm: Arm, joints: Array) -> NDArray[np.int8]:
    """The confdata of each row of joint angles."""
    rows = np.empty((4, len(joints)), dtype=np.int8)
    for row, joint in enumerate(QUADRANT_JOINTS):
        rows[row] = np.floor(joints[:, joint] / QUADRANT + _ROUNDING)
    behind_axis = arm.wrist_ahead(joints) < -_ROUNDING
    behind_arm = joints[:, 2] < arm.stretched - _ROUNDING
    rows[3] = 4 * behind_axis + 2 * behind_arm + (joints[:, 4] < -_ROUNDING)
    return rows.T


def has_confdata(arm: Arm, joints: Array, confdata: Confdata) -> bool:
    """Whether a program may name this solution so. On a boundary, both sides count."""
    middles = (np.array(confdata[:3]) + 0.5) * QUADRANT
    if (abs(joints[QUADRANT_JOINTS] - middles) > QUADRANT / 2 + BOUNDARY).any():
        return False
    # Each is negative where its bit of cfx is set, and within ±1 on the boundary.
    sides = {
        4: arm.wrist_ahead(joints) / 0.001,
        2: (joints[2] - arm.stretched) / BOUNDARY,
        1: joints[4] / BOUNDARY,
    }
    return 0 <= confdata.cfx <= 7 and all(
        side < 1 if confdata.cfx & bit else side > -1 for bit, side in sides.items()
    )


def near_singularity(arm: Arm, joints: Array) -> str | None:
    """Describes a singularity that these joint angles, or any row of them, come close to."""
    wrist = abs(joints[..., 4]).min()
    if wrist < NEAR_WRIST:
        return f"the wrist singularity (joint 5 is {math.degrees(wrist):.1f}° from zero)"
    shoulder = abs(arm.wrist_ahead(joints)).min()
    if shoulder < NEAR_SHOULDER:
        return f"the shoulder singularity (the wrist is {shoulder * 1000:.0f} mm from axis 1)"
    elbow = abs(joints[..., 2] - arm.stretched).min()
    if elbow < NEAR_ELBOW:
        return f"the elbow singularity (the arm is {math.degrees(elbow):.1f}° from stretched)"
    return None
