"""Keeps the odometry and the height map, from the joints and the IMU."""

from collections.abc import Sequence
from math import isfinite

from descriptions.robot import Robot
from legged_core.height_map import HeightMap
from legged_core.legwork import Legwork
from legged_core.odometry import Odometry
from motion_core.rotations import Quaternion

SETTLED_AFTER = 0.06  # seconds on the ground before a foot counts as planted


class Localiser:
    def __init__(self, robot: Robot, height: float) -> None:
        self.odometry = Odometry(height)
        self.height_map = HeightMap()
        self._radii = [leg.foot_radius for leg in robot.legs]
        self._down_for = [SETTLED_AFTER] * len(robot.legs)
        self._unmapped = set(range(len(robot.legs)))

    def update(
        self, dt: float, legwork: Legwork, imu: Quaternion | None, angles: Sequence[float] | None
    ) -> None:
        """Measured `angles` show how far the servos yield. Without them, the commands serve."""
        stepper, odometry, switches = legwork.stepper, self.odometry, legwork.touchdown.switches
        odometry.turn(dt, imu, legwork.body.pose, stepper.heading)
        if angles is not None and not isfinite(sum(angles)):
            angles = None
        planted = {}
        for leg in stepper.legs:
            if stepper.feet[leg].swing is not None:
                self._down_for[leg] = 0.0
                self._unmapped.add(leg)
                continue
            self._down_for[leg] += dt
            if self._down_for[leg] < SETTLED_AFTER:
                continue
            if leg in switches.working and switches.open_for[leg]:
                continue
            if angles is None:
                planted[leg] = legwork.centres[leg]
            else:
                planted[leg] = legwork.legs[leg].forward([angles[i] for i in legwork.indices[leg]])
        odometry.walk(dt, planted, stepper.twist)
        for leg in self._unmapped & planted.keys():
            x, y, z = odometry.foothold(leg)
            odometry.floor = z - self._radii[leg]
            self.height_map.add((x, y, odometry.floor))
            self._unmapped.remove(leg)
