"""The generated files. `make test-ros` gives the same ones to the real controller_manager."""

from xml.etree import ElementTree

import pytest
import yaml

from descriptions.loader import built_in_robots, load_robot
from tarsus import load_walker
from tarsus.cli import main


def test_block_and_controller_have_the_joints_of_the_walkers_commands(tmp_path):
    port = "/dev/serial/by-id/<a&b>"
    words = ["--hardware", "dynamixel", "--port", port, "--namespace", "left"]
    assert main(["describe", "shellbot_base", str(tmp_path), *words]) == 0

    joints = list(load_walker("shellbot_base").joint_names)
    block = ElementTree.parse(tmp_path / "robot.urdf").find("ros2_control")
    assert [joint.get("name") for joint in block.iter("joint")] == joints
    assert {param.get("name"): param.text for param in block.iter("param")} == {
        "bus": "dynamixel",
        "port": port,
        "robot": "shellbot_base",
        "namespace": "left",
    }
    controllers = yaml.safe_load((tmp_path / "controllers.yaml").read_text())
    assert controllers["/**/position_controller"]["ros__parameters"]["joints"] == joints
    assert list(load_robot(tmp_path / "robot.urdf").tree.links) == list(
        load_robot("shellbot_base").tree.links
    )


@pytest.mark.parametrize("robot", built_in_robots())
def test_rviz_looks_into_the_robots_namespace(robot, tmp_path):
    assert main(["describe", robot, str(tmp_path), "--namespace", "/lab/one"]) == 0
    manager = yaml.safe_load((tmp_path / "robot.rviz").read_text())["Visualization Manager"]
    root = "base_link" if robot == "irb120" else "odom"
    assert manager["Global Options"]["Fixed Frame"] == f"lab/one/{root}"
    (model,) = (each for each in manager["Displays"] if each["Class"].endswith("RobotModel"))
    assert model["Description Topic"]["Value"] == "/lab/one/robot_description"
    assert model["TF Prefix"] == "lab/one"
    topics = [each["Topic"]["Value"] for each in manager["Displays"] if "Topic" in each]
    assert topics
    assert all(topic.startswith("/lab/one/") for topic in topics)


def test_files_of_the_users_are_not_overwritten(tmp_path, capsys):
    (tmp_path / "robot.urdf").write_text("mine")
    assert main(["describe", "spider", str(tmp_path)]) == 2
    assert "not empty" in capsys.readouterr().err
    assert (tmp_path / "robot.urdf").read_text() == "mine"
