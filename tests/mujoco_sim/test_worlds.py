import math

import mujoco
import numpy as np
import pytest

from motion_core.errors import InputError
from mujoco_sim.simulation import Simulation
from mujoco_sim.worlds import KINDS, make_world
from support.stool import make_stool


def heights_along(world, start, end, count=400):
    return np.array([world.height(x, y) for x, y in np.linspace(start, end, count)])


@pytest.mark.parametrize("text", [*KINDS, "rough:0", "slope:-15"])
def test_the_true_height_is_where_mujoco_has_the_ground(text):
    simulation = Simulation(make_stool(), text, seed=5, start=[0.0] * 5)
    world_only = np.array([1, 0, 0, 0, 0, 0], dtype=np.uint8)
    for x, y in np.random.default_rng(0).uniform(-4, 4, size=(300, 2)):
        depth = mujoco.mj_ray(
            simulation.model, simulation.data, [x, y, 9], [0, 0, -1], world_only, True, -1, None
        )
        assert simulation.world.height(x, y) == pytest.approx(9 - depth, abs=1e-5)


@pytest.mark.parametrize("name", KINDS)
def test_every_world_starts_with_a_flat_patch(name):
    world = make_world(name, seed=1)
    for x, y in np.random.default_rng(0).uniform(-0.39, 0.39, size=(100, 2)):
        assert world.height(x, y) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("name", ["slope", "rough", "steps"])
def test_terrain_begins_within_half_a_metre(name):
    assert all(abs(make_world(name, seed).height(0.5, 0)) > 1e-5 for seed in range(20))


@pytest.mark.parametrize("name", ["room", "rough", "steps"])
def test_the_seed_decides_the_world(name):
    def survey(seed):
        world, places = make_world(name, seed), np.random.default_rng(0).uniform(-2, 2, (500, 2))
        return [world.height(x, y) for x, y in places]

    assert survey(3) == survey(3) != survey(4)


@pytest.mark.parametrize("place", [(1, 0), (-1, 0), (5, 0), (0, 1.2), (0, -3)])
def test_the_slope_has_its_angle_uphill_downhill_and_across(place):
    world, (x, y) = make_world("slope:10"), place
    rise = world.height(x + 0.1, y) - world.height(x - 0.1, y)
    assert math.degrees(math.atan2(rise, 0.2)) == pytest.approx(10)
    assert world.height(x, y + 0.1) == pytest.approx(world.height(x, y - 0.1))


def test_rough_ground_spans_its_figure_and_differs_from_one_stride_to_the_next():
    world = make_world("rough:0.02")
    heights = np.array(
        [heights_along(world, (0.5, y), (3.5, y), 51) for y in np.arange(-3, 3, 0.1)]
    )
    assert 0.019 < np.ptp(heights) <= 0.02
    assert np.diff(heights).std() > 0.004  # between points 6 cm apart


def test_steps_go_three_up_and_three_down():
    changes = np.diff(heights_along(make_world("steps:0.03"), (0, 1.9), (3, 1.9)))
    assert changes[changes != 0] == pytest.approx([0.03] * 3 + [-0.03] * 3)


def test_the_table_has_a_drop_all_round():
    world = make_world("table")
    for angle in np.linspace(0, math.tau, 24):
        assert world.height(0.59 * math.cos(angle), 0.59 * math.sin(angle)) == 0
        assert world.height(0.86 * math.cos(angle), 0.86 * math.sin(angle)) < -0.5


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("moon", r"choose one of: flat, room, slope\[:DEGREES\]"),
        ("", "unknown world"),
        ("flat:1", "takes no number"),
        ("slope:90", "from -45 to 45"),
        ("slope:", "slope:10"),
        ("rough:nan", "rough:0.02"),
        ("rough:0,02", "rough:0.02"),
        ("steps:-0.03", "from 0 to 0.3"),
    ],
)
def test_a_bad_world_is_refused_with_the_way_to_write_it(text, reason):
    with pytest.raises(InputError, match=reason):
        make_world(text)


def test_a_negative_seed_is_refused():
    with pytest.raises(InputError, match="seed"):
        make_world("rough", -1)
