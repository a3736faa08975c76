"""A driver wired to an emulated device in made-up time, so that faults are quick and repeatable.

Only the clock and the serial port are replaced. The same bytes pass, at the same times.
"""

import heapq
import itertools
import math
from dataclasses import replace

from motion_core.notice import Level
from servo_hardware import driver as driver_module
from servo_hardware.bus import BusError
from servo_hardware.buses import dynamixel, maestro, make_bus, pca9685
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.driver import Driver, Phase
from servo_hardware.dynamixel import link, search, workshop
from servo_hardware.emulators.catalogue import make_servo
from servo_hardware.emulators.dynamixel import DynamixelChain


class Clock:
    def __init__(self):
        self.now = 1000.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class Wire:
    """Stands in for `SerialPort`."""

    latency_advice = None

    def __init__(self, device, clock, path="wire"):
        self.device, self.clock, self.path = device, clock, path
        self.baud = device.baud
        self.is_plugged = True
        self.sent = []  # (time, bytes)
        self._coming = []
        self._order = itertools.count()

    def open(self, baud):
        self._check()
        self.baud, self._coming = baud, []
        return self

    def set_baud(self, baud):
        self.baud = baud

    def write(self, data):
        self._check()
        self.sent.append((self.clock.now, data))
        for due, reply in self.device.receive(data, self.baud, self.clock.now):
            heapq.heappush(self._coming, (due, next(self._order), reply))

    def read(self, seconds):
        self._check()
        until = min(self.clock.now + seconds, self._coming[0][0] if self._coming else math.inf)
        self.clock.now = max(self.clock.now, until) + 1e-5
        data = b""
        while self._coming and self._coming[0][0] <= self.clock.now:
            data += heapq.heappop(self._coming)[2]
        return data

    def close(self):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *error):
        pass

    def _check(self):
        if not self.is_plugged:
            raise BusError(f"{self.path} has vanished; check its USB cable")


def chain(count=6, model="AX-12A", baud=1_000_000, **options):
    return DynamixelChain([make_servo(model, n + 1, baud) for n in range(count)], **options)


def wiring(count=6, **settings):
    """Joint n has ID n + 1 and channel n, limits of ±1 rad, and 2 rad for 1000 µs."""
    joint = JointCalibration("", lower=-1.0, upper=1.0, max_speed=4.0, pulse_travel=2.0)
    joints = tuple(replace(joint, name=f"j{n}", id=n + 1, channel=n) for n in range(count))
    return Calibration(joints, **settings)


class Bench:
    def __init__(self, monkeypatch):
        self.clock = Clock()
        self.wires = {}
        self.told = set()  # every warning and error so far
        self.driver = None
        self._monkeypatch = monkeypatch
        for module in driver_module, dynamixel, maestro, pca9685, link, search, workshop:
            monkeypatch.setattr(module, "time", self.clock)
        for module in dynamixel, maestro:
            monkeypatch.setattr(
                module, "SerialPort", lambda path, baud: self.wires[path].open(baud)
            )

    def plug(self, device, path="wire"):
        self.device, self.wire = device, Wire(device, self.clock, path)
        self.wires[path] = self.wire
        return self.wire

    def plug_i2c(self, line):
        def open_i2c(path):
            if line.is_unplugged:
                raise BusError(f"the port {path} does not exist")
            return line

        self._monkeypatch.setattr(pca9685, "open_i2c", open_i2c)
        self.wires["i2c"] = line

    def open(self, kind="dynamixel", calibration=None, **options):
        self.driver = Driver(make_bus(kind, calibration or wiring(), list(self.wires)), **options)
        self.driver.open()
        return self.driver

    def start(self, *arguments, **options):
        self.open(*arguments, **options).start()
        self.run_until(lambda: self.driver.phase is Phase.RUNNING)
        return self.driver

    def do(self, command):
        self.device.obey(command, self.clock.now)

    def servos(self):
        self.device.now = self.clock.now
        return self.device.report()["servos"]

    def cycle(self, command=None):
        """`command` is the targets, or a function that gives them for a time."""
        due = self.clock.now + self.driver.period
        if command is not None:
            self.driver.command(command(self.clock.now) if callable(command) else command)
        self.driver.cycle()
        self.told |= {n.text for n in self.driver.notices() if n.level > Level.OK}
        self.clock.now = max(self.clock.now, due)

    def run(self, seconds, command=None):
        end = self.clock.now + seconds
        while self.clock.now < end - 1e-6:
            self.cycle(command)

    def run_until(self, condition, command=None, limit=20.0):
        """The seconds that it took."""
        began = self.clock.now
        while not condition():
            assert self.clock.now < began + limit, f"still {self.driver.phase}; told {self.told}"
            self.cycle(command)
        return self.clock.now - began

    def was_told(self, *words):
        return any(all(word in text for word in words) for text in self.told)
