"""The driver on a line of leg controllers, with each kind of drive and each fault."""

from dataclasses import replace

import numpy as np
import pytest

from motion_core.errors import InputError, TarsusError
from servo_hardware.buses import make_bus
from servo_hardware.calibration import Motors
from servo_hardware.calibration_file import (
    calibration_for,
    stored_calibration,
    write_calibration,
)
from servo_hardware.driver import Phase
from servo_hardware.emulators.mcu import McuLine
from support.leg_bench import robot_named
from tarsus.cli import main


def saved(folder, name, **changes):
    path = folder / "servos.yaml"
    write_calibration(path, replace(stored_calibration(robot_named(name))[0], **changes))
    return path


def shafts(bench, field="position"):
    return np.array([servo[field] for servo in bench.servos()])


@pytest.mark.parametrize(
    ("name", "changes"),
    [("mrowa", {}), ("spider", {}), ("shellbot_base", {}), ("shellbot_base", {"protocol": 2})],
    ids=["motors", "pulses", "ax", "x"],
)
def test_each_drive_reaches_its_targets_and_then_goes_limp(bench, tmp_path, name, changes):
    driver = bench.connect(name, saved(tmp_path, name, **changes))
    driver.open()
    assert not shafts(bench, "torque").any()
    driver.start()
    bench.run_until(lambda: driver.positions)
    wiring = driver.bus.calibration.joints
    targets = [joint.joint_angle(0.09) for joint in wiring]
    bench.run(2.5 if name == "spider" else 0.8, targets)
    assert shafts(bench) == pytest.approx(0.09, abs=0.01)
    assert driver.positions == pytest.approx(targets, abs=0.02)
    assert bench.told == set()
    driver.bus.disable(range(len(wiring)))
    bench.clock.sleep(0.05)
    assert not shafts(bench, "torque").any()


def test_currents_and_foot_switches_come_back(bench):
    driver = bench.power("mrowa")
    bench.do("switch 4 off")
    bench.device.controllers[0].pins.outputs[1].load = 0.5
    bench.run(0.5, driver.positions)
    assert driver.bus.foot_contacts() == [True, True, True, True, False, True]
    assert driver.beliefs[1].current.value == pytest.approx(0.5 * 1.2, abs=0.08)


def test_a_controller_that_restarts_gets_its_settings_and_its_torque_back(bench):
    pose = bench.power("mrowa").positions
    bench.run(0.1, pose)
    bench.do("brownout 2")
    bench.run(0.5, pose)
    assert shafts(bench, "torque").sum() == 18
    assert bench.was_told("leg3_femur on leg controller 2", "brown-out")


def test_a_dead_controller_is_named_at_the_start_and_fails_its_leg_later(bench):
    driver = bench.connect("mrowa")
    bench.do("dead 3")
    with pytest.raises(TarsusError, match=r"leg controller 3 \(leg4\).*address jumpers"):
        driver.open()
    bench.do("revive 3")
    pose = bench.power("mrowa").positions
    bench.do("dead 3")
    bench.run(1.0, pose)
    assert bench.driver.failed_joints == ["leg4_coxa", "leg4_femur", "leg4_tibia"]


def test_a_silent_line_is_explained(bench):
    driver = bench.connect("mrowa")
    bench.do("cut")
    with pytest.raises(TarsusError, match="no leg controller answers on wire"):
        driver.open()


def test_a_dynamixel_that_drops_out_is_named_and_does_not_lunge_on_its_return(bench):
    pose = bench.power("shellbot_base").positions
    chain = bench.device.chains[0]
    chain.obey("dead 1", bench.clock.now)
    bench.run(1.3, pose)
    assert bench.driver.failed_joints == ["leg1_coxa"]
    chain.obey("turn 1 0.4", bench.clock.now)
    chain.obey("revive 1", bench.clock.now)
    moved = []
    for _ in range(250):
        bench.cycle(pose)
        moved.append(bench.servos()[0]["position"])
    assert moved[0] > 0.005 > abs(moved[-1])
    assert np.abs(np.diff(moved)).max() < 0.02


def test_after_a_cut_the_robot_is_taken_over_without_losing_torque(bench):
    driver = bench.power("mrowa")
    pose = driver.positions
    bench.do("cut")
    bench.run(1.0, pose)
    assert driver.positions is None
    assert shafts(bench, "torque").all()
    bench.do("cut off")
    bench.run_until(lambda: driver.positions)
    assert driver.positions == pytest.approx(pose, abs=0.01)


def test_a_standing_robot_keeps_its_calibration(bench, tmp_path):
    bench.power("mrowa").close()
    other = saved(tmp_path, "mrowa", motors=Motors(1.2, 0.5))
    with pytest.raises(TarsusError, match="holds its joints under another calibration"):
        bench.connect("mrowa", other).open()
    assert shafts(bench, "torque").all()


def test_a_blocked_motor_sits_the_robot_down(bench):
    driver = bench.power("mrowa")
    bench.do("block 0 0")
    pose = [0.5, *driver.positions[1:]]
    bench.run_until(lambda: driver.phase is Phase.SITTING, pose)
    assert bench.was_told("leg1_coxa on leg controller 0", "overload")


def test_wiring_that_does_not_suit_is_refused():
    robot = robot_named("spider")
    calibration = calibration_for(robot)
    with pytest.raises(InputError, match="--port once"):
        make_bus("mcu", calibration, ["a", "b"], robot)
    odd = replace(calibration.joints[0], id=1, channel=None)
    with pytest.raises(InputError, match="one kind of servo"):
        make_bus("mcu", replace(calibration, joints=(odd, *calibration.joints[1:])), ["a"], robot)


def test_a_motor_is_calibrated_by_hand(bench, tmp_path, monkeypatch):
    """Its encoder is mounted backwards, and reads 0.2 rad with the joint at zero."""
    bench.plug(McuLine(6))
    shaft = bench.device.controllers[1].pins.outputs[0]

    def answer(prompt):
        if "Then Enter" in prompt:
            degrees = prompt.replace("−", "-").split(" to ")[1].partition("°")[0]
            shaft.angle = 0.2 - np.radians(float(degrees))
            bench.clock.sleep(1.0)
        return ""

    monkeypatch.setattr("builtins.input", answer)
    path = tmp_path / "mine.yaml"
    words = ["--hardware", "mcu", "--port", "wire", "--joint", "leg2_coxa", "--calibration"]
    assert main(["calibrate", "mrowa", *words, str(path)]) == 0
    calibration = calibration_for(robot_named("mrowa"), path)
    joint = calibration.joints[3]
    assert (joint.direction, joint.offset) == pytest.approx((-1, 0.2), abs=0.01)
    assert calibration.motors == Motors(1.2, 1.0)
