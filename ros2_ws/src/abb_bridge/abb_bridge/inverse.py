"""Closed-form inverse kinematics: every solution within the joint limits.

The wrist centre depends on joints 1 to 3 alone, which place it in up to four ways: facing it or
turned away, with the elbow on either side. The wrist then gives the orientation in two ways, and
a joint with more than a turn of travel repeats each of those.

At a singularity one joint is free: joint 1 when the wrist centre is on axis 1, and joint 4 when
joint 5 is zero. The free joint keeps its angle in `near`.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abb_bridge.arm import Arm
from abb_bridge.configuration import QUADRANT_JOINTS, Confdata, confdata_rows
from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.transform import Transform

Indices = NDArray[np.intp]

EXACT = 1e-10  # metres or radians: what rounding may put between a pose and a singularity or limit
# The same for a pose that came through float32 or a printed number. The wrist would otherwise
# spin half a turn to mend an error of a few micrometres.
PRACTICAL = 2e-5
_ZERO = (0.0,) * 6
_CHUNK = 2048  # poses at a time, so that the arrays stay in the processor's cache


@dataclass(frozen=True)
class Solutions:
    """A row for each solution, in the order of the poses. `pose` is the index of its pose."""

    pose: Indices
    joints: Array
    confdata: NDArray[np.int8]

    def __len__(self) -> int:
        return len(self.pose)

    def listed(self) -> list[tuple[Array, Confdata]]:
        return list(zip(self.joints, map(Confdata._make, self.confdata.tolist()), strict=True))


def solve(
    arm: Arm, pose: Transform, near: ArrayLike = _ZERO, tolerance: float = EXACT
) -> Solutions:
    """Every solution for one pose, the nearest to `near` first."""
    found = solve_batch(arm, pose.matrix[None], near, tolerance)
    order = np.argsort(np.linalg.norm(found.joints - np.asarray(near), axis=1), kind="stable")
    return Solutions(found.pose, found.joints[order], found.confdata[order])


def nearest(arm: Arm, pose: Transform, joints: ArrayLike) -> Array:
    """The solution nearest to `joints`. A pose without one is refused with the reason."""
    solutions = solve(arm, pose, joints, PRACTICAL)
    if not solutions:
        raise InputError(f"the pose is {why_unreachable(arm, pose)}")
    return solutions.joints[0]


def why_unreachable(arm: Arm, pose: Transform) -> str:
    x, y, z = (pose @ arm.tool_from_wrist).position
    distance = math.hypot(math.hypot(x, y) - arm.shoulder[0], z - arm.shoulder[1])
    excess = distance - arm.lower_arm - arm.upper_arm
    if excess > 0:
        return f"out of reach by {excess * 1000:.5g} mm; bring it nearer to the base"
    return "out of reach within the joint limits; move it, or turn the tool"


def solve_batch(
    arm: Arm, poses: ArrayLike, near: ArrayLike = _ZERO, tolerance: float = EXACT
) -> Solutions:
    """Every solution for each of N poses, given as an N×4×4 array."""
    matrices = np.asarray(poses, dtype=float)
    if matrices.shape[1:] != (4, 4) or not np.isfinite(matrices).all():
        raise InputError("poses must be finite, in an array of N×4×4")
    free = np.clip(np.asarray(near, dtype=float), arm.lower, arm.upper)
    turns = np.floor((arm.upper - arm.lower + 2 * tolerance) / math.tau).astype(int) + 1
    # Room for the most solutions that there can be. What is never written takes no memory.
    room = len(matrices) * 8 * turns[QUADRANT_JOINTS].prod()
    pose, joints = np.empty(room, np.intp), np.empty((room, 6))
    confdata, count = np.empty((room, 4), np.int8), 0
    for first in range(0, len(matrices), _CHUNK):
        # Row × column × pose. `@` would wake BLAS's threads, which is slow on a busy machine.
        tools = np.ascontiguousarray(matrices[first : first + _CHUNK, :3].transpose(1, 2, 0))
        wrists = np.einsum("ijn,jk->ikn", tools, arm.tool_from_wrist.matrix)
        indices, angles = _solve(arm, wrists, free, tolerance)
        found = Solutions(indices + first, angles, confdata_rows(arm, angles))
        for column, joint in enumerate(QUADRANT_JOINTS):
            if turns[joint] > 1:
                found = _every_turn(found, joint, column, arm.upper[joint], tolerance)
        rows = slice(count, count + len(found))
        count = rows.stop
        pose[rows], joints[rows], confdata[rows] = found.pose, found.joints, found.confdata
    return Solutions(pose[:count], joints[:count], confdata[:count])


def _solve(arm: Arm, wrists: Array, free: Array, tolerance: float) -> tuple[Indices, Array]:
    x, y = wrists[:2, 3]
    on_axis = np.hypot(x, y) < tolerance
    headings = np.where(on_axis, free[0], np.arctan2(y, x))
    pose, joints = _solve_facing(arm, wrists, headings, free[3], tolerance)
    for index in np.flatnonzero(on_axis):
        if index in pose:
            continue
        # The wrist's limits forbid the angle that joint 1 has. Take the nearest that they allow.
        angles = np.linspace(arm.lower[0], arm.upper[0], 360)
        copies = wrists[..., [index] * len(angles)]
        tried = _solve_facing(arm, copies, angles, free[3], tolerance)[1]
        if len(tried):
            found = tried[tried[:, 0] == tried[abs(tried[:, 0] - free[0]).argmin(), 0]]
            place = np.searchsorted(pose, index)
            pose = np.insert(pose, place, [index] * len(found))
            joints = np.insert(joints, place, found, axis=0)
    return pose, joints


def _solve_facing(
    arm: Arm, wrists: Array, headings: Array, free_q4: float, tolerance: float
) -> tuple[Indices, Array]:
    pose, q1, q2, q3 = _place_wrist(arm, wrists[:, 3], headings, tolerance)
    rotations = wrists[:, :3].take(pose, axis=2)
    posture, q4, q5, q6 = _orient_wrist(arm, rotations, q1, q2 + q3, free_q4, tolerance)
    joints = np.stack([q1[posture], q2[posture], q3[posture], q4, q5, q6])
    for row, lower, upper in zip(joints, arm.lower, arm.upper, strict=True):
        row.clip(lower, upper, out=row)
    return pose[posture], joints.T


def _place_wrist(
    arm: Arm, centres: Array, headings: Array, tolerance: float
) -> tuple[Indices, Array, Array, Array]:
    """Joints 1 to 3, from the triangle of lower arm l, upper arm u and shoulder-to-wrist d.

    The elbow's bend β has cos β = (d² − l² − u²) / 2lu, and the lower arm lies
    atan2(u·sin β, l + u·cos β) short of the direction of d. Arrays are pose × facing × elbow.
    """
    lower, upper = arm.lower_arm, arm.upper_arm
    x, y, z = centres.clip(-1e6, 1e6)[..., None, None]  # so that no square overflows
    radius = np.hypot(x, y)
    facing, elbow = np.array([[1.0], [-1.0]]), np.array([1.0, -1.0])
    ahead, above = facing * radius - arm.shoulder[0], z - arm.shoulder[1]
    cosine = (ahead**2 + above**2 - lower**2 - upper**2) / (2 * lower * upper)
    exists = abs(cosine) <= 1 + tolerance
    cosine = cosine.clip(-1, 1)
    sine = np.sqrt((1 - cosine) * (1 + cosine))
    q1 = headings[:, None, None] + (facing < 0) * math.pi
    q2 = np.arctan2(ahead, above) - elbow * np.arctan2(upper * sine, lower + upper * cosine)
    q3 = elbow * np.arctan2(sine, cosine) + arm.stretched
    # On axis 1 both facings are one, and with the arm stretched so are both elbows.
    valid = exists & ((facing > 0) | (radius >= tolerance)) & ((elbow > 0) | (sine > 1e-7))
    angles = [_lowest_turn(q, arm.lower[joint], tolerance) for joint, q in enumerate([q1, q2, q3])]
    for joint, q in enumerate(angles):
        valid &= q <= arm.upper[joint] + tolerance
    kept = np.flatnonzero(valid)
    return kept // 4, angles[0].ravel()[kept // 2], angles[1].ravel()[kept], angles[2].ravel()[kept]


def _orient_wrist(
    arm: Arm, rotations: Array, q1: Array, pitch: Array, free_q4: float, tolerance: float
) -> tuple[Indices, Array, Array, Array]:
    """Joints 4 to 6, from M = Ry(−pitch)·Rz(−q1)·R = Rx(q4)·Ry(q5)·Rx(q6).

    M's first column is (cos q5, sin q4·sin q5, −cos q4·sin q5). The middle row of Rx(−q4)·M is
    (0, cos q6, −sin q6). Taking q6 from there keeps the pose exact however small q5 is.
    """
    row_x, row_y, row_z = rotations
    c1, s1, cp, sp = np.cos(q1), np.sin(q1), np.cos(pitch), np.sin(pitch)
    level = c1 * row_x + s1 * row_y
    m0, m1, m2 = cp * level - sp * row_z, c1 * row_y - s1 * row_x, sp * level + cp * row_z
    singular = m1[0] ** 2 + m2[0] ** 2 < tolerance**2
    q4 = np.where(singular, free_q4, np.arctan2(m1[0], -m2[0]))
    c4, s4 = np.cos(q4), np.sin(q4)
    q5 = np.arctan2(s4 * m1[0] - c4 * m2[0], m0[0])
    q6 = np.arctan2(-(c4 * m1[2] + s4 * m2[2]), c4 * m1[1] + s4 * m2[1])
    # The flipped wrist follows each unflipped one, except where the two are one.
    q4, q5, q6 = (
        np.stack(pair, axis=1).ravel()
        for pair in ((q4, q4 + math.pi), (q5, -q5), (q6, q6 + math.pi))
    )
    q4, q6 = _lowest_turn(q4, arm.lower[3], tolerance), _lowest_turn(q6, arm.lower[5], tolerance)
    valid = (q4 <= arm.upper[3] + tolerance) & (q6 <= arm.upper[5] + tolerance)
    valid &= (q5 >= arm.lower[4] - tolerance) & (q5 <= arm.upper[4] + tolerance)
    valid[1::2] &= ~singular
    kept = np.flatnonzero(valid)
    return kept // 2, q4[kept], q5[kept], q6[kept]


def _lowest_turn(angles: Array, lower: float, tolerance: float) -> Array:
    """The same directions, each at its first turn from `lower` on."""
    return angles - math.tau * np.floor((angles - (lower - tolerance)) / math.tau)


def _every_turn(
    solutions: Solutions, joint: int, column: int, upper: float, tolerance: float
) -> Solutions:
    """Repeat each solution for every further turn that the joint has room for."""
    counts = ((upper + tolerance - solutions.joints[:, joint]) / math.tau).astype(np.intp) + 1
    rows = np.arange(len(solutions)).repeat(counts)
    turns = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    joints, confdata = solutions.joints.take(rows, axis=0), solutions.confdata.take(rows, axis=0)
    joints[:, joint] = np.minimum(joints[:, joint] + math.tau * turns, upper)
    confdata[:, column] += 4 * turns
    return Solutions(solutions.pose[rows], joints, confdata)
