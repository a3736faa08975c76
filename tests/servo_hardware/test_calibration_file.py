import math
from dataclasses import replace
from pathlib import Path

import pytest

from descriptions.loader import load_robot
from descriptions.yaml_files import read_yaml
from legged_core.stance import plan_stance
from motion_core.errors import InputError
from servo_hardware.buses import make_bus
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.calibration_file import (
    calibration_for,
    parse_calibration,
    stored_calibration,
    write_calibration,
)

SAMPLE = Path(__file__).parents[1] / "samples" / "servos_format_1.yaml"
HEAD = Calibration(
    (
        JointCalibration("pan", 3, None, 0, -1, 0.25, 2.0, -1.0, 1.5, 2.5),
        JointCalibration("tilt", None, 4, 1, pulse_range=(600, 2400), pulse_travel=3.1416),
    ),
    baud=57_600, protocol=2, addresses=(64, 68), clock=26e6, min_voltage=10.5, max_temperature=60,
)  # fmt: skip


@pytest.fixture(scope="module")
def spider():
    return load_robot("spider")


def read(path):
    return parse_calibration(read_yaml(path), str(path))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_sample_of_format_1_opens_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "s.yaml").write_bytes(SAMPLE.read_text().replace("\n", "\r\n").encode(encoding))
    assert read(tmp_path / "s.yaml") == HEAD


@pytest.mark.parametrize("name", ["pan", "no", "12", "a: b, #c", "kość"])
def test_what_is_written_is_read_back(tmp_path, name):
    calibration = replace(HEAD, joints=(replace(HEAD.joints[0], name=name), HEAD.joints[1]))
    write_calibration(tmp_path / "s.yaml", calibration)
    assert read(tmp_path / "s.yaml") == calibration


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("format: 1\n", "", "format is missing"),
        ("format: 1\n", "format: 2\n", "update it"),
        ("channel: 1,", "channel: 0,", "lf_coxa and lf_femur both have channel 0"),
        ("channel: 1,", "chanel: 1,", "did you mean 'channel'"),
        ("channel: 1,", "", "lf_femur: id is missing"),
        ("channel: 1, direction: 1", "channel: 1, direction: 0", "give 1 or -1"),
        ("channel: 1,", "id: 254,", "from 0 to 253"),
        ("channel: 1,", "channel: 1, gear_ratio: 0,", "gear_ratio"),
        ("channel: 1,", "channel: 1, pulse_range: [1, 2],", "give microseconds"),
        ("offset: 0.12", "offset: .nan", "plain number"),
        ("offset: 0.12", "offset: 45", "offset is 45"),
        ("[-1.0681, 1.0481]", "[-60, 60]", "in radians"),
        ("[-1.0681, 1.0481]", "[1, -1]", "lower one first"),
        ("[-1.0681, 1.0481]", "[2, 3]", "limits lf_femur to 2.00…3.00 rad"),
        ("lf_femur:", "lf_femor:", "no joint 'lf_femor'; did you mean 'lf_femur'"),
        ("  lf_femur:\n    {", "#", "has no joint lf_femur; add it"),
    ],
)
def test_a_bad_file_gets_the_cause_and_the_mend(spider, tmp_path, old, new, expected):
    text = (spider.source.parent / "servos.yaml").read_text()
    assert old in text
    (tmp_path / "bad.yaml").write_text(text.replace(old, new, 1))
    with pytest.raises(InputError, match=f"bad.yaml.*{expected}"):
        calibration_for(spider, tmp_path / "bad.yaml")


def test_wiring_may_stand_in_the_robots_own_file_but_is_never_guessed(spider):
    joints = {name: {"id": 20 - n} for n, name in enumerate(sorted(spider.joint_names))}
    calibration = calibration_for(replace(spider, sections={"servos": {"joints": joints}}))
    assert tuple(joint.name for joint in calibration.joints) == spider.joint_names
    assert calibration.joints[0].upper == pytest.approx(math.pi / 4)  # from the URDF
    with pytest.raises(InputError, match="nothing says how spider's servos are wired"):
        calibration_for(replace(spider, sections={}))


def test_the_spiders_defaults_are_its_reports(spider):
    """Its servo angle is direction × angle + assembly offset, with the hips turning clockwise."""
    report = {
        "rf": ((-1, -1, 1), (0.0, 0.02, -0.1)),
        "rb": ((-1, 1, -1), (-0.21, 0.1, 0.005)),
        "lf": ((-1, 1, -1), (-0.12, 0.02, 0.05)),
        "lb": ((-1, -1, 1), (0.0, 0.02, -0.1)),
    }
    joints = {joint.name: joint for joint in stored_calibration(spider)[0].joints}
    for leg, (directions, offsets) in report.items():
        for part, sense, direction, offset in zip(
            ("coxa", "femur", "tibia"), (-1, 1, 1), directions, offsets, strict=True
        ):
            joint = joints[f"{leg}_{part}"]
            assert joint.servo_angle(0.3) == pytest.approx(direction * sense * 0.3 + offset)
            for limit in joint.lower, joint.upper:
                assert abs(joint.servo_angle(limit)) < 0.34 * math.pi + 1e-3


@pytest.mark.parametrize("name", ["spider", "mrowa"])
def test_default_pulses_reach_the_sitting_and_standing_poses_on_either_board(name):
    robot = load_robot(name)
    stance = plan_stance(robot)
    for kind in "maestro", "pca9685":
        bus = make_bus(kind, calibration_for(robot), ["port"])
        for joint, angles in enumerate(zip(stance.sitting, stance.standing, strict=True)):
            rating = bus.rating(joint)
            assert all(rating.lower - 1e-3 < angle < rating.upper + 1e-3 for angle in angles)
