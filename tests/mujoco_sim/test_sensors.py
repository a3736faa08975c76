import math

import numpy as np
import pytest

from descriptions.robot import Lidar, Sensors
from motion_core.rotations import matrix_from_quaternion, quaternion_from_rpy, rpy_from_quaternion
from mujoco_sim.sensors import FootSwitches, Imu
from mujoco_sim.simulation import Simulation
from support.stool import make_stool


def standing(world="flat", seed=0, place=(0.0, 0.0, 0.0), **fields):
    simulation = Simulation(make_stool(**fields), world, seed, [0.0] * 5, place)
    simulation.step(None, 0.5)
    return simulation


def test_a_robot_has_only_the_sensors_that_it_lists():
    simulation = standing(sensors=Sensors())
    readings = simulation.readings()
    assert len(readings.joint_positions) == 5
    assert readings.orientation is readings.angular_velocity is readings.contacts is None
    assert simulation.scan() is simulation.acceleration() is None


def test_the_imu_has_noise_and_a_bias_that_depends_on_the_seed():
    biases = []
    for seed in range(8):
        simulation = standing(seed=seed)
        samples = [simulation.readings() for _ in range(400)]
        angles = np.degrees([rpy_from_quaternion(sample.orientation) for sample in samples])
        assert angles.std(axis=0) == pytest.approx([0.05] * 3, rel=0.2)
        rates = np.array([sample.angular_velocity for sample in samples])
        assert rates.std(axis=0) == pytest.approx([0.005] * 3, rel=0.2)
        biases += angles.mean(axis=0)[:2].tolist()
    assert 0.15 < np.abs(biases).max() < 0.32


def test_the_same_seed_gives_the_same_readings():
    assert standing(seed=1).readings() == standing(seed=1).readings() != standing().readings()


def test_the_heading_drifts_by_under_half_a_degree_a_minute():
    imus = [Imu(np.random.default_rng(seed)) for seed in range(10)]
    drifts = [rpy_from_quaternion(imu.orientation((1, 0, 0, 0), time=600.0))[2] for imu in imus]
    assert 2 < np.degrees(np.abs(drifts)).max() < 5.2


@pytest.mark.parametrize("rpy", [(0, 0, math.pi), (math.pi, 0, 1), (2, 1.5, -3)])
def test_the_imu_is_right_at_any_attitude(rpy):
    true = quaternion_from_rpy(*rpy)
    read = Imu(np.random.default_rng(0)).orientation(true, time=1.0)
    assert math.hypot(*read) == pytest.approx(1)
    assert matrix_from_quaternion(read) == pytest.approx(matrix_from_quaternion(true), abs=0.012)


def test_the_accelerometer_feels_gravity_in_the_body_axes():
    simulation = standing("slope:20", place=(2.0, 0.0, 0.0))
    mean = np.mean([simulation.acceleration() for _ in range(100)], axis=0)
    slope = math.radians(20)
    assert mean == pytest.approx([9.81 * math.sin(slope), 0, 9.81 * math.cos(slope)], abs=0.15)


def test_switches_lag_then_bounce_then_settle():
    switches = FootSwitches(np.random.default_rng(0), count=50, weight=20.0)
    history = []
    for tick in range(8):
        switches.update([5.0] * 50, time=0.005 * tick)
        history.append(switches.closed.copy())
    closed = np.array(history, dtype=int)
    assert not closed[:2].any() and closed[4:].all()
    assert (np.diff(closed, axis=0) < 0).any(), "no switch opened again after closing"


def test_a_lifted_foot_opens_its_own_switch():
    simulation = standing("table", place=(0.0, 0.0, 0.0))
    assert simulation.readings().contacts == [True] * 4
    simulation.step([0, -0.01, 0, 0, 0], 0.05)
    assert simulation.readings().contacts[:3] == [True, False, True]


def distance_to_blocks(blocks, x, y, angle):
    """By the slab method, in the plane."""
    nearest = math.inf
    for block in blocks:
        along_x = sorted((edge - x) / math.cos(angle) for edge in block.x)
        along_y = sorted((edge - y) / math.sin(angle) for edge in block.y)
        enter, leave = max(along_x[0], along_y[0]), min(along_x[1], along_y[1])
        if 0 < enter <= leave:
            nearest = min(nearest, enter)
    return nearest


def test_the_scan_measures_the_room_from_the_lidar_counter_clockwise():
    yaw = 2.5
    simulation = standing("room", place=(0.3, -0.2, yaw))
    scan = simulation.scan()
    x, y = 0.3 + 0.1 * math.cos(yaw), -0.2 + 0.1 * math.sin(yaw)  # it sits 0.1 m forward
    expected = [
        distance_to_blocks(simulation.world.blocks, x, y, yaw + math.radians(degrees))
        for degrees in range(-180, 180)
    ]
    assert np.degrees(scan.angles) == pytest.approx(range(-180, 180))
    assert scan.ranges == pytest.approx(expected, abs=0.025)
    assert np.std(scan.ranges - expected) == pytest.approx(0.005, rel=0.2)
    assert min(expected) < 1.4, "no crate is in sight"


def test_ranges_out_of_reach_are_infinite():
    lidar = Lidar("laser", beams=4, min_range=0.3, max_range=3.0)
    simulation = standing("room", place=(1.7, 0.0, 0.0), sensors=Sensors(lidar=lidar))
    behind, right, ahead, left = simulation.scan().ranges
    assert (behind, ahead) == (math.inf, -math.inf)
    assert (right, left) == pytest.approx((2, 2), abs=0.03)
    assert (standing("flat").scan().ranges == math.inf).all()
