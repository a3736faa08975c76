import math
from pathlib import Path

import pytest

from descriptions.loader import load_robot
from descriptions.robot import Gains, Leg, Lidar, Sensors, Walking
from support.plain_dog import dog, leg, save, save_with_yaml

SAMPLE = Path(__file__).parents[1] / "samples" / "robot_format_1.yaml"


def test_format_1_opens(tmp_path):
    save(tmp_path, dog())
    robot = load_robot(save(tmp_path, SAMPLE.read_text(), "dog.yaml"))
    joints = robot.tree.joints
    assert (robot.name, robot.tree.mass) == ("dog", pytest.approx(3.0))
    assert robot.legs[0] == Leg(
        "fl", ("fl_roll", "fl_pitch", "fl_knee"), "fl_shin", (0, 0, -0.13), 0.012
    )
    assert robot.walking == Walking("crawl", body_height=0.15, stance={"fl": (0.15, 0.09)})
    assert (joints["fl_roll"].effort, joints["fl_knee"].effort, joints["fl_knee"].lower) == (
        3,
        5,
        -2.5,
    )
    assert (robot.gains["fl_knee"].stiffness, robot.gains["rl_knee"]) == (50, Gains(7, 0.2))
    assert robot.sensors == Sensors(imu=True, lidar=Lidar("body", beams=90))


def test_a_servo_gives_its_stall_torque_at_five_degrees(tmp_path):
    gains = load_robot(save(tmp_path, dog())).gains["fl_knee"]
    assert gains.stiffness * math.radians(5) == pytest.approx(4)


def test_one_foot_can_be_changed_alone(tmp_path):
    robot = load_robot(save_with_yaml(tmp_path, "legs: {rear_left: {foot_radius: 0.02}}"))
    assert [leg.foot_radius for leg in robot.legs] == [0.01, 0.02, 0.01, 0.01]


def test_forward_turns_the_robot_round(tmp_path):
    assert load_robot(save_with_yaml(tmp_path, "forward: -x")).joint_names[0] == "rr_roll"


def test_a_joint_with_no_servo_is_frozen_where_it_is_held(tmp_path):
    settings = "joints: [tail_roll]\nheld: {tail_pitch: 1.0}"
    robot = load_robot(save_with_yaml(tmp_path, settings, dog(leg("tail", -0.2, 0))))
    assert robot.joint_names[11:] == ("fr_knee", "tail_roll")
    pitch = robot.tree.joints["tail_pitch"]
    assert (pitch.kind, pitch.parent_from_joint.rpy[1]) == ("fixed", pytest.approx(1.0))
