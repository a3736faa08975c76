import math

import numpy as np
import pytest

from legged_core.stance import plan_stance
from motion_core.transform import Transform
from support.kinematic import DT, Kinematic

GAITS = [("mrowa", gait) for gait in ("tripod", "ripple", "wave", "amble")] + [("spider", "trot")]


@pytest.mark.parametrize(("robot", "gait"), GAITS)
def test_planted_feet_circle_the_centre_of_the_turn(robot, gait):
    rig = Kinematic(robot, gait)
    forward, left, turn = 0.012, -0.006, 0.05
    pivot = np.array([-left / turn, forward / turn])
    rig.walker.set_velocity(forward, left, turn)
    rig.run(4.0)
    cos, sin = math.cos(turn * DT), math.sin(turn * DT)
    for _ in range(60):
        before, was_swinging = rig.soles(), rig.walker.swinging
        rig.run(DT)
        planted = ~(np.array(was_swinging) | rig.walker.swinging)
        expected = pivot + (before[:, :2] - pivot) @ [[cos, -sin], [sin, cos]]
        assert rig.soles()[planted, :2] == pytest.approx(expected[planted], abs=1e-9)
        assert rig.soles()[planted, 2] == pytest.approx(before[planted, 2], abs=1e-9)


@pytest.mark.parametrize(
    ("gait", "most_in_the_air"), [("tripod", 3), ("ripple", 2), ("amble", 2), ("wave", 1)]
)
def test_a_gait_lifts_its_number_of_legs_and_never_two_neighbours(gait, most_in_the_air):
    rig = Kinematic("mrowa", gait)
    rig.walker.set_velocity(0.03, 0.0, 0.0)
    seen = []
    rig.run(5.0, until=lambda: seen.append(rig.walker.swinging))
    assert max(map(sum, seen)) == most_in_the_air
    assert not any(swinging[leg] and swinging[leg - 1] for swinging in seen for leg in range(6))
    assert np.any(seen, axis=0).all()


def test_no_foot_is_dragged_through_starts_reversals_and_changes_of_gait():
    rig = Kinematic("mrowa")
    height = -rig.soles()[0, 2]
    orders = [
        ("tripod", (0.1, 0, 0)),
        ("wave", (0.1, 0, 0)),
        ("ripple", (-0.05, 0.05, 0.2)),
        ("amble", (0, 0, -0.4)),
        ("tripod", (0, 0, 0)),
    ]
    for gait, velocity in orders:
        rig.walker.set_gait(gait)
        rig.walker.set_velocity(*velocity)
        for _ in range(47):
            before = rig.soles()
            rig.run(4 * DT)
            now = rig.soles()
            low = np.maximum(before[:, 2], now[:, 2]) < 0.002 - height
            assert low.sum() >= 3

            # Feet on the ground move as one rigid body, so their distances do not change.
            def distances(soles, low=low):
                return np.linalg.norm(soles[low, None, :2] - soles[low, :2], axis=2)

            assert distances(now) == pytest.approx(distances(before), abs=2e-5)


def test_acceleration_is_limited():
    rig = Kinematic("mrowa")
    rig.walker.set_velocity(0.13, 0.0, 0.0)
    rig.run(0.05)
    planted = rig.walker.swinging.index(False)
    travelled = Kinematic("mrowa").soles()[planted, 0] - rig.soles()[planted, 0]
    assert 0 < travelled < 0.5 * 1.0 * 0.05**2  # less than at 1 m/s²


def test_a_huge_velocity_keeps_its_direction():
    rig = Kinematic("shellbot_base")
    rig.walker.set_velocity(3e307, -4e307, 0.0)
    rig.run(5.0)
    x, y, _ = rig.walker.odometry.position
    assert math.atan2(y, x) == pytest.approx(math.atan2(-4, 3), abs=0.02)
    assert "scaled down" in rig.said()


def test_the_body_shifts_and_tilts_over_feet_that_stay():
    rig = Kinematic("mrowa")
    up = [0, 0, rig.robot.legs[0].foot_radius]
    on_the_ground = rig.soles() + up
    pose = Transform.from_rpy((0.01, -0.015, 0.02), (0.05, -0.08, 0.1))
    rig.walker.set_body_pose(pose)
    assert rig.run(3.0, until=lambda: rig.walker.is_idle)
    assert pose.apply(rig.soles() + up) == pytest.approx(on_the_ground, abs=1e-9)
    rig.walker.set_velocity(0.04, 0.0, 0.0)
    rig.run(1.9)
    planted = ~np.array(rig.walker.swinging)
    assert pose.apply(rig.soles() + up)[planted, 2] == pytest.approx(on_the_ground[0, 2], abs=1e-9)


def test_a_pose_out_of_reach_is_scaled_down_whole():
    rig = Kinematic("mrowa")
    before = rig.soles()
    rig.walker.set_body_pose(Transform.from_rpy((300.0, 0.0, 400.0)))
    assert rig.run(5.0, until=lambda: rig.walker.is_idle)
    shift = before - rig.soles()
    assert shift[0, 2] > 0.02
    assert shift == pytest.approx(np.tile([0.75 * shift[0, 2], 0, shift[0, 2]], (6, 1)), abs=1e-6)
    assert "scaled down" in rig.said()


def test_a_stream_of_poses_is_followed_promptly():
    rig = Kinematic("mrowa")
    height = -rig.soles()[0, 2]
    for step in range(30):
        rig.walker.set_body_pose(Transform.from_rpy((0.0, 0.0, step * 0.001)))
        rig.run(0.035)
    assert -rig.soles()[0, 2] - height > 0.024


def test_sudden_changes_at_top_speed_keep_the_feet_within_their_reach():
    rig = Kinematic("shellbot_base")
    homes, reach = rig.soles()[:, :2], plan_stance(rig.robot).reach
    for index, velocity in enumerate([(0, -1, 0), (0, 0, 9), (1, 0, 0), (-1, 0, 0), (0, 0, 0)] * 3):
        rig.walker.set_velocity(*velocity)
        for _ in range(23 + index):
            rig.run(8 * DT)
            assert np.linalg.norm(rig.soles()[:, :2] - homes, axis=1).max() < reach + 0.002
