"""Keeps the odometry and the height map, from the joints and the IMU."""

from collections.abc import Mapping, Sequence
from math import isfinite

from descriptions.robot import Leg, Robot
from legged_core.height_map import HeightMap
from legged_core.legs import leg_kinematics
from legged_core.legwork import Legwork
from legged_core.odometry import Odometry
from legged_core.stance import Stance
from motion_core.rotations import Quaternion
from motion_core.transform import Point

SETTLED_AFTER = 0.06  # seconds on the ground before a foot counts as planted


class Localiser:
    def __init__(self, robot: Robot, stance: Stance) -> None:
        self.odometry = Odometry(stance.body_height)
        self.height_map = HeightMap()
        standing = dict(zip(robot.joint_names, stance.standing, strict=True))
        self._soles = [_sole(robot, leg, standing) for leg in robot.legs]
        self._down_for = [SETTLED_AFTER] * len(robot.legs)
        self._unmapped = set(range(len(robot.legs)))

    def update(
        self, dt: float, legwork: Legwork, imu: Quaternion | None, angles: Sequence[float] | None
    ) -> Point:
        """Returns the walk frame's x, y and heading.

        Measured `angles` show how far the servos yield. Without them, the commands serve.
        """
        stepper, odometry, switches = legwork.stepper, self.odometry, legwork.touchdown.switches
        odometry.turn(dt, imu, legwork.body.pose, stepper.heading)
        if angles is None or not isfinite(sum(angles)):
            angles = legwork.targets
        planted = {}
        for leg in stepper.legs:
            if stepper.feet[leg].swing is not None:
                self._down_for[leg] = 0.0
                self._unmapped.add(leg)
                continue
            self._down_for[leg] += dt
            is_down = self._down_for[leg] >= SETTLED_AFTER
            if leg in switches.working:
                is_down = not switches.open_for[leg]
            if is_down:
                own = [angles[index] for index in legwork.indices[leg]]
                planted[leg] = legwork.legs[leg].chain.carry(self._soles[leg], own)
        settled = {leg for leg in planted if self._down_for[leg] >= SETTLED_AFTER}
        odometry.walk(dt, planted, settled, stepper.twist)
        for leg in settled & self._unmapped:
            foothold = odometry.foothold(leg)
            odometry.floor = foothold[2]
            self.height_map.add(foothold)
            self._unmapped.remove(leg)
        pose, sway = legwork.body.pose, stepper.sway
        return odometry.walk_frame(pose.x + sway.x, pose.y + sway.y, pose.yaw)


def _sole(robot: Robot, leg: Leg, standing: Mapping[str, float]) -> Point:
    """The point of the foot that touches the ground in the stance, as `LegChain.carry` takes it.

    A ball that rolls moves its centre, but to first order not this point.
    """
    chain, angles = leg_kinematics(robot, leg).chain, [standing[name] for name in leg.joints]
    x, y, z = chain.forward(angles)
    sole = x, y, z - leg.foot_radius
    for hinge, angle in zip(chain.hinges, angles, strict=True):
        sole = hinge.turn(sole, -angle)
    return sole
