"""`tarsus servo`, `tarsus calibrate` and `tarsus emulate`."""

import json
import math
import time

import pytest

from descriptions.loader import load_robot
from servo_hardware.calibration_file import stored_calibration
from servo_hardware.emulators.catalogue import make_servo
from servo_hardware.emulators.dynamixel import DynamixelChain
from support.servo_bench import chain
from support.servo_emulator import Emulator
from tarsus.cli import main
from tarsus.commands import calibrate, servo


@pytest.fixture
def tarsus(bench, monkeypatch, capsys):
    """Runs a command on the bench's wire. Gives its exit code, its output and its errors."""
    for module in servo, calibrate:
        monkeypatch.setattr(module, "SerialPort", lambda path, baud: bench.wires[path].open(baud))

    def run(command):
        code = main([*command.split(), "--port", "wire"])
        return code, *capsys.readouterr()

    return run


def test_a_scan_covers_both_protocols_and_the_rates_through_noise(bench, tarsus):
    box = [("AX-12A", 1, 1_000_000), ("AX-18A", 253, 250_000), ("AX-12A", 1, 9600)]
    box += [("XL330-M288", 1, 57_600), ("XM430-W350", 252, 3_000_000)]
    bench.plug(DynamixelChain([make_servo(*each) for each in box], latency=0.016))
    bench.do("echo on")
    bench.do("corrupt 0.05")
    code, output, progress = tarsus("servo scan --json")
    found = json.loads(output)["servos"]
    assert sorted((s["model"], s["id"], s["baud"]) for s in found) == sorted(box)
    assert all(s["protocol"] == (1 if s["model"][0] == "A" else 2) for s in found)
    assert (code, "scanning 16/16" in progress) == (0, True)


def test_a_scan_names_odd_servos_and_info_mends_a_mute_one(bench, tarsus):
    bench.plug(chain(3))
    bench.do("duplicate 1")
    bench.device.servo(2)["model"] = 29
    bench.device.servo(3)["status_return_level"] = 0
    _, output, errors = tarsus("servo scan --baud 1000000")
    assert "unknown (29)" in output
    assert "ID 1 are garbled" in errors
    assert "servo 3 answers only pings" in errors
    assert "unknown model number 29" in tarsus("servo relax --id 2")[2]
    (info,) = json.loads(tarsus("servo info --id 3 --json")[1])["servos"]
    assert (info["model"], info["voltage"], info["position"]) == ("AX-12A", 11.8, 512)


def test_an_empty_line_is_no_success(bench, tarsus):
    bench.plug(chain(1))
    code, output, errors = tarsus("servo scan --baud 57600 --json")
    assert (code, json.loads(output)) == (1, {"servos": []})
    assert "check their power" in errors


@pytest.mark.parametrize("model", ["AX-12A", "XL430"])
def test_from_the_box_to_the_robot(bench, tarsus, model):
    bench.plug(DynamixelChain([make_servo(model, 1, 57_600), make_servo(model, 2, 1_000_000)]))
    new = bench.device.servo(1)
    code, _, errors = tarsus("servo set-id --id 1 --new-id 2")
    assert (code, "ID 2 is taken" in errors, new["id"]) == (2, True, 1)
    assert tarsus("servo set-id --id 1 --new-id 7")[0] == 0
    assert tarsus("servo set-baud --id 7 --new-baud 1000000")[0] == 0
    assert (new["id"], new.baud) == (7, 1_000_000)

    bench.do("turn 7 -40")
    assert tarsus("servo move --id 7 --degrees 30")[0] == 0
    bench.clock.sleep(1.0)
    assert new.report()["position"] == pytest.approx(math.radians(30), abs=0.03)
    assert new.has_torque
    assert new.tally.largest_step < 0.03
    assert tarsus("servo relax --baud 1000000")[0] == 0
    assert not new.has_torque


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("set-id --id 1 --new-id 254", "give 0 to 253"),
        ("set-id --id 9 --new-id 3", "servo 9 does not answer"),
        ("info --id -1", "no Dynamixel ID"),
        ("set-baud --id 1 --new-baud 12345", "choose one of: 9600"),
        ("move --id 1 --angle 90", "cannot reach 90 rad"),
        ("move --id 1 --angle nan", "not finite"),
        ("move --id 1 --angle 1 --speed 0", "--speed"),
        ("scan --baud 0", "no baud rate"),
    ],
)
def test_bad_requests_change_nothing(bench, tarsus, command, expected):
    bench.plug(chain(2))
    before = bench.device.servo(1)
    code, _, errors = tarsus(f"servo {command}")
    assert (code, errors.count("\n"), expected in errors) == (2, 1, True)
    assert (before["id"], before["baud"], before.has_torque) == (1, 1, False)


def play(monkeypatch, steps):
    """A user. Each step is what they type, or what they do before Enter. Then comes Ctrl-C."""
    steps = iter(steps)

    def answer(prompt):
        print(prompt)
        step = next(steps, None)
        if step is None:
            raise KeyboardInterrupt
        return step if isinstance(step, str) else step() or ""

    monkeypatch.setattr("builtins.input", answer)


