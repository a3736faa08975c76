"""Expected values are those of the robots' design reports and their servos' data sheets."""

import functools
import math

import pytest

from descriptions import loader

load_robot = functools.cache(loader.load_robot)
KG_CM = 0.0980665


@pytest.mark.parametrize("name", ["mrowa", "shellbot_base", "spider"])
def test_nothing_is_guessed_and_the_yaml_only_names_the_legs(name):
    robot = load_robot(name)
    bare = loader.load_robot(robot.source.with_name(f"{name}.urdf.xacro"))
    assert robot.guesses == ()
    assert bare.joint_names == robot.joint_names


def test_shellbot_base():
    robot = load_robot("shellbot_base")
    links, joints = robot.tree.links, robot.tree.joints
    assert (len(robot.joint_names), robot.held) == (19, {"fan": 0})
    assert robot.tree.mass == pytest.approx(3.8)
    assert sum(links[name].mass for name in links if "leg4" in name) == pytest.approx(0.27)
    assert [joints[name].effort for name in robot.legs[0].joints] == [1.5, 1.8, 1.5]
    assert joints["leg1_femur"].velocity * 60 / math.tau == pytest.approx(97)
    assert joints["leg4_fan"].position_in({"fan": -1.0}) == -1.0


def test_mrowa():
    robot = load_robot("mrowa")
    coxa, _, tibia = (robot.tree.joints[name] for name in robot.legs[0].joints)
    assert tibia.parent_from_joint.position == pytest.approx([0.095, 0, 0])
    assert (coxa.lower, coxa.upper) == pytest.approx((-math.pi / 2, math.pi / 2))
    assert coxa.effort == pytest.approx(11 * KG_CM)
    assert robot.sensors.imu and robot.sensors.foot_switches


def test_spider():
    robot = load_robot("spider")
    straight = {"rf_coxa": math.pi / 4, "rf_femur": 0.16 * math.pi, "rf_tibia": -math.pi / 2}
    foot = robot.tree.link_poses(straight)["rf_foot"].position
    assert 1000 * foot == pytest.approx([74.962 + 32.2 + 75 + 107.593, -52.462 + 4.5, 12.85])
    assert robot.tree.mass == pytest.approx(0.7)
    assert robot.tree.centre_of_mass({})[:2] == pytest.approx([-0.010, 0])
    for name in robot.joint_names:
        joint = robot.tree.joints[name]
        assert max(-joint.lower, joint.upper) <= 0.34 * math.pi + 1e-9
        assert (joint.effort, joint.velocity) == pytest.approx((3.1 * KG_CM, math.pi / 3 / 0.16))
    assert robot.sensors.imu and robot.sensors.lidar
