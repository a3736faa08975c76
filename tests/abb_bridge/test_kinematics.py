import csv
import itertools
import math

import numpy as np
import pytest
from scipy.spatial.transform import RigidTransform, Rotation

from abb_bridge.arm import Arm
from abb_bridge.configuration import confdata_of, near_singularity
from abb_bridge.inverse import nearest, solve, solve_batch
from descriptions.loader import load_robot
from motion_core.errors import InputError
from motion_core.transform import Transform
from support.irc5 import irb120, opw_robot

ARM = irb120()
LOWER = np.radians([-165, -110, -110, -160, -120, -400])
UPPER = np.radians([165, 110, 70, 160, 120, 400])


def random_joints(count, seed=0):
    return np.random.default_rng(seed).uniform(LOWER, UPPER, (count, 6))


def assert_all_reach(solutions, pose):
    assert len(solutions) > 0
    assert abs(ARM.poses(solutions.joints) - pose.matrix).max() < 1e-9
    assert ((solutions.joints >= LOWER - 1e-12) & (solutions.joints <= UPPER + 1e-12)).all()


def test_limits_and_frames_are_those_of_ros_industrial():
    assert (ARM.lower, ARM.upper) == (pytest.approx(LOWER), pytest.approx(UPPER))
    assert np.degrees(ARM.max_speeds) == pytest.approx([250, 250, 250, 320, 320, 420])
    poses = load_robot("irb120").tree.link_poses({})
    assert poses["base"].matrix == pytest.approx(np.eye(4))
    assert poses["flange"].apply([1, 0, 0]) == pytest.approx([1.374, 0, 0.630])
    assert poses["tool0"].apply([0, 0, 1]) == pytest.approx([1.374, 0, 0.630])


@pytest.mark.parametrize(
    ("joints", "millimetres", "z_axis"),
    [
        ([0] * 6, [374, 0, 630], [1, 0, 0]),
        ([0, 0, 0, 0, math.radians(30), 0], [364.354, 0, 594], [0.866, 0, -0.5]),
        ([-1.3963, 0.65, 0.5461, 0, 0.3747, 0], [58.867, -333.923, 177.515], [0, 0, -1]),
    ],
)
def test_the_published_poses(joints, millimetres, z_axis):
    pose = ARM.forward(joints)
    assert pose.position * 1000 == pytest.approx(millimetres, abs=0.002)
    assert pose.rotation[:, 2] == pytest.approx(z_axis, abs=1e-4)
    assert nearest(ARM, pose, [0] * 6) == pytest.approx(joints, abs=1e-9)


def test_the_published_quaternions():
    assert ARM.forward([0] * 6).quaternion == pytest.approx([0.7071, 0, 0.7071, 0], abs=1e-4)
    home = ARM.forward([0, 0, 0, 0, math.radians(30), 0])
    assert home.quaternion == pytest.approx([0.5, 0, 0.866, 0], abs=1e-4)


def test_targets_of_a_real_program_get_their_recorded_confdata(shared_data):
    rows = list(csv.reader((shared_data / "irb120_targets.csv").read_text().splitlines()))[1:]
    assert len(rows) == 28
    for row in rows:
        numbers = np.array(row[1:], dtype=float)
        solutions = solve(ARM, Transform.from_quaternion(numbers[:3] / 1000, numbers[3:7]))
        assert solutions.confdata.tolist().count(numbers[7:].tolist()) == 1


def test_ten_thousand_poses_have_the_solutions_of_py_opw_kinematics():
    oracle, rng = opw_robot(), np.random.default_rng(1)
    # Half are reachable for sure. The others come from any angles, and a third of those are moved.
    joints = np.vstack([random_joints(5000), rng.uniform(-math.pi, math.pi, (5000, 6))])
    poses = oracle.batch_forward(joints).as_matrix()
    assert abs(ARM.poses(joints) - poses).max() < 1e-12
    poses[-1700:, :3, 3] += rng.normal(0, 0.2, (1700, 3))
    found = solve_batch(ARM, poses)
    assert abs(ARM.poses(found.joints) - poses[found.pose]).max() < 1e-9
    turns = np.outer([-1, 0, 1], [0, 0, 0, 0, 0, math.tau])
    ours = np.split(found.joints, np.searchsorted(found.pose, np.arange(1, len(poses))))
    for pose, solutions in zip(RigidTransform.from_matrix(poses), ours, strict=True):
        theirs = (np.reshape(oracle.inverse(pose), (-1, 1, 6)) + turns).reshape(-1, 6)
        theirs = theirs[((theirs >= LOWER) & (theirs <= UPPER)).all(axis=1)]
        assert len(solutions) == len(theirs)
        if len(theirs):
            assert abs(theirs[:, None] - solutions).max(axis=2).min(axis=1).max() < 1e-6


