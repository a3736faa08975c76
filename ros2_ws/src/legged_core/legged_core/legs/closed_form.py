"""Inverse kinematics of the usual leg: a hip joint, then two parallel joints square to it.

That covers sprawling legs, whose hip axis is upright, and mammal legs, whose hip axis points
forward. The hip frame has w along the hip's axis, n along the other two axes at zero, and
u = n × w. The foot stays in a plane at a fixed n, so the hip's angle follows from turning that
plane through the target. What is left is a two-link arm in the (u, w) plane.
"""

from collections.abc import Sequence
from math import acos, atan2, cos, hypot, pi, remainder, sin, sqrt, tau

import numpy as np

from legged_core.legs.chain import LegChain

Angles = tuple[float, float, float]
ROUNDING = 1e-9


def skew_of(chain: LegChain) -> float:
    """How far the axes are from the usual leg's, in radians."""
    if len(chain.hinges) != 3:
        return pi
    hip, thigh, knee = (np.array(hinge.axis) for hinge in chain.hinges)
    return max(abs(float(hip @ thigh)), float(np.linalg.norm(np.cross(thigh, knee))))


class ClosedFormSolver:
    """Of the four solutions it keeps to the one that `rest` is on, so the knee never flips."""

    def __init__(
        self, chain: LegChain, rest: Sequence[float], limits: Sequence[tuple[float, float]]
    ) -> None:
        hip, thigh, knee = chain.hinges
        w = np.array(hip.axis)
        u = np.cross(thigh.axis, w)
        u /= np.linalg.norm(u)
        axes = np.array([u, np.cross(w, u), w])
        self._frame = (*hip.point, *axes.flatten().tolist())
        shoulder, elbow, foot = (
            (axes @ np.subtract(point, hip.point)).tolist()
            for point in (thigh.point, knee.point, chain.foot)
        )
        self._offset = foot[1]
        self._shoulder = shoulder[0], shoulder[2]
        femur = elbow[0] - shoulder[0], elbow[2] - shoulder[2]
        tibia = foot[0] - elbow[0], foot[2] - elbow[2]
        self._femur, self._tibia = hypot(*femur), hypot(*tibia)
        # Plane angles count from w to u, which is the positive sense about n.
        self._femur_zero = atan2(*femur)
        self._bend_zero = atan2(*tibia) - self._femur_zero
        self._knee_sense = 1.0 if np.dot(thigh.axis, knee.axis) > 0 else -1.0
        self._bend_side = 1.0 if sin(self._bend_zero + self._knee_sense * rest[2]) > 0 else -1.0
        self._hip_side = 1.0 if self._in_plane(rest[1], rest[2])[0] > 0 else -1.0
        self._limits = tuple(bound for pair in limits for bound in pair)
        self._middles = tuple((lower + upper) / 2 for lower, upper in limits)

    def __call__(self, x: float, y: float, z: float) -> tuple[Angles, bool]:
        px, py, pz, ux, uy, uz, nx, ny, nz, wx, wy, wz = self._frame
        x, y, z = x - px, y - py, z - pz
        u, n, w = ux * x + uy * y + uz * z, nx * x + ny * y + nz * z, wx * x + wy * y + wz * z
        offset, femur, tibia = self._offset, self._femur, self._tibia
        out_squared = u * u + n * n - offset * offset
        out = self._hip_side * sqrt(out_squared) if out_squared > 0 else 0.0
        middle1, middle2, middle3 = self._middles
        q1 = middle1 + remainder(atan2(n, u) - atan2(offset, out) - middle1, tau)
        du, dw = out - self._shoulder[0], w - self._shoulder[1]
        cosine = (du * du + dw * dw - femur * femur - tibia * tibia) / (2 * femur * tibia)
        if out_squared > 0 and -1 <= cosine <= 1:
            bend = self._bend_side * acos(cosine)
            q2 = atan2(du, dw) - atan2(tibia * sin(bend), femur + tibia * cosine) - self._femur_zero
            q2 = middle2 + remainder(q2 - middle2, tau)
            q3 = middle3 + remainder(self._knee_sense * (bend - self._bend_zero) - middle3, tau)
            low1, high1, low2, high2, low3, high3 = self._limits
            if low1 <= q1 <= high1 and low2 <= q2 <= high2 and low3 <= q3 <= high3:
                return (q1, q2, q3), True
        return self._nearest(u, n, w, q1)

    def constants(self) -> tuple[float, ...]:
        """For the same solver in C, in the order of `tarsus_leg` in the firmware's ik.h."""
        arm = self._femur, self._tibia, self._femur_zero, self._bend_zero
        sides = self._knee_sense, self._bend_side, self._hip_side
        return *self._frame, self._offset, *self._shoulder, *arm, *sides, *self._limits

    def _nearest(self, u: float, n: float, w: float, q1: float) -> tuple[Angles, bool]:
        """Alternate between the best arm for the hip's angle, and the best hip for the arm."""
        q1 = self._clamp(0, q1)
        for _ in range(4 if abs(self._offset) > ROUNDING else 1):
            q2, q3 = self._nearest_in_plane(u * cos(q1) + n * sin(q1), w)
            out, up = self._in_plane(q2, q3)
            if out * self._hip_side > 0:
                q1 = self._clamp(0, atan2(n, u) - atan2(self._offset, out))
        along, across = u * cos(q1) + n * sin(q1), n * cos(q1) - u * sin(q1)
        return (q1, q2, q3), hypot(along - out, across - self._offset, w - up) < ROUNDING

    def _nearest_in_plane(self, u: float, w: float) -> tuple[float, float]:
        """The best lies where the knee alone is as right as it can be, or at a joint's limit."""
        femur, tibia = self._femur, self._tibia
        du, dw = u - self._shoulder[0], w - self._shoulder[1]
        cosine = (du * du + dw * dw - femur * femur - tibia * tibia) / (2 * femur * tibia)
        best_bend = self._bend_side * acos(min(max(cosine, -1.0), 1.0))
        candidates = []
        for knee in self._knee_sense * (best_bend - self._bend_zero), *self._limits[4:]:
            q3 = self._clamp(2, knee)
            bend = self._bend_zero + self._knee_sense * q3
            inner = atan2(tibia * sin(bend), femur + tibia * cos(bend))
            candidates.append((self._clamp(1, atan2(du, dw) - inner - self._femur_zero), q3))
        for q2 in self._limits[2:4]:
            heading = self._femur_zero + q2
            bend = atan2(du - femur * sin(heading), dw - femur * cos(heading)) - heading
            candidates.append((q2, self._clamp(2, self._knee_sense * (bend - self._bend_zero))))

        def miss(angles: tuple[float, float]) -> float:
            out, up = self._in_plane(*angles)
            return hypot(out - u, up - w)

        return min(candidates, key=miss)

    def _in_plane(self, q2: float, q3: float) -> tuple[float, float]:
        heading = self._femur_zero + q2
        shin = heading + self._bend_zero + self._knee_sense * q3
        return (
            self._shoulder[0] + self._femur * sin(heading) + self._tibia * sin(shin),
            self._shoulder[1] + self._femur * cos(heading) + self._tibia * cos(shin),
        )

    def _clamp(self, joint: int, angle: float) -> float:
        middle = self._middles[joint]
        angle = middle + remainder(angle - middle, tau)
        return min(max(angle, self._limits[2 * joint]), self._limits[2 * joint + 1])


class PolishedSolver:
    """For axes that are slightly askew, as when a URDF writes π/2 as 1.57.

    It solves the ideal leg, and moves the target by what the true leg then misses.
    """

    def __init__(self, chain: LegChain, ideal: ClosedFormSolver) -> None:
        self._forward, self._ideal = chain.forward, ideal

    def __call__(self, x: float, y: float, z: float) -> tuple[Angles, bool]:
        aim_x, aim_y, aim_z = x, y, z
        for _ in range(8):
            angles, reached = self._ideal(aim_x, aim_y, aim_z)
            fx, fy, fz = self._forward(angles)
            if hypot(x - fx, y - fy, z - fz) < 1e-7:
                return angles, True
            if not reached and hypot(x - fx, y - fy, z - fz) > 2e-3:
                break
            aim_x, aim_y, aim_z = aim_x + x - fx, aim_y + y - fy, aim_z + z - fz
        return angles, False
