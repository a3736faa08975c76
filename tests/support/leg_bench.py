"""The firmware's core in made-up time: alone, on a line under the driver, and in physics."""

import ctypes
import functools
import math
import random
from dataclasses import replace

import numpy as np

from descriptions.loader import load_robot
from legged_core.legs import leg_kinematics
from legged_core.readings import Readings
from mujoco_sim import simulation
from servo_hardware.buses import mcu
from servo_hardware.calibration_file import calibration_for
from servo_hardware.emulators.leg_controller import LegController, core
from servo_hardware.emulators.mcu import TICK, McuLine
from servo_hardware.mcu import frames
from servo_hardware.mcu.settings import controllers_for, geometry_of
from servo_hardware.robot_driver import driver_for
from support.servo_bench import Bench
from tarsus.walkers import make_walker

robot_named = functools.cache(load_robot)


def first_controller(name="mrowa", **changes):
    robot = robot_named(name)
    return controllers_for(robot, replace(calibration_for(robot), **changes))[0]


class Leg(LegController):
    """One controller that has its settings, spoken to frame by frame."""

    def __init__(self, setup, angles=(0.0, 0.0, 0.0)):
        super().__init__(setup.address)
        self.setup = setup
        self.send(*setup.setup)
        self.run(5)
        self.send(frames.enable(self.address, 7, angles))

    def send(self, *sent):
        return self.receive(b"".join(frame.encode() for frame in sent))

    def state(self):
        (reply,) = frames.Parser().feed(self.send(frames.Frame(self.address, frames.Kind.ASK)))
        return frames.parse_state(reply.payload)

    def goals(self):
        return [self.goal(joint) for joint in range(3)]

    def stream(self, targets, seconds):
        """Send `targets(t)` at 100 Hz, and yield after each millisecond."""
        for tick in range(round(seconds / TICK)):
            if tick % 10 == 0:
                angles = targets(tick * TICK)
                self.send(frames.joint_targets(self.address, 7, angles, 0.02, frames.Arrival.PASS))
            self.run(1)
            yield tick * TICK


def c_inverse(robot, leg):
    """The C solver, giving the angles and its `tarsus_reach`."""
    geometry, triple = geometry_of(robot, leg), ctypes.c_float * 3
    assert len(geometry) == 112

    def inverse(*foot):
        angles = triple(9, 9, 9)
        reach = core().tarsus_leg_inverse(geometry, triple(*foot), angles)
        return list(angles), reach

    return inverse


def compare_ik(robot, count, reachable):
    """Yields each seeded target with its leg's kinematics, the Python answer and the C one."""
    rng = random.Random(10)
    for leg in robot.legs:
        kinematics, inverse = leg_kinematics(robot, leg), c_inverse(robot, leg)
        hip = kinematics.chain.hinges[0].point
        size = math.dist(hip, kinematics.chain.foot)
        for _ in range(math.ceil(count / len(robot.legs))):
            if reachable:
                target = kinematics.forward([rng.uniform(*pair) for pair in kinematics.limits])
            else:
                spread = size * rng.choice([0.3, 1.0, 3.0])
                target = [at + rng.uniform(-spread, spread) for at in hip]
            yield target, kinematics, kinematics.inverse(*target), inverse(*target)


class LinkBench(Bench):
    def __init__(self, monkeypatch):
        super().__init__(monkeypatch)
        monkeypatch.setattr(mcu, "time", self.clock)
        monkeypatch.setattr(mcu, "SerialPort", lambda path, baud: self.wires[path].open(baud))

    def connect(self, name, calibration=None):
        """A driver that is not open yet, and the line of an earlier one if there was one."""
        if not self.wires:
            self.plug(McuLine(7))
        self.driver = driver_for(robot_named(name), "mcu", ["wire"], calibration)
        return self.driver

    def power(self, name, calibration=None):
        self.connect(name, calibration).open()
        self.driver.start()
        self.run_until(lambda: self.driver.positions)
        return self.driver


