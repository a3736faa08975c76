"""Physics from imperfect files. Each guess is reported once."""

import itertools
import math
import re

import numpy as np
import pytest

from descriptions.loader import load_robot
from descriptions.tree import Box, Cylinder, Mesh, Sphere
from support.plain_dog import BODY_SHAPE, KNEE_LIMIT, SHIN, dog, save

MESH = '<geometry><mesh filename="package://dog_description/meshes/shin.STL"/></geometry>'
MESH_SHIN = f"<visual>{MESH}</visual><collision>{MESH}</collision>"


def shin_stl(unit):
    """A bar, 0.14 m long."""
    corners = itertools.product((-0.004, 0.004), (-0.004, 0.004), (0, -0.14))
    triangles = itertools.chain.from_iterable(itertools.combinations(corners, 3))
    lines = [f"vertex {x / unit} {y / unit} {z / unit}" for x, y, z in triangles]
    return "solid shin\n" + "\n".join(lines) + "\nendsolid"


def only_guess(robot, words):
    (guess,) = (guess for guess in robot.guesses if words in guess)
    return guess


def kinds(shapes):
    return {type(shape.geometry) for shape in shapes}


def test_a_clean_file_needs_no_guess(tmp_path):
    assert load_robot(save(tmp_path, dog())).guesses == ()


@pytest.mark.parametrize("unit", [1, 0.001])
@pytest.mark.parametrize("package", ["dog_description", "dog-main"])
def test_a_nearby_mesh_is_found_and_shows_the_foot(tmp_path, package, unit):
    mesh = save(tmp_path / package, shin_stl(unit), "meshes/shin.stl")
    text = dog(foot=False, shin_shape=MESH_SHIN)
    robot = load_robot(save(tmp_path / package, text, "urdf/dog.urdf"))
    shin, leg = robot.tree.links["fl_shin"], robot.legs[0]
    assert shin.visuals[0].geometry == Mesh(mesh, (unit, unit, unit))
    assert leg.foot_in_link == pytest.approx((0, 0, leg.foot_radius - 0.14))
    assert kinds(shin.collisions) == {Cylinder, Sphere}  # so that only the ball meets the ground


@pytest.mark.parametrize("content", [None, "version https://git-lfs.github.com/spec/v1\n"])
def test_primitives_stand_in_for_a_missing_mesh(tmp_path, content):
    if content:
        save(tmp_path, content, "meshes/shin.STL")
    text = dog(shin_shape=MESH_SHIN).replace(BODY_SHAPE, MESH)
    robot = load_robot(save(tmp_path, text))
    links = robot.tree.links
    assert kinds(links["body"].collisions) == {Box}
    assert Box in kinds(links["body"].visuals)
    assert Cylinder in kinds(links["fl_shin"].visuals) & kinds(links["fl_shin"].collisions)
    assert only_guess(robot, "stand in").count("shin.STL") == 1
    assert "<mesh" not in robot.urdf


def test_with_no_foot_link_the_centre_of_mass_shows_the_foot(tmp_path):
    robot = load_robot(save(tmp_path, dog(foot=False)))
    assert robot.legs[0].foot_in_link == pytest.approx((0, 0, -0.1))
    assert "fl_shin" in only_guess(robot, "centre of mass")


def test_with_no_sign_of_a_foot_the_shin_goes_on_from_the_thigh(tmp_path):
    robot = load_robot(save(tmp_path, dog(foot=False).replace("0 0 -0.05", "0 0 0")))
    assert robot.legs[0].foot_in_link == pytest.approx((0, 0, -0.11))
    assert "Measure it" in only_guess(robot, "Nothing shows")


def test_a_foot_link_with_no_shape_gets_a_ball(tmp_path):
    text = re.sub("<collision><geometry><sphere.*?</collision>", "", dog())
    robot = load_robot(save(tmp_path, text))
    assert robot.legs[0].foot_link == "fl_foot"
    assert kinds(robot.tree.links["fl_foot"].collisions) == {Sphere}


@pytest.mark.parametrize("moment", ["0", "-1e-4", "5", "nan"])
@pytest.mark.parametrize("axes", ["ixx", "ixx|iyy|izz"])
def test_an_impossible_inertia_is_replaced(tmp_path, axes, moment):
    text = re.sub(f'({axes})="0.0001"', rf'\1="{moment}"', dog())
    robot = load_robot(save(tmp_path, text))
    small, medium, large = np.linalg.eigvalsh(robot.tree.links["fl_shin"].inertia)
    assert small > 0
    assert small + medium >= large == pytest.approx(0.1 * SHIN**2 / 12, rel=0.5)
    assert "fl_hip" in only_guess(robot, "inertia")


@pytest.mark.parametrize(
    "text",
    [
        re.sub("<inertial>.*?</inertial>", "", dog()),
        re.sub(r'mass value="[\d.]+"', 'mass value="1e-5"', dog()),
        dog().replace('value="1.5"', 'value="1500"').replace('value="0.1"', 'value="100"'),
        dog().replace('value="1.5"', 'value="-1"'),
    ],
    ids=["none", "token", "grams", "negative"],
)
def test_impossible_masses_become_likely_ones(tmp_path, text):
    robot = load_robot(save(tmp_path, text))
    assert 1 < robot.tree.mass < 5
    assert robot.tree.links["fl_thigh"].mass > 0.01
    assert any("mass" in guess for guess in robot.guesses)


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ('lower="-0.3" upper="-2.6"', (-2.6, -0.3)),
        ('lower="-150" upper="-20"', (math.radians(-150), math.radians(-20))),
        ('lower="0" upper="0"', (math.radians(-150), math.radians(150))),
    ],
)
def test_impossible_limits_become_sane(tmp_path, ends, expected):
    text = dog().replace(KNEE_LIMIT, f'<limit {ends} effort="0" velocity="0"/>')
    robot = load_robot(save(tmp_path, text))
    knee = robot.tree.joints["fl_knee"]
    assert (knee.lower, knee.upper) == pytest.approx(expected)
    assert 2.7 * 9.81 / 2 * SHIN < knee.effort < 10  # it can stand on two legs
    assert 1 < knee.velocity < 20
    assert ["fl_knee" in guess for guess in robot.guesses] == [True] * 3


def test_the_published_urdf_is_the_mended_robot(tmp_path):
    spoilt = dog(foot=False, shin_shape=MESH_SHIN).replace(KNEE_LIMIT, "")
    spoilt = spoilt.replace('0 0.025 0" rpy="0 0 0"', f'0 0.025 0" rpy="0.2 {math.pi / 2} 0.2"')
    first = load_robot(save(tmp_path, spoilt))
    second = load_robot(save(tmp_path, first.urdf))
    assert second.guesses == ()
    assert second.tree.centre_of_mass({}) == pytest.approx(first.tree.centre_of_mass({}))
    assert second.legs[0].foot_in_link == pytest.approx(first.legs[0].foot_in_link)
