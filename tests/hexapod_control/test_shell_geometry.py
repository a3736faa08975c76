"""The ball's shape and balance, and that its segments keep clear of one another."""

import itertools
import math
import runpy

import numpy as np
import pytest
import trimesh

from descriptions.loader import load_robot
from descriptions.tree import Box, Cylinder, Sphere
from hexapod_control.shell import folding_postures
from hexapod_control.shell.ball import read_ball
from hexapod_control.shell.pushers import Pushers
from legged_core.stance import plan_stance
from motion_core.transform import Transform
from support.shell_trials import ROBOT, SEGMENTS, Dummy, centre_spread
from tarsus import load_walker

BALL = read_ball(ROBOT)
CLOSED = dict(zip(ROBOT.joint_names, BALL.closed, strict=True))


@pytest.fixture(scope="module")
def dummy():
    return Dummy()


@pytest.fixture(scope="module")
def postures():
    return folding_postures(ROBOT, plan_stance(ROBOT))


def test_it_has_the_servos_and_the_mass_of_its_design():
    stall_torques = sorted(ROBOT.tree.joints[name].effort for name in ROBOT.joint_names)
    assert stall_torques == pytest.approx([1.5 / 1.75] + [1.5] * 24 + [1.8] * 6)
    assert ROBOT.tree.mass == pytest.approx(3.8)
    assert len(load_robot("shellbot_base").joint_names) == 19


def test_the_twelve_shell_centres_coincide_when_closed(dummy):
    assert centre_spread(dummy.pose(BALL.closed)) < 1e-5


def test_the_closed_ball_is_balanced():
    assert np.linalg.norm(ROBOT.tree.centre_of_mass(CLOSED) - BALL.centre) < 0.001


def test_all_other_parts_fit_inside_the_closed_ball():
    def farthest(shape, root_from_link):
        match shape.geometry:
            case Sphere(radius):  # a foot, which lies flush with the outside
                return np.linalg.norm(root_from_link.position) + radius - 0.0012
            case Box(size):
                corners = trimesh.creation.box(size).vertices
            case Cylinder(radius, length):
                corners = trimesh.creation.cylinder(radius, length).vertices
        return np.linalg.norm((root_from_link @ shape.link_from_shape).apply(corners), axis=1).max()

    for name, pose in ROBOT.tree.link_poses(CLOSED).items():
        link = ROBOT.tree.links[name]
        for shape in () if name in SEGMENTS else link.visuals + link.collisions:
            assert farthest(shape, pose) < 0.174, name


def test_the_stored_meshes_and_inertias_are_those_of_the_script():
    made = runpy.run_path(ROBOT.source.with_name("make_shells.py"))["segments"]()
    for link in ROBOT.tree.links["shell_lower1"], ROBOT.tree.links["shell_upper1"]:
        path = link.collisions[0].geometry.path
        stored = trimesh.load_mesh(path)
        assert stored.is_volume
        assert stored.triangles == pytest.approx(made[path.name].triangles, abs=1e-6)
        assert link.centre == pytest.approx(stored.center_mass, abs=2e-4)
        assert link.inertia / link.mass == pytest.approx(
            stored.moment_inertia / stored.volume, abs=2e-5
        )


def test_a_segments_lowest_point_agrees_with_its_mesh():
    directions = np.random.default_rng(0).normal(size=(200, 3))
    directions[:, 0] = np.abs(directions[:, 0])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    for segment in BALL.lower.segments[0], BALL.upper.segments[0]:
        mesh = trimesh.load_mesh(ROBOT.tree.links[segment.link].collisions[0].geometry.path)
        reach = np.sum(segment.patch.farthest(directions) * directions, axis=1)
        assert reach == pytest.approx((directions @ mesh.vertices.T).max(axis=1), abs=0.001)


def test_the_check_of_gaps_sees_the_seam_and_an_overlap(dummy):
    assert dummy.gap(BALL.closed) == pytest.approx(0.002, abs=1e-4)
    assert dummy.gap(BALL.lower.put(BALL.lower.closed + np.array([0, 0.1, -0.1]), BALL.closed)) < 0


def test_no_segments_overlap_while_folding(dummy, postures):
    rows = np.array([list(posture.positions.values()) for posture in postures])
    assert min(map(dummy.gap, [*rows, *(rows[1:] + rows[:-1]) / 2])) > 0.0015


def test_folding_follows_the_designed_sequence(postures):
    stages = [stage.split(",")[0] for stage, _ in itertools.groupby(p.stage for p in postures)]
    assert stages == [
        "standing",
        "raising the upper shells",
        *["turning the fan", "stepping inward"] * 4,
        "lowering the upper shells",
        "closing the lower legs",
    ]
    assert postures[-1].positions["fan"] == pytest.approx(math.radians(-118.5), abs=1e-4)


def test_the_supporting_feet_are_the_lowest_and_level(postures):
    for posture in postures[::3]:
        poses = ROBOT.tree.link_poses(posture.positions)
        heights = {leg.name: poses[leg.foot_link].position[2] for leg in ROBOT.legs}
        assert len(posture.supports) in (3, 6)
        for name in posture.supports:
            assert heights[name] < min(heights.values()) + 0.001, posture.stage


def test_every_stroke_stays_in_its_own_twelfth_of_space():
    """The twelfths do not overlap, so neither do segments, whichever strokes they combine."""
    for half, side in (BALL.lower, -1), (BALL.upper, 1):
        segment = half.segments[0]
        mesh = trimesh.load_mesh(ROBOT.tree.links[segment.link].collisions[0].geometry.path)
        closed_from_root = segment.chain.forward(BALL.closed).inverse()
        strokes = Pushers(BALL, half).postures
        for posture in np.vstack([*strokes, *(strokes[:, 1:] + strokes[:, :-1]) / 2]):
            pose = closed_from_root @ segment.chain.forward(half.put(posture, BALL.closed))
            x, y, z = pose.apply(mesh.vertices).T
            assert (side * z).min() > 0, posture
            assert np.abs(np.arctan2(y, x)).max() < math.pi / 6, posture


@pytest.mark.parametrize(("lift", "opening"), [(0, 0), (0, 0.6), (0.06, 0.3)])
def test_no_segments_overlap_as_it_walks_and_sits_with_its_shells_posed(dummy, lift, opening):
    walker = load_walker("shellbot")
    walker.set_shell_pose(Transform.from_rpy((0, 0, lift), (0, opening, 0)))
    gaps = [dummy.gap(walker.step(0.06)) for _ in range(10)]
    for velocity in (1, 0, 0), (0, -1, 0), (0, 0, 9):
        walker.set_velocity(*velocity)
        gaps += [dummy.gap(walker.step(0.06)) for _ in range(25)]
        walker.set_velocity(0, 0, 0)
        gaps += [dummy.gap(walker.step(0.06)) for _ in range(15)]
        walker.step(3.0)
    for mode, status in ("sit", "sitting"), ("stand", "standing"):
        walker.set_mode(mode)
        gaps += [dummy.gap(walker.step(0.06)) for _ in range(60)]
        assert walker.status == status
    assert min(gaps) > 0