def test_confdata_follows_its_definition_and_tells_solutions_apart():
    tree = load_robot("irb120").tree
    seen = set()
    for start in random_joints(60):
        listed = solve(ARM, ARM.forward(start)).listed()
        assert len({confdata for _, confdata in listed}) == len(listed)
        for joints, confdata in listed:
            links = tree.link_poses(dict(zip(ARM.joint_names, joints, strict=True)))
            behind_axis, behind_arm = (
                links[link].inverse().apply(links["link_5"].position)[0] < 0
                for link in ("link_1", "link_2")
            )
            cfx = 4 * behind_axis + 2 * behind_arm + (joints[4] < 0)
            assert confdata == (*(np.degrees(joints[[0, 3, 5]]) // 90), cfx)
            seen.add(cfx)
    assert seen == set(range(8))


def test_the_jacobian_is_the_derivative_of_the_pose():
    joints, step = random_joints(20), 1e-6
    jacobians = ARM.jacobian(joints)
    for joint, nudge in enumerate(np.eye(6) * step):
        after, before = ARM.poses(joints + nudge), ARM.poses(joints - nudge)
        turn = Rotation.from_matrix(after[:, :3, :3] @ before[:, :3, :3].swapaxes(1, 2)).as_rotvec()
        expected = np.hstack([after[:, :3, 3] - before[:, :3, 3], turn]) / (2 * step)
        assert jacobians[:, :, joint] == pytest.approx(expected, abs=1e-8)
    assert ARM.jacobian(joints[3]) == pytest.approx(jacobians[3])


@pytest.mark.parametrize("q5", [0, 1e-13, 1e-10, -1e-9, 1e-7, -1e-4])
def test_at_and_beside_the_wrist_singularity_the_pose_is_exact(q5):
    for joints in random_joints(30):
        joints[4] = q5
        solutions = solve(ARM, ARM.forward(joints), near=joints)
        assert_all_reach(solutions, ARM.forward(joints))
        assert solutions.joints[0, :3] == pytest.approx(joints[:3], abs=1e-6)
        if q5 == 0:
            assert solutions.joints[0] == pytest.approx(joints, abs=1e-6)


@pytest.mark.parametrize("offset", [1e-12, 1e-9, 1e-6])
def test_at_and_beside_the_shoulder_singularity_the_pose_is_exact(offset):
    for pitch, yaw in itertools.product([0.3, 1.2], [0, 2, -3]):
        wrist = Transform.from_rpy([0, 0, 0.7], (0, pitch, yaw))
        pose = wrist @ Transform(position=np.array([0, 0, 0.072]))
        solutions = solve(ARM, pose, near=[0.4, 0, 0, 0, 0, 0])
        assert_all_reach(solutions, pose)
        assert "singularity" in near_singularity(ARM, solutions.joints[0])
        assert solutions.joints[0, 0] == pytest.approx(0.4) or pitch > 1
        beside = ARM.forward(solutions.joints[0] + [0, offset, 0, 0, 0, 0])
        assert_all_reach(solve(ARM, beside), beside)


def test_on_axis_1_joint_1_gives_way_where_the_wrist_cannot():
    pose = Transform.from_rpy([0, 0, 0.7], (0, 2.4, 0)) @ Transform(
        position=np.array([0, 0, 0.072])
    )
    headings = set()
    for heading in np.linspace(-2.5, 2.5, 11):
        solutions = solve(ARM, pose, near=[heading, 0, 0, 0, 0, 0])
        assert_all_reach(solutions, pose)
        headings.add(solutions.joints[0, 0] == pytest.approx(heading))
    assert headings == {True, False}


def test_the_stretched_arm_and_the_corners_of_the_limits_are_solved():
    stretched = [0.3, 0.5, -math.atan2(302, 70), 0.2, 0.7, 0.1]
    for joints in [stretched, *itertools.product(*zip(LOWER, UPPER, strict=True))]:
        solutions = solve(ARM, ARM.forward(joints), near=joints)
        assert_all_reach(solutions, ARM.forward(joints))
        assert solutions.joints[0] == pytest.approx(joints, abs=1e-6)


def test_the_nearest_solution_keeps_joint_6_on_its_turn():
    joints = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 6.5])
    assert nearest(ARM, ARM.forward(joints), joints - 0.05) == pytest.approx(joints)
    assert confdata_of(ARM, joints) == (0, 0, 4, 0)


def test_what_has_no_solution_is_refused_with_its_reason():
    # The wrist would be 0.928 m from the shoulder, and the two arms are 0.580 m long.
    with pytest.raises(InputError, match=r"out of reach by 347\.99 mm"):
        nearest(ARM, Transform.from_rpy([1, 0, 0.29], (0, math.pi / 2, 0)), [0] * 6)
    assert len(solve(ARM, Transform(position=np.full(3, 1e300)))) == 0
    assert len(solve_batch(ARM, np.zeros((0, 4, 4)))) == 0
    with pytest.raises(InputError, match="finite"):
        solve_batch(ARM, np.full((1, 4, 4), np.nan))
    with pytest.raises(InputError, match="not laid out like an ABB arm"):
        Arm.of(load_robot("spider"))
