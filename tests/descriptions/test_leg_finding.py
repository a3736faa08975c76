import math

import numpy as np
import pytest

from descriptions.loader import load_robot
from support.plain_dog import INERTIAL, KNEE_LIMIT, LEG_JOINTS, dog, joint, leg, save
from support.random_robots import RandomRobot


def legs_of(robot):
    return [leg.joints for leg in robot.legs]


def hip_of(robot):
    return robot.tree.link_poses({})["fl_hip"].position


@pytest.mark.parametrize("seed", range(60))
def test_a_random_robots_legs_and_feet_are_found(tmp_path, seed):
    truth = RandomRobot(seed)
    robot = load_robot(truth.save(tmp_path))
    assert legs_of(robot) == legs_of(truth)
    assert set(robot.held) == set(truth.other_joints)
    for found, true in zip(robot.legs, truth.legs, strict=True):
        poses = robot.tree.link_poses(dict(zip(true.joints, true.standing, strict=True)))
        foot = poses[found.foot_link].apply(found.foot_in_link)
        assert math.dist(foot, true.foot) < 1.5 * found.foot_radius < 0.1 * truth.size


@pytest.mark.parametrize(
    "extra",
    [
        leg("tail", -0.2, 0),
        leg("arm", 0.1, 0.02, 0.08),
        leg("left", 0.1, 0.05, 0.15) + leg("right", 0.1, -0.05, 0.15),
        (leg("head", 0.2, 0) + leg("tail", -0.2, 0)).replace("0 0 -0.11", "0 0 -0.08"),
    ],
    ids=["tail", "arm", "two arms", "head and tail"],
)
def test_limbs_that_are_built_like_legs_are_told_by_their_place(tmp_path, extra):
    assert legs_of(load_robot(save(tmp_path, dog(extra)))) == LEG_JOINTS


def test_a_middle_pair_may_be_of_another_build(tmp_path):
    pair = (leg("ml", 0, 0.07) + leg("mr", 0, -0.07)).replace("0 0 -0.11", "0 0 -0.13")
    robot = load_robot(save(tmp_path, dog(pair)))
    assert (robot.legs[1].name, robot.legs[1].joints[0]) == ("middle_left", "ml_roll")


def test_a_spine_and_a_rotor_are_held_and_a_push_rod_follows(tmp_path):
    part = INERTIAL.format(z=0, mass=0.05, i=1e-5)
    extra = "".join(f'<link name="{name}">{part}</link>' for name in ("rump", "rotor", "rod"))
    extra += joint("spine", "body", "rump", axis="0 0 1", kind="continuous")
    extra += joint("spin", "fl_hip", "rotor", axis="0 1 0", kind="continuous")
    extra += joint(
        "push", "fl_thigh", "rod", "0 0 0", "0 1 0", KNEE_LIMIT + '<mimic joint="fl_knee"/>'
    )
    text = dog(extra).replace('"body"/><child link="rl', '"rump"/><child link="rl')
    robot = load_robot(
        save(tmp_path, text.replace('"body"/><child link="rr', '"rump"/><child link="rr'))
    )
    assert (legs_of(robot), robot.held) == (LEG_JOINTS, {"spine": 0, "spin": 0})


@pytest.mark.parametrize("kind", ["fixed", "floating", "prismatic"])
def test_a_dummy_root_on_the_ground_is_dropped(tmp_path, kind):
    text = dog('<link name="ground"/>' + joint("up", "ground", "body", "0 0 0.2", kind=kind))
    robot = load_robot(save(tmp_path, text))
    assert (robot.tree.root, len(robot.joint_names)) == ("body", 12)


@pytest.mark.parametrize("roll", [math.pi / 2, -math.pi / 2, math.pi])
def test_a_root_that_is_not_upright_gets_a_frame_that_is(tmp_path, roll):
    root = f'<link name="cad">{INERTIAL.format(z=0, mass=0.1, i=1e-4)}</link>'
    text = dog(root + joint("mount", "cad", "body", "0.3 0.1 0", rpy=f"{roll} 0 0"))
    robot = load_robot(save(tmp_path, text))
    assert legs_of(robot) == LEG_JOINTS
    assert hip_of(robot) == pytest.approx([0.15, 0.05, 0])
    assert robot.tree.link_poses({})["body"].rotation == pytest.approx(np.eye(3))
    assert any("z is not up" in guess for guess in robot.guesses)


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("phantomx", 6, ("j_c1_lf", "j_thigh_lf", "j_tibia_lf")),
        ("champ", 4, ("lf_hip_joint", "lf_upper_leg_joint", "lf_lower_leg_joint")),
        ("go1", 4, ("FL_hip_joint", "FL_thigh_joint", "FL_calf_joint")),
        ("mini_pupper_2", 4, ("base_lf1", "lf1_lf2", "lf2_lf3")),
    ],
)
def test_public_robots(shared_data, name, count, first):
    robot = load_robot(shared_data / "urdf" / f"{name}.urdf")
    assert (len(robot.legs), robot.legs[0].name, robot.legs[0].joints) == (
        count,
        "front_left",
        first,
    )
