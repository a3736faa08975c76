"""Trajectories for a move of the joints, and for a straight line of the tool."""

import math
from collections.abc import Sequence

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.inverse import PRACTICAL, solve_batch
from abb_bridge.simple_message import BUFFER_POINTS
from abb_bridge.trajectory import Trajectory
from motion_core.closed_loop_ik import pose_error
from motion_core.errors import InputError
from motion_core.rotations import Array, matrix_from_axis_angle
from motion_core.time_laws import TimeLaw, plan_move
from motion_core.transform import Transform

RAMP_TIME = 0.3  # seconds from rest to a move's full speed
MAX_TURN_RATE = 1.0  # rad/s of the tool, on a line
LEVER = 0.06  # metres: a turn of the tool counts as much as the arc at this radius
LINE_TOLERANCE = 0.001
LINE_JOINT_SPEED = 0.5  # at most, as a share of the joints' top speeds
_JOINT_STEP, _LINE_STEP = 0.05, 0.025  # seconds between points, where 100 points allow it


def joint_move(arm: Arm, start: Array, goal: Array, speed_share: float) -> Trajectory:
    """Along the straight line in joint space, at up to `speed_share` of the top speeds."""
    speeds = arm.max_speeds * speed_share
    move = plan_move(start, goal, speeds / RAMP_TIME, speeds)
    times = _sample_times(move.duration, _JOINT_STEP)
    return Trajectory.of(times, [move.position(time) for time in times])


def share_for_tip_speed(
    arm: Arm, start: Array, goal: Array, tool: Transform, speed: float
) -> float:
    """The `speed_share` at which a joint move takes the tool's tip no faster than `speed`."""
    steps = 32
    poses = arm.poses(np.linspace(start, goal, steps + 1))
    tips = poses[:, :3, :3] @ tool.position + poses[:, :3, 3]
    longest_step = np.linalg.norm(np.diff(tips, axis=0), axis=1).max()
    least_step_time = (abs(goal - start) / arm.max_speeds).max() / steps
    return float(speed * least_step_time / longest_step) if longest_step > 1e-9 else math.inf


def linear_move(
    arm: Arm, start: Array, base_from_tip: Transform, tool: Transform, speed: float
) -> Trajectory:
    """The tool's tip goes straight to `base_from_tip`, and turns evenly on the way."""
    origin = arm.forward(start) @ tool
    change = pose_error(base_from_tip, origin)
    seconds = max(math.hypot(*change[:3]) / speed, math.hypot(*change[3:]) / MAX_TURN_RATE)
    law = TimeLaw.fastest(seconds, 1 / RAMP_TIME, 1.0)
    times = _sample_times(law.duration, _LINE_STEP)
    tip_from_tool0 = tool.inverse()
    poses = [displaced(origin, change * law.progress(time)) @ tip_from_tool0 for time in times[1:]]
    positions = trace(arm, start, poses, LINE_TOLERANCE)
    if len(positions) < len(times):
        raise InputError(
            f"the straight line breaks off {law.progress(times[len(positions) - 1]):.0%} of the "
            "way, at a joint limit, a singularity or the edge of the reach; use a joint move"
        )
    return Trajectory(slowed(times, positions, arm.max_speeds * LINE_JOINT_SPEED), positions)


def displaced(pose: Transform, change: Array) -> Transform:
    """`change` is a shift and a rotation vector, both in the base frame."""
    angle = math.hypot(*change[3:])
    turn = matrix_from_axis_angle(change[3:] / angle, angle) if angle else np.eye(3)
    return Transform(turn @ pose.rotation, pose.position + change[:3])


def trace(arm: Arm, start: Array, poses: Sequence[Transform], tolerance: float) -> Array:
    """`start`, and then joint angles for as many of the poses as the arm can pass through.

    The controller moves straight in joint space. So a step counts only if, halfway, the tool is
    within `tolerance` of halfway. That rules out every change of configuration that swings it.
    """
    solutions = solve_batch(arm, [pose.matrix for pose in poses], start, PRACTICAL)
    bounds = np.searchsorted(solutions.pose, np.arange(1, len(poses)))
    rows = [start]
    for candidates in np.split(solutions.joints, bounds):
        if not len(candidates):
            break
        rows.append(candidates[((candidates - rows[-1]) ** 2).sum(axis=1).argmin()])
    positions = np.array(rows)
    reached = arm.poses(positions)
    strays = arm.poses((positions[1:] + positions[:-1]) / 2) - (reached[1:] + reached[:-1]) / 2
    shifts = np.linalg.norm(strays[:, :3, 3], axis=1)
    turns = np.linalg.norm(strays[:, :3, :3], axis=(1, 2)) / math.sqrt(2)
    broken = np.flatnonzero(np.maximum(shifts, turns * LEVER) > tolerance)
    return positions[: broken[0] + 1] if len(broken) else positions


def slowed(times: Array, positions: Array, speeds: Array) -> Array:
    """The times, with each step lengthened as far as the joints' speeds demand."""
    least = (abs(np.diff(positions, axis=0)) / speeds).max(axis=1)
    return np.append(0, np.cumsum(np.maximum(np.diff(times), least)))


def _sample_times(duration: float, step: float) -> Array:
    steps = min(max(math.ceil(duration / step), 1), BUFFER_POINTS - 1)
    return np.linspace(0, max(duration, step), steps + 1)
