"""The torques that hold a level robot still on some of its feet."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from descriptions.limits import GRAVITY
from descriptions.robot import Robot
from legged_core.stability import Point2
from motion_core.rotations import Array


def weight_shares(feet: Sequence[Point2], centre: Point2) -> Array:
    """Each foot's share of the weight, if the legs are equal springs that can only push.

    Of the shares that balance the moments about `centre`, those are the ones of least norm. Two
    feet can balance only along their line, so the sum counts for more than the moments.
    """
    arms = np.subtract(feet, centre)
    balance = np.vstack([np.full(len(arms), 1e3), arms.T / (np.abs(arms).max() or 1.0)])
    carrying = np.ones(len(arms), dtype=bool)
    while True:
        shares: Array = np.linalg.lstsq(balance * carrying, [1e3, 0, 0], rcond=1e-5)[0]
        if shares.min() > -1e-9:
            return shares
        carrying[np.argmin(shares)] = False


def holding_torques(
    robot: Robot, positions: Mapping[str, float], supports: Collection[str] = ()
) -> dict[str, float]:
    """Each servo's torque against gravity, with the legs named in `supports` on the ground.

    With no supports the root is taken to be held, as an arm's is. By virtual work, a servo also
    carries the torque of each joint that mimics it, times that joint's multiplier.
    """
    tree = robot.tree
    poses = tree.link_poses(positions)
    # Every force is upright, so a link's load is a force f and its first moment Σ f·position.
    forces = {name: -GRAVITY * link.mass for name, link in tree.links.items()}
    moments = {name: forces[name] * poses[name].apply(tree.links[name].centre) for name in forces}
    if legs := [leg for leg in robot.legs if leg.name in supports]:
        weight = GRAVITY * tree.mass
        x, y, _ = -np.sum(list(moments.values()), axis=0) / weight
        feet = [poses[leg.foot_link].apply(leg.foot_in_link) for leg in legs]
        shares = weight_shares([(foot[0], foot[1]) for foot in feet], (x, y))
        for leg, foot, share in zip(legs, feet, shares, strict=True):
            forces[leg.foot_link] += share * weight
            moments[leg.foot_link] += share * weight * foot
    torques = dict.fromkeys(robot.joint_names, 0.0)
    for joint in reversed(list(tree.joints.values())):
        force, moment = forces[joint.child], moments[joint.child]
        forces[joint.parent] += force
        moments[joint.parent] += moment
        servo, gear = (
            (joint.mimic.joint, joint.mimic.multiplier) if joint.mimic else (joint.name, 1)
        )
        if servo in torques:
            axis = poses[joint.child].rotation @ joint.axis
            x, y, _ = moment - force * poses[joint.child].position
            load = force * axis[2] if joint.kind == "prismatic" else axis[0] * y - axis[1] * x
            torques[servo] -= gear * float(load)
    return torques
