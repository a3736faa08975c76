import itertools
import math
import random
from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest

from descriptions.loader import load_robot
from legged_core.legs import leg_kinematics
from legged_core.stance import plan_stance
from legged_core.statics import holding_torques, weight_shares
from support.plain_dog import KNEE_LIMIT, dog, save
from support.random_robots import RandomRobot

SHELLBOT_AT_REST = 0.0, math.radians(-4), math.radians(89)


@pytest.fixture(scope="module")
def shellbot():
    return load_robot("shellbot_base")


def test_shellbots_foot_and_torques_at_rest_match_its_report(shellbot):
    kinematics = leg_kinematics(shellbot, shellbot.legs[0])
    (x, y, z), columns = kinematics.chain.foot_and_columns(SHELLBOT_AT_REST)
    assert (1000 * x, 1000 * z) == pytest.approx((273.7, -162.0), abs=0.05)
    assert kinematics.inverse(x, y, z) == (pytest.approx(SHELLBOT_AT_REST), True)
    kg_cm = [12 * column[2] / 0.0981 for column in columns]
    assert kg_cm == pytest.approx([0, -6.075, -1.194], abs=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_forward_kinematics_and_gravity_torques_agree_with_mujoco(tmp_path, seed):
    truth = RandomRobot(seed)
    robot = load_robot(truth.save(tmp_path))
    urdf = ElementTree.fromstring(truth.urdf)
    compiler = '<mujoco><compiler fusestatic="false" inertiafromgeom="false"/></mujoco>'
    urdf.append(ElementTree.fromstring(compiler))
    model = mujoco.MjModel.from_xml_string(ElementTree.tostring(urdf, encoding="unicode"))
    data, draw = mujoco.MjData(model), random.Random(seed)
    angles = {name: draw.uniform(-3, 3) for name in robot.joint_names}
    for name, angle in angles.items():
        data.joint(name).qpos = angle
    mujoco.mj_forward(model, data)
    for leg in robot.legs:
        link = data.body(leg.foot_link)
        foot = leg_kinematics(robot, leg).forward([angles[name] for name in leg.joints])
        assert foot == pytest.approx(
            link.xpos + link.xmat.reshape(3, 3) @ leg.foot_in_link, abs=1e-7
        )
    expected = {name: data.joint(name).qfrc_bias[0] for name in angles}
    assert holding_torques(robot, angles) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(100, 130))
def test_ik_inverts_fk_on_a_random_robot(tmp_path, seed):
    truth, draw = RandomRobot(seed), random.Random(seed)
    robot = load_robot(truth.save(tmp_path))
    for leg, true in zip(robot.legs, truth.legs, strict=True):
        kinematics = leg_kinematics(robot, leg)
        assert kinematics.is_closed_form == (truth.build == "plain")
        for _ in range(10):
            angles = [angle + draw.uniform(-0.3, 0.3) for angle in true.standing]
            foot = kinematics.forward(angles)
            solved, reached = kinematics.inverse(*foot)
            assert reached
            assert kinematics.forward(solved) == pytest.approx(foot, abs=1e-6)
            if len(angles) == 3:
                assert solved == pytest.approx(angles, abs=1e-3)


@pytest.mark.parametrize("build", ["plain", "askew"])
@pytest.mark.parametrize("layout", ["mammal", "sides"])
def test_an_unreachable_target_gives_the_nearest_position(tmp_path, layout, build):
    truth, draw = RandomRobot(2, layout=layout, build=build), random.Random(0)
    robot = load_robot(truth.save(tmp_path))
    kinematics = leg_kinematics(robot, robot.legs[0])
    grid = itertools.product(*(np.linspace(*ends, 16).tolist() for ends in kinematics.limits))
    reachable = np.array([kinematics.forward(angles) for angles in grid])
    for _ in range(30):
        offset = draw.uniform(-1, 1), draw.uniform(-1, 1), -draw.uniform(0.6, 1)
        target = truth.legs[0].foot + kinematics.build.length * np.array(offset)
        angles, reached = kinematics.inverse(*target)
        best = np.linalg.norm(reachable - target, axis=1).min()
        assert not reached
        assert math.dist(kinematics.forward(angles), target) <= best + 0.002 * truth.size


@pytest.mark.parametrize(
    ("ends", "sign"), [((-2.6, -0.3), -1), ((0.3, 2.6), 1), ((-0.2, 2.6), 1), ((-3, 3), -1)]
)
def test_the_knee_bends_as_its_limits_say_and_never_flips(tmp_path, ends, sign):
    limit = '<limit lower="{}" upper="{}" effort="4" velocity="12"/>'.format(*ends)
    text = dog().replace(KNEE_LIMIT, limit).replace('"-0.8" upper="2.4"', '"-2.4" upper="2.4"')
    robot, draw = load_robot(save(tmp_path, text)), random.Random(0)
    inverse = leg_kinematics(robot, robot.legs[0]).inverse
    for _ in range(300):
        (_, _, knee), _ = inverse(*(draw.uniform(-0.4, 0.4) for _ in range(3)))
        assert knee * sign > 0
        assert ends[0] <= knee <= ends[1]


def test_weight_is_shared_by_the_lever_rule_and_no_foot_pulls():
    assert weight_shares([(1, 1), (-1, 1), (0, -1)], (0, 0)) == pytest.approx([0.25, 0.25, 0.5])
    square = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    assert weight_shares(square, (0.8, 0.8)) == pytest.approx([0.8, 0.1, 0, 0.1])
    assert weight_shares([(1, 0), (-1, 0)], (0.5, 0.01)) == pytest.approx([0.75, 0.25], abs=1e-3)


def test_a_standing_knee_carries_its_share_of_the_weight_less_its_own_shin(tmp_path):
    robot = load_robot(save(tmp_path, dog()))
    pose = {name: {"pitch": 0.7, "knee": -1.4}.get(name[3:], 0.0) for name in robot.joint_names}
    torques = holding_torques(robot, pose, [leg.name for leg in robot.legs])
    expected = 9.81 * math.sin(0.7) * (2.7 / 2 * 0.12 - 2 * 0.1 * 0.05)
    assert torques["fl_knee"] + torques["rl_knee"] == pytest.approx(expected)


def test_weak_servos_draw_the_feet_in(tmp_path):
    strong = RandomRobot(0, layout="radial", build="plain", leg_count=6).save(tmp_path)
    settings = f"format: 1\nurdf: {strong.name}\nlimits: {{all: {{effort: 12}}}}"
    spreads = [
        math.hypot(*plan_stance(load_robot(path)).feet[0])
        for path in (strong, save(tmp_path, settings, "weak.yaml"))
    ]
    assert spreads[1] < spreads[0] - 0.02
