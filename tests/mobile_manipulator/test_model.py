import math
from dataclasses import replace

import pytest
import yaml

from descriptions.loader import load_robot
from mobile_manipulator.controller import RoverController
from motion_core.errors import InputError


def variant(robot, folder, old="", new=""):
    """A user's own copy of the rover, with one change to its URDF."""
    assert old in robot.urdf
    (folder / "mine.urdf").write_text(robot.urdf.replace(old, new))
    settings = {**yaml.safe_load(robot.source.read_text()), "name": "mine", "urdf": "mine.urdf"}
    (folder / "mine.yaml").write_text(yaml.safe_dump(settings))
    return load_robot(str(folder / "mine.yaml"))


def test_the_tip_covers_at_least_20_to_50_cm(robot):
    postures = RoverController(robot).postures
    assert postures.lowest <= 0.2 and postures.highest >= 0.5


def test_a_longer_arm_in_the_urdf_reaches_higher(robot, tmp_path):
    rover = RoverController(variant(robot, tmp_path, 'xyz="0.22 0 0"', 'xyz="0.35 0 0"'))
    rover.reach(0.5, 0.2, 0.7)
    for _ in range(100):
        rover.step(0.05)
    assert math.dist(rover.tool_pose.position, (0.5, 0.2, 0.7)) < 0.002


@pytest.mark.parametrize(
    ("old", "new", "need"),
    [
        ('xyz="0 0 0.11"', 'xyz="0.05 0 0.11"', "a column that turns about"),
        ('xyz="0 -1 0"', 'xyz="0 1 0"', "turn about -y"),
        ('xyz="0 0.15 0.05"', 'xyz="0.02 0.15 0.05"', "equal wheels"),
    ],
)
def test_another_build_is_refused_with_what_is_needed(robot, tmp_path, old, new, need):
    with pytest.raises(InputError, match=need):
        RoverController(variant(robot, tmp_path, old, new))


@pytest.mark.parametrize(
    ("section", "reason"),
    [
        ({"tip_sped": 0.1}, "did you mean 'tip_speed'"),
        ({"tip_speed": 0}, "tip_speed is 0"),
        ({"wheel_acceleration": -1}, "wheel_acceleration is -1"),
        ({"rolling_radius": 50}, "rolling_radius is 50"),
        ({"lowest_tip": 3}, "no elbow-up posture above lowest_tip"),
        ({"tip": "upper_arm"}, "three revolute joints"),
    ],
)
def test_bad_settings_are_refused(robot, section, reason):
    with pytest.raises(InputError, match=reason):
        RoverController(replace(robot, sections={"rover": section}))
