"""The last check before joint targets leave the walker."""

from collections.abc import Sequence

from descriptions.robot import Robot


class JointGuard:
    """Keeps `angles` finite, within the position limits, and within the speed limits."""

    def __init__(self, robot: Robot, angles: Sequence[float]) -> None:
        joints = [robot.tree.joints[name] for name in robot.joint_names]
        self.speeds = [joint.velocity for joint in joints]
        self._limits = [(joint.lower, joint.upper, joint.velocity) for joint in joints]
        self.angles = self.within_limits(angles)

    def within_limits(self, angles: Sequence[float]) -> list[float]:
        return [
            min(max(float(angle), lower), upper)
            for angle, (lower, upper, _) in zip(angles, self._limits, strict=True)
        ]

    def follow(self, targets: Sequence[float], dt: float) -> None:
        angles = self.angles
        dt *= 1 - 1e-9  # so that rounding cannot pass a speed limit
        for index, (lower, upper, speed) in enumerate(self._limits):
            target, angle, most = targets[index], angles[index], speed * dt
            # A NaN fails every comparison, and leaves the joint where it is.
            if -most <= target - angle <= most:
                angle = target
            elif target > angle:
                angle += most
            elif target < angle:
                angle -= most
            angles[index] = lower if angle < lower else upper if angle > upper else angle
