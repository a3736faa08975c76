"""Rotations. Quaternions are (w, x, y, z); roll, pitch and yaw give R = Rz·Ry·Rx, as in URDF."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from motion_core.errors import InputError, require_finite

Array = NDArray[np.float64]
Quaternion = tuple[float, float, float, float]


def wrap_angle(angle: float) -> float:
    """The same direction, within ±π."""
    return math.remainder(angle, math.tau)


def unit_quaternion(quaternion: Iterable[float]) -> Quaternion:
    """Normalise a quaternion, and refuse one that names no rotation."""
    w, x, y, z = quaternion
    require_finite("the quaternion", w, x, y, z)
    norm = math.hypot(w, x, y, z)
    if not 1e-6 < norm < math.inf:
        raise InputError(f"a quaternion of length {norm:g} is no rotation; for none, set w to 1")
    return w / norm, x / norm, y / norm, z / norm


def quaternion_from_rpy(roll: float, pitch: float, yaw: float) -> Quaternion:
    cr, sr = math.cos(roll / 2), math.sin(roll / 2)
    cp, sp = math.cos(pitch / 2), math.sin(pitch / 2)
    cy, sy = math.cos(yaw / 2), math.sin(yaw / 2)
    return (
        cr * cp * cy + sr * sp * sy,
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
    )


def rpy_from_quaternion(quaternion: Iterable[float]) -> tuple[float, float, float]:
    """Roll, pitch and yaw of a unit quaternion. Yaw covers the whole circle."""
    w, x, y, z = quaternion
    return (
        math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
        math.asin(max(-1.0, min(1.0, 2 * (w * y - z * x)))),
        math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
    )


def matrix_from_quaternion(quaternion: Iterable[float]) -> Array:
    w, x, y, z = unit_quaternion(quaternion)
    return np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
        ]
    )


def quaternion_from_matrix(rotation: Array) -> Quaternion:
    """The quaternion with w ≥ 0.

    The table below is 4·q·qᵀ. Any row of it is parallel to q, and the row with the largest
    diagonal element loses no precision.
    """
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = rotation.tolist()
    table = [
        [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
        [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
        [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
        [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
    ]
    row = table[max(range(4), key=lambda index: table[index][index])]
    return unit_quaternion(row if row[0] >= 0 else [-value for value in row])


def matrix_from_axis_angle(axis: Iterable[float], angle: float) -> Array:
    """A turn about a unit axis."""
    x, y, z = axis
    sine = math.sin(angle / 2)
    return matrix_from_quaternion((math.cos(angle / 2), x * sine, y * sine, z * sine))
