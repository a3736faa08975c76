"""`tarsus emulate mcu` and the driver, on a real pseudo-terminal."""

import time

import pytest

from servo_hardware.robot_driver import driver_for
from support.leg_bench import robot_named
from support.servo_emulator import Emulator
from support.waiting import wait_until


@pytest.mark.live
def test_the_driver_moves_mrowa_through_the_emulator():
    with Emulator("mcu", "--controllers", 6, "--at", 0, "switch 2 off") as emulator:
        driver = driver_for(robot_named("mrowa"), "mcu", [emulator.port])
        targets = [joint.joint_angle(0.2) for joint in driver.bus.calibration.joints]
        driver.open()
        try:
            driver.start()
            deadline = time.monotonic() + 60
            while driver.positions != pytest.approx(targets, abs=0.01):
                assert time.monotonic() < deadline, list(driver.notices())
                driver.command(targets)
                driver.cycle()
                time.sleep(driver.period / 2)
            servos = emulator.report()["servos"]
            assert [servo["position"] for servo in servos] == pytest.approx([0.2] * 18, abs=0.02)
            assert driver.bus.foot_contacts() == [True, True, False, True, True, True]
            driver.bus.disable(range(18))
            wait_until(lambda: not any(s["torque"] for s in emulator.report()["servos"]), "rest")
        finally:
            driver.close()
