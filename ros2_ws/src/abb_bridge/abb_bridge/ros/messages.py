"""Between ROS messages and the bridge's trajectories and results."""

import math
from collections.abc import Sequence

import numpy as np
from builtin_interfaces.msg import Duration, Time
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from abb_bridge.arm import Arm
from abb_bridge.goal import Outcome, Refusal, Result, joint_order
from abb_bridge.trajectory import SPEED_SLACK, Trajectory, check_size
from motion_core.errors import InputError
from motion_core.rotations import Array

ANY_SENDER = "*"  # the name on `trajectory_result` of a stop, which concerns every sender


def seconds_of(time: Duration | Time) -> float:
    return float(time.sec + time.nanosec * 1e-9)


def point_of(positions: Array, seconds: float) -> JointTrajectoryPoint:
    whole, part = divmod(round(seconds * 1e9), 10**9)
    time = Duration(sec=whole, nanosec=part)
    return JointTrajectoryPoint(positions=positions.tolist(), time_from_start=time)


def message_from_trajectory(arm: Arm, label: str, trajectory: Trajectory) -> JointTrajectory:
    points = list(map(point_of, trajectory.positions, trajectory.times))
    message = JointTrajectory(joint_names=arm.joint_names, points=points)
    message.header.frame_id = label
    return message


def trajectory_from_message(arm: Arm, message: JointTrajectory) -> Trajectory:
    """In the arm's joint order. The server ignores velocities, but bad ones show a bad plan."""
    points: Sequence[JointTrajectoryPoint] = message.points
    check_size(len(points))
    order = joint_order(list(message.joint_names), arm.joint_names)
    limits = (arm.max_speeds[np.argsort(order)] * SPEED_SLACK).tolist()
    for index, point in enumerate(points):
        extras = point.velocities, point.accelerations, point.effort
        if len(point.positions) != 6 or any(len(values) not in (0, 6) for values in extras):
            raise InputError(f"point {index} needs six positions, and six or none of all else")
        if not all(math.isfinite(value) for values in extras for value in values):
            raise InputError(f"point {index} is not finite; give ordinary numbers")
        for name, speed, limit in zip(message.joint_names, point.velocities, limits, strict=False):
            if abs(speed) > limit:
                raise InputError(
                    f"point {index} gives {name} {speed:.4g} rad/s, and its limit is "
                    f"{limit / SPEED_SLACK:.4g}; plan with this arm's limits"
                )
    times = np.array([seconds_of(point.time_from_start) for point in points])
    return Trajectory(times, np.array([point.positions for point in points])[:, order])


def delay_of(message: JointTrajectory, trajectory: Trajectory, now: Time) -> float:
    """Seconds until the header's stamp. Zero means now, and so does the recent past."""
    stamp = seconds_of(message.header.stamp)
    age = seconds_of(now) - stamp if stamp else 0.0
    if age > max(trajectory.duration, 1.0):
        raise Refusal(
            Outcome.TOO_OLD,
            f"the trajectory's stamp is {age:.1f} s old, so it is over; "
            "check the clocks, or leave the stamp at zero",
        )
    return max(-age, 0.0)


def joints_from_message(arm: Arm, message: JointState) -> Array | None:
    """None for a message about other joints, such as a gripper's."""
    angles = dict(zip(message.name, message.position, strict=False))
    joints = np.array([angles.get(name, math.nan) for name in arm.joint_names])
    return joints if np.isfinite(joints).all() else None


def message_from_result(label: str, result: Result) -> DiagnosticStatus:
    is_good = result.outcome is Outcome.ARRIVED
    return DiagnosticStatus(
        level=DiagnosticStatus.OK if is_good else DiagnosticStatus.ERROR,
        name=label,
        message=result.text,
        values=[KeyValue(key="outcome", value=result.outcome.value)],
    )


def result_from_message(message: DiagnosticStatus) -> Result:
    named = {pair.value for pair in message.values}
    return Result(next((one for one in Outcome if one in named), Outcome.FAULT), message.message)
