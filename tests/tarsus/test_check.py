import json
import re

import pytest
import yaml

from descriptions.loader import load_robot
from servo_hardware.calibration_file import calibration_for
from support.plain_dog import LEG_JOINTS, dog, save, save_with_yaml
from tarsus.cli import main


@pytest.fixture
def check(capsys):
    def run(*words):
        assert main(["check", *map(str, words), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_it_tells_legs_mass_speed_and_margin(tmp_path, check):
    found = check(save(tmp_path, dog()))
    assert [tuple(leg["joints"]) for leg in found["legs"]] == LEG_JOINTS
    assert (found["legs"][0]["femur"], found["legs"][0]["tibia"]) == pytest.approx((0.11, 0.12))
    assert found["mass"] == pytest.approx(2.7)
    assert 0.1 < found["top_speed"] < 1
    # A trot puts about half the weight on a foot, which is some 8 to 12 cm from its knee.
    assert 13 * 0.08 < 4 * (1 - found["torque_margin"]) < 1.5 * 13 * 0.12
    assert found["warnings"] == []


def test_weak_servos_are_warned_of_and_guesses_are_shown(tmp_path, capsys):
    path = save_with_yaml(tmp_path, "limits: {fl_knee: {effort: 0.3}}", dog(foot=False))
    assert main(["check", str(path)]) == 0
    text = capsys.readouterr().out
    assert re.search(r"Overload: fl_knee needs \d{3}% of its stall torque", text)
    assert text.count("No foot link") == 1


def test_shellbots_folding_is_checked_too(check):
    femurs = [joint for joint in check("shellbot")["joints"] if "femur" in joint["name"]]
    # Its report finds 0.6 N·m with a third of the weight on a foot at rest.
    assert max(joint["torques"]["walking"] for joint in femurs) == pytest.approx(0.6, abs=0.25)
    assert all(joint["torques"]["folding"] > 0.1 for joint in femurs)


@pytest.mark.parametrize(("name", "count"), [("irb120", 6), ("rover", 5)])
def test_arms_are_checked(check, name, count):
    found = check(name)
    assert (found["legs"], len(found["joints"])) == ([], count)
    assert 0 < found["torque_margin"] < 1
    if name == "irb120":
        assert found["reach"] == pytest.approx(0.580 + 0.072, abs=0.03)  # to the flange


def test_the_written_yaml_gives_the_same_robot_whatever_the_names(tmp_path, check):
    text = dog(foot=False).replace("fl_knee", "1e3").replace("rl_knee", "a: b, #c")
    urdf = save(tmp_path, text.replace("fr_knee", "no"), "my robot/dog.urdf")
    before = check(urdf, "--write", tmp_path / "dog.yaml")
    after = check(tmp_path / "dog.yaml")
    assert yaml.safe_load((tmp_path / "dog.yaml").read_text())["urdf"] == "my robot/dog.urdf"
    assert [leg["joints"] for leg in after["legs"]] == [leg["joints"] for leg in before["legs"]]
    assert after["top_speed"] == pytest.approx(before["top_speed"], rel=0.02)


def test_each_line_that_the_written_yaml_offers_can_be_taken_up(tmp_path, check):
    path = tmp_path / "dog.yaml"
    check(save(tmp_path, dog()), "--write", path)
    text = re.sub(r"(?m)^( *)# (?= *\w+:( [-\d{[]|$))", r"\1", path.read_text())
    assert {"mass", "limits", "gains", "servos"} <= yaml.safe_load(text).keys()
    robot = load_robot(save(tmp_path, text, "dog.yaml"))
    assert [joint.id for joint in calibration_for(robot).joints] == list(range(1, 13))
    assert len(robot.walking.stance) == 4


def test_writing_a_yaml_again_keeps_its_settings(tmp_path, check):
    path = save_with_yaml(tmp_path, "mass: 3\nwalking: {swing_time: 0.3}")
    check(path, "--write", save(tmp_path, "", "elsewhere/new.yaml"))
    robot = load_robot(tmp_path / "elsewhere" / "new.yaml")
    assert (robot.tree.mass, robot.walking.swing_time) == (pytest.approx(3), 0.3)


@pytest.mark.parametrize("target", ["dog.yaml", "dog.urdf", "no folder/new.yaml"])
def test_write_never_replaces_a_file(tmp_path, capsys, target):
    path = save_with_yaml(tmp_path, "# my notes")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert main(["check", str(path), "--write", str(tmp_path / target)]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ("walking: {body_height: 0.5}", "cannot reach the ground"),
        ("walking: {gait: gallop}", "unknown gait"),
        ("servos: {format: 1, joints: {fl_roll: {idd: 1}}}", "did you mean 'id'"),
    ],
)
def test_what_would_fail_later_fails_here(tmp_path, capsys, settings, complaint):
    assert main(["check", str(save_with_yaml(tmp_path, settings))]) == 2
    assert complaint in capsys.readouterr().err
