import json
import math
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from abb_bridge.emulator.faults import Fault
from abb_bridge.emulator.server import HOST, Irc5Emulator
from motion_core.errors import InputError
from support.irc5 import irb120
from support.processes import start_tarsus
from support.waiting import wait_until
from tarsus.cli import main
from tarsus.plans.plan import make_plan
from tarsus.plans.records import Request

SAMPLE = Path(__file__).resolve().parents[1] / "samples/arm_program_1.yaml"


def program(folder, angle, speed):
    path = folder / "turn.yaml"
    targets = f"targets: {{a: {{joints: [{angle}, 0, 0, 0, 0, 0]}}}}"
    path.write_text(f"format: 1\n{targets}\nsteps:\n- {{move_joint: a, speed: {speed}}}\n")
    return path


def test_fk_and_ik_agree_with_the_published_home_pose(capsys):
    assert main(["arm", "fk", "0", "0", "0", "0", "30", "0", "--degrees", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["position"] == pytest.approx(
        [0.364354, 0, 0.594], abs=1e-6
    )
    assert (
        main(
            [
                "arm",
                "ik",
                "--position",
                "0.364354",
                "0",
                "0.594",
                "--quat",
                "0.5",
                "0",
                "0.866",
                "0",
                "--json",
            ]
        )
        == 0
    )
    solutions = json.loads(capsys.readouterr().out)["solutions"]
    assert solutions[0]["joints"] == pytest.approx([0, 0, 0, 0, math.pi / 6, 0], abs=1e-4)
    assert sorted(one["confdata"][2] for one in solutions) == [-4, 0, 4]


def test_a_pose_out_of_reach_has_no_solutions_and_exits_with_1(capsys):
    assert (
        main(["arm", "ik", "--position", "2", "0", "0", "--quat", "1", "0", "0", "0", "--json"])
        == 1
    )
    printed = capsys.readouterr()
    assert json.loads(printed.out) == {"solutions": []} and "out of reach" in printed.err


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("arm", "required"),
        ("arm fk 0 0", "six joint angles"),
        ("arm fk 0 0 0 0 30 0", "add --degrees"),
        ("arm ik --position nan 0 0 --quat 1 0 0 0", "not finite"),
        ("arm ik --position 0.3 0 0.3 --quat 0 0 0 0", "no rotation"),
        ("arm check absent.mod", "cannot read absent.mod"),
        ("arm export a.mod", "give a YAML program"),
        ("arm export SAMPLE -o SAMPLE", "the program itself"),
        ("arm run SAMPLE --hardware irc5", "no default address"),
        ("arm run SAMPLE --host 127.0.0.1", "add --hardware irc5"),
        ("emulate irc5 --motion-port 70000", "between 0 and 65535"),
    ],
)
def test_bad_usage_exits_with_2_and_one_line(capsys, words, reason):
    assert main([str(SAMPLE) if word == "SAMPLE" else word for word in words.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


def test_check_exits_with_1_for_an_error_and_export_then_writes_nothing(tmp_path, capsys):
    path, module = program(tmp_path, angle=3, speed=1), tmp_path / "out.mod"
    assert main(["arm", "check", str(path), "--json"]) == 1
    (finding,) = json.loads(capsys.readouterr().out)["findings"]
    assert (finding["line"], finding["severity"]) == (2, "error")
    assert main(["arm", "export", str(path), "-o", str(module)]) == 2 and not module.exists()
    assert main(["arm", "export", str(SAMPLE), "-o", str(module)]) == 0
    assert f"Saved as {module}" in capsys.readouterr().err
    assert main(["arm", "check", str(module)]) == 0


def test_the_plan_starts_the_emulator_on_free_ports_unless_the_controller_is_real():
    emulator, bridge, arm = make_plan(Request("irb120", viewer=False))
    assert (emulator.name, bridge.name, arm.name) == ("irc5_emulator", "abb_bridge", "arm")
    assert bridge.parameters["host"] == HOST
    assert bridge.parameters["motion_port"] == emulator.parameters["motion_port"] != 11000
    bridge, arm = make_plan(Request("irb120", "irc5", host=HOST, viewer=False))
    assert (bridge.parameters["motion_port"], bridge.parameters["state_port"]) == (11000, 11002)
    for request, reason in [
        (Request("irb120", "irc5"), "no default address"),
        (Request("irb120", host=HOST), "add --hardware irc5"),
        (Request("irb120", "dynamixel"), "choose one of"),
        (Request("irb120", motion_port=0), "between 1 and 65535"),
    ]:
        with pytest.raises(InputError, match=reason):
            make_plan(request)


@pytest.mark.live
def test_run_needs_no_ros_and_ends_on_ctrl_c_or_a_fault_with_the_arm_stopped(tmp_path):
    with start_tarsus("arm", "run", program(tmp_path, 0.1, 1), "--hardware", "sim") as run:
        assert run.wait() == 0 and "turn is done" in run.output
    with Irc5Emulator(irb120()) as emulator:
        ports = "--motion-port", emulator.motion_port, "--state-port", emulator.state_port
        words = program(tmp_path, 2, 0.005), "--hardware", "irc5", "--host", HOST, *ports
        with start_tarsus("arm", "run", *words) as run:
            wait_until(lambda: emulator.in_motion, "motion")
            assert run.interrupt() == 130
            assert not emulator.in_motion
        with start_tarsus("arm", "run", *words) as run:
            wait_until(lambda: emulator.in_motion, "motion")
            emulator.set_fault(Fault.ESTOP)
            assert run.wait() == 1 and "line 4: the controller's emergency stop" in run.output


@pytest.mark.live
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
def test_further_signals_do_not_keep_stop_from_the_arm(tmp_path, name):
    with Irc5Emulator(irb120()) as emulator:
        ports = "--motion-port", emulator.motion_port, "--state-port", emulator.state_port
        words = program(tmp_path, 2, 0.005), "--hardware", "irc5", "--host", HOST, *ports
        with start_tarsus("arm", "run", *words) as run:
            wait_until(lambda: emulator.in_motion, "motion")
            for _ in range(20_000):
                run.popen.send_signal(signal.Signals[name])
            run.wait()
            wait_until(lambda: not emulator.in_motion, "rest")
            assert "Traceback" not in run.output


@pytest.mark.live
def test_the_emulator_command_takes_faults_from_its_input():
    words = ["emulate", "irc5", "--motion-port", "0", "--state-port", "0", "--fault", "manual"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "tarsus", *words], **pipes) as process:
        try:
            process.stdin.write("Manual estop estpo\n")
            process.stdin.close()
            lines = [process.stdout.readline().strip() for _ in range(6)]
        finally:
            process.terminate()
    assert lines[3:] == [
        "manual is off",
        "estop is on",
        "unknown fault 'estpo'; did you mean 'estop'?",
    ]
    assert process.returncode == 0