class LineInPhysics(McuLine):
    """MuJoCo's own servos are off. Each joint is a DC motor that gets the firmware's duty, and each
    controller reads only its encoders, its currents and its foot switch.
    """

    def __init__(self, robot, physics, seed):
        super().__init__(len(robot.legs), seed=seed)
        self.physics = physics
        physics.make_limp(robot.joint_names)
        wiring = calibration_for(robot).joints
        joints = [robot.tree.joints[name] for name in robot.joint_names]
        ids = [physics.model.joint(name).id for name in robot.joint_names]
        self._at, self._dof = physics.model.jnt_qposadr[ids], physics.model.jnt_dofadr[ids]
        self._offset, self._sign = np.array([(j.offset, j.direction) for j in wiring]).T
        self._stall, self._free_speed = np.array([(j.effort, j.velocity) for j in joints]).T
        self.outputs = [output for leg in self.controllers for output in leg.pins.outputs[:3]]
        self.peak_current = 0.0
        for leg in self.controllers:
            leg.pins.is_moved_outside = True

    def run(self, ticks):
        data = self.physics.data
        for _ in range(ticks):
            angles = self._sign * (data.qpos[self._at] - self._offset)
            speeds = self._sign * data.qvel[self._dof]
            for output, angle, speed in zip(self.outputs, angles, speeds, strict=True):
                output.angle, output.speed = angle, speed
            for leg, closed in zip(self.controllers, self.physics.readings().contacts, strict=True):
                leg.pins.switches = int(closed)
                leg.run(1)
            duty, powered, current = np.array(
                [(output.duty, output.is_powered, output.current) for output in self.outputs]
            ).T
            torque = powered * self._stall * (duty - speeds / self._free_speed)
            data.qfrc_applied[self._dof] = self._sign * torque
            self.peak_current = max(self.peak_current, np.abs(current).max())
            self.physics.step(None, TICK)


class WalkingBench(LinkBench):
    """Mrowa, risen from the ground through its six leg controllers. Physics runs at their 1 kHz."""

    def __init__(self, monkeypatch, corrupt=0.0, seed=0):
        super().__init__(monkeypatch)
        robot = robot_named("mrowa")
        monkeypatch.setattr(simulation, "TIMESTEP", TICK)
        self.physics = simulation.Simulation(robot)
        self.physics.model.opt.timestep = TICK
        self.plug(LineInPhysics(robot, self.physics, seed))
        self.do(f"corrupt {corrupt}")
        self.walker = make_walker(robot, start=self.power("mrowa").positions)
        self.walker.set_mode("stand")
        self.run_until(lambda: self.walker.status == "standing", self.step_walker)

    def step_walker(self, now):
        readings = self.physics.readings()  # for the IMU, which is on no leg controller
        sensed = Readings(
            self.driver.positions,
            readings.orientation,
            readings.angular_velocity,
            self.driver.bus.foot_contacts(),
        )
        return self.walker.step(self.driver.period, sensed)

    def walk(self, speed, seconds):
        """The true mean velocity along x and y, after a second to get going."""
        self.walker.set_velocity(speed, 0.0, 0.0)
        self.run(1.0, self.step_walker)
        start = np.array(self.physics.truth().position[:2])
        self.run(seconds, self.step_walker)
        return (self.physics.truth().position[:2] - start) / seconds

    def cut(self):
        """Cut the line. The seconds until the last goal has stopped, and by how many radians any
        joint truly moves from 0.25 s to 1 s after the cut.
        """
        self.do("cut")
        began, goals, angles = self.clock.now, [], []
        for tick in range(1, 1001):
            self.device.advance(began + tick * TICK)
            goals.append([leg.goal(j) for leg in self.device.controllers for j in range(3)])
            angles.append(self.physics.readings().joint_positions)
        self.clock.now = self.device.now
        return TICK * (goals.index(goals[-1]) + 1), np.ptp(angles[250:], axis=0).max()
