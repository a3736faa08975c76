"""Walker, driver, wire, emulated servos and physics, closed into one loop."""

import pytest

from descriptions.loader import load_robot
from legged_core.readings import Readings
from mujoco_sim.simulation import Simulation
from servo_hardware.emulators.catalogue import make_servo, shellbot_model
from servo_hardware.emulators.dynamixel import DynamixelChain
from servo_hardware.robot_driver import driver_for
from tarsus.walkers import make_walker


def test_shellbot_rises_walks_and_sits_through_a_noisy_bus(bench):
    robot = load_robot("shellbot_base")
    physics = Simulation(robot)
    bench.plug(DynamixelChain(make_servo(shellbot_model(n), n) for n in range(19)))
    bench.driver = driver = driver_for(robot, "dynamixel", ["wire"])
    wired = [(joint, bench.device.servo(joint.id)) for joint in driver.bus.calibration.joints]

    def sense():
        for (joint, servo), angle in zip(wired, physics.readings().joint_positions, strict=True):
            servo.measured = servo.centre + joint.servo_angle(angle) / servo.step

    def tick(targets):
        bench.cycle(targets)
        physics.step([j.joint_angle(servo.angle(servo.shaft)) for j, servo in wired], 0.01)
        sense()

    def walk_until(condition, seconds):
        for _ in range(round(seconds / 0.01)):
            if condition():
                return
            tick(walker.step(0.01, Readings(driver.positions)))

    sense()
    for _, servo in wired:
        servo.shaft = servo.measured
    bench.do("corrupt 0.05")
    driver.open()
    driver.start()
    bench.run_until(lambda: driver.positions)
    lying = physics.truth().position[2]
    walker = make_walker(robot, start=driver.positions)
    walker.set_mode("stand")
    walk_until(lambda: walker.status == "standing", 10)
    start = physics.truth().position
    assert start[2] > lying + 0.02

    walker.set_velocity(0.04, 0.0, 0.0)
    walk_until(lambda: False, 5)
    end = physics.truth().position
    assert (end[0] - start[0], end[1] - start[1]) == pytest.approx((0.18, 0.0), abs=0.045)
    assert bench.told == set()

    driver.park()  # the walker is gone in mid stride
    while not driver.is_parked:
        tick(None)
    assert physics.truth().position[2] == pytest.approx(lying, abs=0.005)
    assert not any(servo["torque"] or servo["refused_goals"] for servo in bench.servos())
    assert max(servo["largest_step"] for servo in bench.servos()) < 0.11  # an AX-18A in 10 ms
