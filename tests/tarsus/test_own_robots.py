"""Any legged URDF walks in physics, with no settings."""

import pytest

from descriptions.loader import load_robot
from support.compass_walk import PUBLIC_ROBOTS, compass_walk
from support.plain_dog import save
from support.random_robots import RandomRobot, disguised
from tarsus.trials.legged import LeggedTrial


def assert_follows(walk):
    assert not walk.fell
    assert walk.ratios == pytest.approx([1] * 5, abs=0.2)


@pytest.mark.parametrize("name", PUBLIC_ROBOTS)
def test_a_public_robot_walks_in_four_directions_and_turns(shared_data, name):
    walk = compass_walk(load_robot(shared_data / "urdf" / f"{name}.urdf"), *PUBLIC_ROBOTS[name])
    assert_follows(walk)
    assert walk.gait == ("tripod" if name == "phantomx" else "trot")


@pytest.mark.parametrize(
    ("layout", "leg_count", "build"),
    [
        ("mammal", 4, "plain"),
        ("mammal", 4, "four joints"),
        ("sides", 4, "plain"),
        ("sides", 6, "askew"),
        ("radial", 8, "plain"),
    ],
)
def test_a_random_robot_walks(tmp_path, layout, leg_count, build):
    truth = RandomRobot(f"{layout} {build}", layout=layout, leg_count=leg_count, build=build)
    assert_follows(compass_walk(load_robot(truth.save(tmp_path))))


@pytest.mark.parametrize("name", ["random", "phantomx", "mini_pupper_2"])
def test_renaming_and_shuffling_change_nothing(request, tmp_path, name):
    if name == "random":
        urdf = RandomRobot(3, extras=["head", "arm"]).urdf
    else:
        urdf = (request.getfixturevalue("shared_data") / "urdf" / f"{name}.urdf").read_text()
    other, names = disguised(urdf, seed=1)
    trials = [LeggedTrial(load_robot(save(tmp_path, text))) for text in (urdf, other)]
    for trial in trials:
        trial.walker.set_velocity(0.02, 0.01, 0.1)
        trial.run(1.5)
    first, second = trials
    assert [names[joint] for joint in first.robot.joint_names] == list(second.robot.joint_names)
    assert first.measures.x > 0.01
    assert (first.measures.x, first.measures.yaw) == (second.measures.x, second.measures.yaw)
