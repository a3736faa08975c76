import pytest

from descriptions.loader import ROBOTS_FOLDER, built_in_robots
from motion_core.errors import InputError
from tarsus.launch_arguments import plan_launch
from tarsus.plans.plan import make_plan
from tarsus.plans.records import Request

SPIDER = {"robot": "spider", "hardware": "maestro", "port": "/dev/board"}


def names(plan):
    return [node.name for node in plan.nodes]


@pytest.mark.parametrize("robot", built_in_robots())
def test_the_launch_file_starts_the_nodes_of_tarsus_up(robot):
    ports = {"motion_port": 11000, "state_port": 11002} if robot == "irb120" else {}
    given = {"robot": robot, **{name: str(number) for name, number in ports.items()}}
    assert plan_launch(given).nodes == make_plan(Request(robot, **ports))


def test_controller_manager_takes_the_hardware_nodes_place():
    plan = plan_launch(SPIDER)
    assert names(plan) == ["walker", "viewer"]
    assert plan.servos.parameters["ports"] == ["/dev/board"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"ros2_control": "False"}, ["hardware", "walker", "viewer"]),
        ({"only": "hardware"}, ["hardware"]),
        ({"only": "viewer, walker"}, ["walker", "viewer"]),
        ({"micro_ros_agent": "/dev/board", "viewer": "false"}, ["walker"]),
    ],
)
def test_without_controller_manager(given, expected):
    plan = plan_launch({**SPIDER, **given})
    assert (names(plan), plan.servos) == (expected, None)


def test_a_relative_path_reaches_the_nodes_whole(monkeypatch):
    monkeypatch.chdir(ROBOTS_FOLDER)
    robots = {node.parameters["robot"] for node in plan_launch({"robot": "./spider"}).nodes}
    assert robots == {str(ROBOTS_FOLDER / "spider" / "robot.yaml")}


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"robot": "spyder"}, "unknown robot"),
        ({"hardware": "dinamixel"}, "dinamixel"),
        ({"hardware": "dynamixel", "robot": "shellbot_base"}, "port"),
        ({"world": "moon"}, "moon"),
        ({"namespace": "two words"}, "namespace"),
        ({"only": "legs"}, "hardware, walker, viewer"),
        ({"rviz": "maybe"}, "true or false"),
        ({"viewer_port": "80800"}, "1 to 65535"),
        ({"viewer_port": "8e3"}, "1 to 65535"),
        ({**SPIDER, "use_sim_time": "true"}, "watchdogs"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_starts(given, complaint):
    with pytest.raises(InputError, match=complaint):
        plan_launch(given)
