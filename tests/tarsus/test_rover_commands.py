import json
import math

import pytest

from tarsus.cli import main
from tarsus.plans.plan import make_plan
from tarsus.plans.records import Request


def run_json(capsys, *words):
    assert main(["run", "rover", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_reach_reports_the_true_tip(capsys):
    result = run_json(capsys, "--reach", "0.4", "-0.4", "0.5")
    assert math.dist(result["tip"], (0.4, -0.4, 0.5)) < 0.02
    assert result["arrived"] and not result["fell"] and result["min_margin_m"] > 0


def test_vel_drives_an_arc(capsys):
    result = run_json(capsys, "--vel", "0.1", "0", "0.5", "--seconds", "2")
    expected = 0.2 * math.sin(1), 0.2 * (1 - math.cos(1)), 1
    assert (result["x"], result["y"], result["yaw"]) == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("run rover --reach 1 0 2", "too high"),
        ("run rover --reach nan 0 0.3", "not finite"),
        ("run rover --gait trot", "has wheels"),
        ("up rover --hardware maestro", "cannot drive the wheels"),
    ],
)
def test_what_a_rover_cannot_do_exits_2_with_one_line(capsys, command, reason):
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and reason in printed.err


def test_the_plan_starts_the_simulator_before_the_arm():
    assert [node.name for node in make_plan(Request("rover"))] == ["simulator", "arm", "viewer"]
    assert [node.name for node in make_plan(Request("rover", only="walker"))] == ["arm"]
