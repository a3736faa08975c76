"""Finds the joint angles for a target, and what is wrong with it."""

import itertools

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.configuration import QUADRANT, Confdata, has_confdata, near_singularity
from abb_bridge.inverse import PRACTICAL, solve, why_unreachable
from abb_bridge.programs.program import TOOL0, WOBJ0, Finding, JointTarget, Target, Tool, shown
from motion_core.rotations import Array
from motion_core.transform import Transform

_AS_GOOD_AS_SINGULAR = 5e-4  # what a pose with rounded numbers can be from its singularity


def reach(arm: Arm, target: Target, tool: Tool, near: Array) -> tuple[Array | None, Finding | None]:
    """The target's solution that is nearest to `near`, if it has one, and any finding."""
    name = describe(target, tool)
    if isinstance(target, JointTarget):
        if problem := arm.beyond_limits(target.joints):
            return None, Finding(target.place, "error", f"{name} is out of reach: {problem}")
        return target.joints.clip(arm.lower, arm.upper), None  # no singularity hinders this move
    pose = target.tool0_pose(tool)
    solutions = solve(arm, pose, near, PRACTICAL)
    if not solutions:
        return None, Finding(target.place, "error", f"{name} is {why_unreachable(arm, pose)}")
    joints: Array | None = solutions.joints[0]
    if target.confdata is not None:
        joints = _with_confdata(arm, pose, target.confdata, solutions.joints)
    if joints is None:
        possible = " ".join(dict.fromkeys(str(confdata) for _, confdata in solutions.listed()))
        text = f"{name} has the impossible confdata {target.confdata}; use one of {possible}"
        return None, Finding(target.place, "error", text)
    if singularity := near_singularity(arm, joints):
        return joints, Finding(target.place, "warning", f"{name} lies near {singularity}")
    return joints, None


def describe(target: Target, tool: Tool) -> str:
    frames = []
    if not isinstance(target, JointTarget):
        frames += [] if tool is TOOL0 else [f"with {shown(tool.name)}"]
        frames += [] if target.work_object is WOBJ0 else [f"in {shown(target.work_object.name)}"]
    return shown(target.name) + (f" ({' '.join(frames)})" if frames else "")


def _with_confdata(arm: Arm, pose: Transform, confdata: Confdata, solutions: Array) -> Array | None:
    for joints in solutions:
        if has_confdata(arm, joints, confdata):
            return joints
    # At a singularity joint 1 or 4 is free, so try it all over the quadrant that is asked for.
    is_free = abs(np.array([arm.wrist_ahead(solutions), solutions[:, 4]])) < _AS_GOOD_AS_SINGULAR
    if not is_free.any():
        return None
    headings = np.linspace(0, 1, 19) if is_free[0].any() else [0]
    for heading, roll in itertools.product(headings, (0.5, 0, 1)):
        near = np.array([confdata.cf1 + heading, 0, 0, confdata.cf4 + roll, 0, 0]) * QUADRANT
        for joints in solve(arm, pose, near, _AS_GOOD_AS_SINGULAR).joints:
            if has_confdata(arm, joints, confdata):
                return joints
    return None
