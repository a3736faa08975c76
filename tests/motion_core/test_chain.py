import math

import numpy as np
import pytest

from descriptions.tree import Joint, Mimic, Tree
from motion_core.chain import Chain
from motion_core.closed_loop_ik import pose_error
from motion_core.errors import InputError
from motion_core.transform import Transform

TIP = (0.03, -0.02, 0.1)


@pytest.fixture(scope="module")
def tree():
    """Every kind of joint, on skew axes. `geared` follows `motor`, which is not in the chain."""
    random = np.random.default_rng(1)
    kinds = {
        "mount": "fixed",
        "geared": "revolute",
        "hinge": "revolute",
        "slide": "prismatic",
        "spacer": "fixed",
        "wheel": "continuous",
        "flange": "fixed",
    }
    joints, parent = {}, "root"
    for name, kind in kinds.items():
        axis = random.normal(size=3)
        origin = Transform.from_rpy(random.uniform(-0.2, 0.2, 3), random.uniform(-3, 3, 3))
        mimic = Mimic("motor", -1.75, 0.2) if name == "geared" else None
        joints[name] = Joint(
            name, kind, parent, name, origin, axis / math.hypot(*axis), mimic=mimic
        )
        parent = name
    return Tree("root", {}, joints)


def test_the_tip_is_where_the_tree_puts_it(tree):
    chain = Chain(tree.path_to("flange"), TIP)
    assert chain.joint_names == ("motor", "hinge", "slide", "wheel")
    for positions in np.random.default_rng(2).uniform(-2, 2, (20, 4)):
        flange = tree.link_poses(dict(zip(chain.joint_names, positions, strict=True)))["flange"]
        assert chain.forward(positions).position == pytest.approx(flange.apply(TIP))
        assert chain.forward(positions).rotation == pytest.approx(flange.rotation)


def test_the_jacobian_matches_finite_differences(tree):
    chain = Chain(tree.path_to("flange"), Transform.from_rpy(TIP, (1, 2, 3)))
    for positions in np.random.default_rng(3).uniform(-2, 2, (20, 4)):
        columns = [
            pose_error(chain.forward(positions + nudge), chain.forward(positions - nudge)) / 2e-6
            for nudge in 1e-6 * np.eye(4)
        ]
        assert chain.jacobian(positions) == pytest.approx(np.transpose(columns), abs=1e-8)


def test_joints_that_are_left_out_are_held_and_strangers_get_a_zero_column(tree):
    whole = Chain(tree.path_to("flange"))
    part = Chain(
        tree.path_to("flange"),
        joint_names=["wheel", "other_leg", "hinge"],
        held={"motor": 0.4, "slide": 0.1},
    )
    expected_pose, expected = whole.pose_and_jacobian([0.4, -0.7, 0.1, 1.1])
    pose, jacobian = part.pose_and_jacobian([1.1, 9.0, -0.7])
    assert pose.position == pytest.approx(expected_pose.position)
    assert jacobian == pytest.approx(np.column_stack([expected[:, 3], np.zeros(6), expected[:, 1]]))


def test_a_rigid_chain_has_a_pose_and_no_columns(tree):
    pose, jacobian = Chain(tree.path_to("mount")).pose_and_jacobian([])
    assert pose.position == pytest.approx(tree.joints["mount"].parent_from_joint.position)
    assert jacobian.shape == (6, 0)


def test_the_wrong_number_of_positions_is_refused_with_the_joint_names(tree):
    with pytest.raises(InputError, match="motor, hinge, slide, wheel"):
        Chain(tree.path_to("flange")).forward([0.0, 0.0])
