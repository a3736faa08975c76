import json

import pytest

from motion_core.time_laws import plan_move
from tarsus.cli import main
from tarsus.move_plot import draw_moves

MOVE = ["plan", "--from", "0", "-1", "--to", "1", "2"]


def test_it_prints_the_duration_and_the_switching_times(capsys):
    assert main([*MOVE, "--accel", "2", "--speed", "1"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("duration: 3.5 s")
    assert lines[1] == "switching times: 0.5 s, 3 s"


def test_json_describes_each_axis_under_its_own_limits(capsys):
    assert main([*MOVE, "--accel", "4", "2", "--speed", "9", "1", "--uncoordinated", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["duration"] == pytest.approx(3.5)
    assert [(axis["profile"], axis["duration"], axis["peak_speed"]) for axis in result["axes"]] == [
        ("bang-bang", 1, 2),
        ("trapezoidal", 3.5, 1),
    ]


def test_a_move_of_zero_length_takes_no_time_and_can_be_drawn(capsys, tmp_path):
    words = ["plan", "--from", "2", "--to", "2", "--accel", "1", "--json"]
    assert main([*words, "--plot", str(tmp_path / "move.svg")]) == 0
    assert json.loads(capsys.readouterr().out)["duration"] == 0
    assert "Uncoordinated" in (tmp_path / "move.svg").read_text()


def test_the_plot_shows_a_straight_path_beside_a_bent_one():
    moves = [plan_move([0, 0], [1, 3], 1, 1, coordinated=flag) for flag in (True, False)]
    straight, bent, scaled, full = (axes.lines[0].get_data() for axes in draw_moves(*moves).axes)
    assert straight[1] == pytest.approx(3 * straight[0])
    assert max(3 * bent[0] - bent[1]) > 1
    assert (max(scaled[1]), max(full[1])) == pytest.approx((1 / 3, 1))


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["--accel", "0"], "greater than zero"),
        (["--accel", "1", "--speed", "-1e-3"], "greater than zero"),
        (["--accel", "nan"], "finite"),
        (["--accel", "1", "2", "3"], "one for each"),
        (["3", "--accel", "1"], "one value for each axis"),
        (["--accel", "1", "--plot", "no/such/folder/move.png"], "cannot write"),
        ([], "--accel"),
    ],
)
def test_bad_input_exits_2_with_one_line(capsys, words, reason):
    assert main([*MOVE, *words]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and reason in printed.err
