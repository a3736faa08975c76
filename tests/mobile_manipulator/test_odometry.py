import math

import pytest

from mobile_manipulator.odometry import Odometry
from motion_core.rotations import quaternion_from_rpy

DT = 0.01


def run(seconds, wheels, imu_heading=None):
    odometry = Odometry(track=0.3)
    for tick in range(round(seconds / DT) + 1):
        orientation = imu_heading and quaternion_from_rpy(0, 0, imu_heading(tick * DT))
        odometry.update(DT, wheels(tick * DT), orientation)
    return odometry


def test_the_wheels_alone_give_a_quarter_circle():
    odometry = run(1, lambda t: (7 + 1.15 * math.pi / 2 * t, -3 + 0.85 * math.pi / 2 * t))
    assert (odometry.x, odometry.y, odometry.heading) == pytest.approx((1, 1, math.pi / 2))
    assert (odometry.speed, odometry.turn_rate) == pytest.approx((math.pi / 2, math.pi / 2))


def test_the_imu_overrules_a_wheel_that_slips():
    odometry = run(3, lambda t: (0.1 * t + 0.06 * min(t, 1), 0.1 * t), lambda t: 2.0)
    assert odometry.heading == pytest.approx(0, abs=1e-6)


def test_the_imu_drifts_in_vain_while_the_base_stands():
    assert run(60, lambda t: (0, 0), lambda t: 3.1 + math.radians(5) * t / 60).heading == 0


def test_being_turned_by_hand_is_no_drift():
    odometry = run(3, lambda t: (0, 0), lambda t: min(t, 1))
    assert odometry.heading == pytest.approx(1, abs=0.02)


def test_sensors_that_restart_do_not_move_the_base():
    odometry = run(2, lambda t: (50, 40) if t < 1 else (0, 0), lambda t: 2.0 if t < 1 else 0.0)
    assert (odometry.x, odometry.y, odometry.heading) == (0, 0, 0)
