import csv

import numpy as np
import pytest
import trimesh

from legged_core.height_map import HeightMap
from legged_core.height_map_files import save_height_map
from motion_core.errors import InputError

POINTS = np.array([[0.1, -0.2, 0.003], [1.5, 2.25, -0.04]])


def test_a_full_map_forgets_its_oldest_cell():
    height_map = HeightMap(most_cells=3)
    for x, z in (0, 0.0), (1, 0.0), (2, 0.0), (0.001, 0.5), (3, 0.0):
        height_map.add((x, 0.0, z))
    assert sorted(height_map.points().tolist()) == [[0.001, 0, 0.5], [2, 0, 0], [3, 0, 0]]


def test_other_tools_open_what_is_saved(tmp_path):
    cloud = trimesh.load(save_height_map(POINTS, str(tmp_path / "my map.PLY")))
    assert cloud.vertices == pytest.approx(POINTS)
    with save_height_map(POINTS, str(tmp_path / "map.csv")).open() as file:
        assert [
            [float(row[axis]) for axis in "xyz"] for row in csv.DictReader(file)
        ] == POINTS.tolist()


def test_the_format_is_that_of_the_stored_sample(tmp_path, request):
    sample = request.config.rootpath / "tests/samples/height_map_1.ply"
    points = trimesh.load(sample).vertices
    assert save_height_map(points, str(tmp_path / "map.ply")).read_text() == sample.read_text()


def test_an_older_map_is_never_overwritten(tmp_path):
    (tmp_path / "map.csv").write_text("older")
    assert save_height_map(POINTS, str(tmp_path / "map.csv")).name == "map-2.csv"
    assert (tmp_path / "map.csv").read_text() == "older"


@pytest.mark.parametrize("name", ["map.txt", "", "missing/map.ply"])
def test_a_bad_name_is_refused(tmp_path, name):
    with pytest.raises(InputError):
        save_height_map(POINTS, str(tmp_path / name))