def test_calibration_by_hand_saves_each_joint_and_goes_on_after_ctrl_c(
    bench, tarsus, monkeypatch, tmp_path
):
    bench.plug(chain(18))
    monkeypatch.chdir(tmp_path)
    robot, path = load_robot("shellbot_base"), tmp_path / "shellbot_base.servos.yaml"

    def turn(servo, degrees):
        return lambda: bench.do(f"turn {servo} {degrees}")

    # The first coxa is on servo 4, mirrored and 10° off. The user first moves another servo.
    mistake = ["nonsense", "4", turn(5, 10), turn(5, 50)]
    coxa = ["", turn(4, 10), turn(4, -35), "y", turn(4, 70), turn(4, -20)]
    play(monkeypatch, [*mistake, *coxa, "", turn(2, 0)])
    code, output, _ = tarsus("calibrate shellbot_base")
    assert (code, "hardly turned" in output, "Stopped at leg1_femur" in output) == (130, True, True)
    assert "Now to 45°, where leg1_coxa_link points" in output

    play(monkeypatch, ["s", "", turn(2, 5), turn(2, -40), ""])
    assert tarsus("calibrate shellbot_base --joint leg1_coxa --joint leg1_femur")[0] == 0
    joints = {joint.name: joint for joint in stored_calibration(robot, path)[0].joints}
    coxa, femur = joints["leg1_coxa"], joints["leg1_femur"]
    assert (coxa.id, coxa.direction, joints["leg2_coxa"].id) == (4, -1, 1)
    assert [math.degrees(angle) for angle in (coxa.offset, coxa.lower, coxa.upper)] == (
        pytest.approx([10, -60, 30], abs=0.3)
    )
    assert (femur.direction, math.degrees(femur.offset)) == (1, pytest.approx(40, abs=0.3))
    assert list(tmp_path.iterdir()) == [path]
    assert not any(servo["torque"] for servo in bench.servos())


def test_a_servo_that_was_only_suggested_is_not_saved_or_driven(
    bench, tarsus, monkeypatch, tmp_path
):
    bench.plug(chain(18))
    monkeypatch.chdir(tmp_path)
    robot = load_robot("spider")  # its wiring has channels, and no IDs
    play(monkeypatch, ["", "", lambda: bench.do("turn 1 45"), ""])
    bench.do("turn 1 0")
    code, output, _ = tarsus("calibrate spider --hardware dynamixel")
    assert code == 130 and "calibrate: lf_femur, lf_tibia," in output and "To use" not in output
    joints = stored_calibration(robot, tmp_path / "spider.servos.yaml")[0].joints
    assert [joint.id for joint in joints] == [1] + [None] * 11
    assert sorted(joint.channel for joint in joints) == list(range(12))
    code, _, error = tarsus("up spider --hardware dynamixel --calibration spider.servos.yaml")
    assert code == 2 and "lf_femur" in error


@pytest.mark.usefixtures("tarsus")
def test_calibration_asks_a_person_for_the_port(bench, monkeypatch, tmp_path, capsys):
    bench.plug(chain(18))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    play(monkeypatch, ["wire", "s"])
    assert main(["calibrate", "shellbot_base", "--joint", "fan"]) == 0
    assert "fan (1 of 1)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("robot", "reason"), [("spider", "add --port"), ("irb120", "no legs"), ("rover", "no legs")]
)
def test_calibration_refuses_in_one_line(robot, reason, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin.isatty", lambda: False)
    assert main(["calibrate", robot]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line


@pytest.mark.live
def test_calibration_of_a_hobby_servo_finds_its_scale(monkeypatch, tmp_path):
    with Emulator("maestro") as emulator:

        def until_pulse(pulse):
            def wait():
                deadline = time.monotonic() + 60
                while emulator.servos()[0]["goal"] != pulse:
                    assert time.monotonic() < deadline
                assert [n for n, servo in emulator.servos().items() if servo["torque"]] == [0]

            return wait

        play(monkeypatch, ["", "9999", "++", until_pulse(1520), "-400", until_pulse(1120), ""])
        path = tmp_path / "mine.yaml"
        words = ["--joint", "lf_coxa", "--port", emulator.port, "--calibration", str(path)]
        assert main(["calibrate", "spider", *words]) == 0
        assert not emulator.servos()[0]["torque"]
    joint = stored_calibration(load_robot("spider"), path)[0].joints[0]
    assert [joint.pulse(0), joint.pulse(math.pi / 4)] == pytest.approx([1520, 1120], abs=0.1)


@pytest.mark.parametrize(
    "flags",
    [
        "dynamixel --ids 5-1",
        "dynamixel --ids 254",
        "dynamixel --model MX-28",
        "dynamixel --model XL430 --baud 250000",
        "dynamixel --dead 99",
        "dynamixel --corrupt 5",
        "dynamixel --at 1 explode",
        "dynamixel --latency nan",
        "maestro --pulse-limits 2000 1000",
        "maestro --link /",
    ],
)
def test_an_emulator_refuses_bad_flags_in_one_line(flags, capsys):
    assert main(["emulate", *flags.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1
