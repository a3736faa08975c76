"""`tarsus run`, as typed."""

import json
import subprocess
import sys

import matplotlib.image
import pytest

from tarsus.cli import main
from tarsus.trials import progress
from tarsus.trials.legged import LeggedTrial
from tarsus.trials.plot import draw
from tarsus.trials.recording import Recording
from tarsus.trials.rover import RoverTrial


@pytest.fixture
def run(capsys):
    def run(line):
        assert main(["run", *line.split(), "--json"]) == 0
        out, err = capsys.readouterr()
        return json.loads(out, parse_constant=pytest.fail), err

    return run


def test_it_walks_without_ros_and_prints_one_object():
    without_ros = (
        "import sys; sys.modules['rclpy'] = sys.modules['matplotlib'] = None;"
        "from tarsus.cli import main; sys.exit(main())"
    )
    words = ["run", "mrowa", "--vel", "0.05", "0", "0", "--seconds", "4", "--json"]
    ended = subprocess.run([sys.executable, "-c", without_ros, *words], capture_output=True)
    assert ended.returncode == 0, ended.stderr
    result = json.loads(ended.stdout)
    assert (result["x"], result["y"], result["yaw"]) == pytest.approx((0.2, 0, 0), abs=0.04)
    assert result["seconds"] == 4 and result["fell"] is False
    assert 0 < result["max_tilt_deg"] < 3
    assert 0 < result["min_margin_m"] < 0.2
    assert 0 < result["peak_torque_ratio"] <= 1
    assert 0 < result["foot_slip_m"] < 0.1


def test_a_move_runs_until_it_ends(run):
    result, _ = run("mrowa --to 0.1 -0.05 0.3")
    assert (result["x"], result["y"], result["yaw"]) == pytest.approx((0.1, -0.05, 0.3), abs=0.03)
    assert result["arrived"] and result["seconds"] < 15


def test_a_move_that_is_cut_short_says_so(run):
    result, err = run("mrowa --to 5 0 0 --seconds 0.5")
    assert not result["arrived"] and result["seconds"] == 0.5
    assert "still under way" in err


def test_sitting_down_is_no_fall(run):
    result, _ = run("mrowa --mode sit")
    assert result["status"] == "sitting" and not result["fell"]


def test_a_command_that_is_scaled_down_is_reported(run):
    result, err = run("mrowa --vel 100 0 0 --seconds 0.5")
    assert result["notices"] and all(notice in err for notice in result["notices"])


def test_the_same_seed_repeats_a_run_and_another_does_not(run):
    first, again, other = (run(f"mrowa --vel 0.05 0 0 --seconds 0.2 --seed {n}")[0] for n in "112")
    assert first == again and first["x"] != other["x"]


def test_a_failed_leg_gives_no_torque():
    trial = LeggedTrial("mrowa")
    leg = trial.robot.legs[1]
    trial.fail_leg(leg.name)
    trial.run(0.5)
    torques = zip(trial.robot.joint_names, trial.measures.latest.joint_torques, strict=True)
    assert {name for name, torque in torques if torque == 0} == set(leg.joints)


def test_a_long_run_shows_progress_on_stderr(run, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_START", 0.0)
    assert "of 0.2 s" in run("mrowa --seconds 0.2")[1]


def test_the_report_for_people_has_the_measures(capsys):
    assert main(["run", "mrowa", "--seconds", "0.2"]) == 0
    out = capsys.readouterr().out
    assert "mrowa on flat, 0.2 s: no fall" in out and "least margin" in out
    assert "x +0.000 m, y +0.000 m, yaw +0.000 rad" in out


def test_the_report_on_a_ball_leaves_out_what_is_about_feet(capsys, monkeypatch):
    monkeypatch.setattr(LeggedTrial, "status", "rolling")  # folding takes long
    assert main(["run", "mrowa", "--seconds", "0.01"]) == 0
    rows = capsys.readouterr().out.splitlines()[1:]
    assert [row[:17].strip() for row in rows] == ["moved", "peak torque"]


def test_the_rovers_plot_shows_the_way_of_its_tip():
    trial = RoverTrial("rover")
    recording = Recording(trial)
    trial.rover.reach(0.5, 0.1, 0.4)
    assert trial.run(10.0, until=trial.has_arrived)
    (tip,) = (line for line in draw(recording, "").axes[0].lines if line.get_label() == "tip")
    assert tip.get_xydata()[-1] == pytest.approx((0.5, 0.1), abs=0.01)


def test_the_plot_is_written(run, tmp_path):
    run(f"spider --seconds 0.005 --world room --plot {tmp_path}/run.png")
    assert matplotlib.image.imread(tmp_path / "run.png").std() > 0.05


def test_the_plot_shows_path_map_gait_and_torques():
    trial = LeggedTrial("mrowa", "tripod")
    recording = Recording(trial)
    trial.walker.set_velocity(0.05, 0.0, 0.0)
    trial.run(3.0)
    panels = {axes.get_title(): axes for axes in draw(recording, "a $ title").get_axes()}
    assert panels["True path"].lines[0].get_xdata()[-1] == pytest.approx(0.15, abs=0.04)
    assert abs(panels["Height map, from the feet"].collections[0].get_array()).max() < 8  # mm
    assert [len(bars.get_paths()) > 1 for bars in panels["Feet on the ground"].collections] == (
        [True] * 6
    )
    loads = panels["Joint torques"].images[0].get_array()
    assert len(loads) == 18
    assert loads.max() == pytest.approx(100 * trial.measures.peak_torque_ratio, rel=1e-5)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("mrowa --vel nan 0 0", "--vel (nan, 0, 0) is not finite"),
        ("mrowa --to 0 -inf 0", "not finite"),
        ("mrowa --vel 0.1 0 0 --to 1 0 0", "not allowed with"),
        ("mrowa --mode sit --to 1 0 0", "--mode goes alone"),
        ("mrowa --seconds -1", "--seconds must lie between"),
        ("mrowa --seconds 0", "--seconds must lie between"),
        ("mrowa --seconds nan", "--seconds must lie between"),
        ("mrowa --seconds 1e12", "--seconds must lie between"),
        ("mrowa --world moon", "unknown world 'moon'"),
        ("mrowa --seed -1", "seed"),
        ("mrowa --gait gallop", "unknown gait 'gallop'"),
        ("mrowa --mode fly", "'fly'"),
        ("mrowa --fail-leg tail", "unknown leg 'tail'"),
        ("mrowa --reach 1 0 0.3", "--reach is for a rover"),
        ("mrowa --plot missing/run.png", "cannot write the plot"),
        ("mrowa --plot run.doc", "end it in .png"),
        ("mrowa --plot run.png --gait gallop", "unknown gait"),
        ("irb120", "tarsus arm"),
        ("unicorn", "unicorn"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(line, reason, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["run", *line.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and reason in err
    assert list(tmp_path.iterdir()) == []
