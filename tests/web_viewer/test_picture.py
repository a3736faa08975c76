"""The geometry behind what is drawn."""

import math

import numpy as np
import pytest

from descriptions.loader import load_robot
from legged_core.stance import plan_stance
from motion_core.transform import Transform
from mujoco_sim.ros.world_markers import world_markers
from mujoco_sim.simulation import Simulation
from mujoco_sim.worlds import make_world
from web_viewer.ros.geometry import terrain_of_markers
from web_viewer.situation import Situation
from web_viewer.support import Support, find_support
from web_viewer.terrain import Terrain
from web_viewer.trail import Trail


@pytest.mark.parametrize("name", ["flat", "room", "steps", "slope", "rough", "table"])
def test_a_click_lands_on_the_simulators_ground(name):
    world = make_world(name, 1)
    terrain = terrain_of_markers(world_markers(world, "world"))
    for x, y in np.random.default_rng(0).uniform(-1.9, 1.9, (8, 2)):
        point = terrain.hit(np.array([x, y, 5.0]), np.array([0.0, 0.0, -1.0]))
        assert point == pytest.approx([x, y, world.height(x, y)], abs=1e-6)


@pytest.mark.parametrize("name", ["slope", "rough"])
def test_ground_that_hides_the_grid_has_tiles_of_40_cm(name):
    (ground,) = terrain_of_markers(world_markers(make_world(name, 1), "world")).surfaces
    light, dark = ground.chequered()
    assert sum(dark.colour) < sum(light.colour)
    assert len(light.triangles) + len(dark.triangles) == len(ground.triangles)
    down, only_dark = np.array([0.0, 0.0, -1.0]), Terrain(floor=9.0, surfaces=(dark,))
    on_dark = [only_dark.hit(np.array([x, 0.1, 5.0]), down) is not None for x in (0.37, 0.43, 0.83)]
    assert on_dark == [False, True, False]


def test_crates_and_walls_stay_plain():
    surfaces = terrain_of_markers(world_markers(make_world("room", 1), "world")).surfaces
    assert {len(surface.chequered()) for surface in surfaces} == {1}


def test_a_slanting_click_meets_the_floor_and_one_at_the_sky_meets_nothing():
    eye = np.array([0.0, 0.0, 1.0])
    assert Terrain().hit(eye, np.array([0.8, 0.0, -0.6])) == pytest.approx([4 / 3, 0, 0])
    assert Terrain().hit(eye, np.array([0.8, 0.0, 0.6])) is None


@pytest.mark.parametrize("pitch", [0.0, math.pi / 2, 2.5], ids=["level", "on its face", "over"])
def test_the_drift_of_odom_is_found_in_any_attitude(pitch):
    drift = Transform.from_rpy((0.3, -0.2, 0.05), (0, 0, 2.0))
    odometry = Transform.from_rpy((1, 2, 0.1), (0, pitch, -3.0))
    found = Situation(truth=drift @ odometry, odometry=odometry).world_from_odom
    assert found.apply([4, 5, 6]) == pytest.approx(drift.apply([4, 5, 6]))


def test_the_margin_is_the_distance_to_the_nearest_edge():
    square = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], dtype=float)
    assert Support(square, np.array([0.7, 0.1, 1.0]), 0.0).margin == pytest.approx(0.3)
    assert Support(square, np.array([1.2, 0.1, 1.0]), 0.0).margin == pytest.approx(-0.2)
    assert Support(square[:2], np.zeros(3), 0.0).margin is None


def test_the_polygon_follows_the_switches_and_without_them_the_lowest_feet():
    robot = load_robot("spider")
    standing = dict(zip(robot.joint_names, plan_stance(robot).standing, strict=True))
    situation = Situation(joints=standing)
    assert len(find_support(robot, situation).corners) == 4
    situation.contacts = [0, 1, 1, 1]
    by_switch = find_support(robot, situation).corners
    assert not any(x > 0 and y > 0 for x, y, _ in by_switch)  # the first leg is the front left

    situation.contacts = None
    femur, lifted = robot.legs[0].joints[1], []
    for turn in 0.3, -0.3:  # one of these lifts the foot
        situation.joints = {**standing, femur: standing[femur] + turn}
        lifted.append(find_support(robot, situation).corners)
    assert max(lifted, key=len) == pytest.approx(by_switch)


def test_the_centre_of_mass_is_the_simulators():
    robot = load_robot("spider")
    simulation = Simulation(robot)
    truth = simulation.truth()
    joints = dict(zip(robot.joint_names, plan_stance(robot).sitting, strict=True))
    situation = Situation(
        joints=joints, truth=Transform.from_quaternion(truth.position, truth.orientation)
    )
    assert find_support(robot, situation).centre_of_mass == pytest.approx(
        truth.centre_of_mass, abs=1e-3
    )


def test_the_path_is_bounded_and_keeps_its_newest_part():
    trail = Trail(spacing=0.01)
    for step in range(10_000):
        trail.add(np.array([step * 0.02, 0.0, 0.0]))
    segments = trail.segments()
    assert len(segments) < 2000
    assert segments[-1, 1, 0] == pytest.approx(199.98)
