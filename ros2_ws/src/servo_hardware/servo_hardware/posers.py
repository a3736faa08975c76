"""How a servo is brought to a pose during calibration: by hand, or by nudging its pulse."""

import contextlib
import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from descriptions.robot import Robot
from motion_core.errors import InputError
from motion_core.notice import Notice
from servo_hardware.bus import BusError
from servo_hardware.buses import make_bus
from servo_hardware.buses.pulses import PulseBus
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.driver import Driver
from servo_hardware.dynamixel import search
from servo_hardware.dynamixel.workshop import Workpiece
from servo_hardware.serial_port import SerialPort

NUDGE = 10.0  # µs
JOG_SPEED = 0.8  # rad/s


class ByHand:
    """Dynamixels are limp throughout, and tell where they are."""

    address_key = "id"
    knows_its_scale = True

    def __init__(
        self, calibration: Calibration, port: SerialPort, ask: Callable[[str], str]
    ) -> None:
        self._port, self._ask = port, ask
        self._lines = search.usual_lines(calibration.protocol, port.baud)
        self._lines += [line for line in search.usual_lines() if line not in self._lines]
        self._servo: Workpiece | None = None

    def take(self, joint: JointCalibration) -> str:
        if joint.id is None or joint.id > 253:
            raise InputError("type the servo's ID, from 0 to 253")
        servo = Workpiece.locate(self._port, joint.id, self._lines)
        servo.identify()
        servo.relax()
        servo.light(True)
        self._servo = servo
        return f"Servo {joint.id} is limp, and its light is on. Move it by hand."

    def pose(self, prompt: str) -> float:
        self._ask(f"  {prompt}. Then Enter: ")
        assert self._servo
        return self._servo.angle()

    def release(self) -> None:
        servo, self._servo = self._servo, None
        if servo:
            with contextlib.suppress(BusError):
                servo.light(False)


class ByLegController:
    """Motors and Dynamixels on a leg controller are limp throughout, and tell where they are."""

    knows_its_scale = True

    def __init__(
        self,
        robot: Robot,
        calibration: Calibration,
        ports: Sequence[str],
        ask: Callable[[str], str],
    ) -> None:
        bus = make_bus("mcu", calibration, ports, robot)
        try:
            bus.open()  # so that a wrong port is told before the dialogue begins
        finally:
            bus.close()
        self.address_key = "channel" if calibration.motors else "id"
        self._robot, self._calibration, self._ports, self._ask = robot, calibration, ports, ask
        self._bus = bus

    def take(self, joint: JointCalibration) -> str:
        if joint.id is not None and joint.id > 253:
            raise InputError("type the servo's ID, from 0 to 253")
        bare = JointCalibration(joint.name, id=joint.id, channel=joint.channel)
        alone = replace(self._calibration, joints=(bare,))
        self._bus = make_bus("mcu", alone, self._ports, self._robot)
        self._angle()
        return f"{self._bus.label(0)} is limp. Move it by hand."

    def pose(self, prompt: str) -> float:
        self._ask(f"  {prompt}. Then Enter: ")
        return self._angle()

    def release(self) -> None:
        self._bus.close()

    def _angle(self) -> float:
        driver = Driver(self._bus)
        driver.open()
        try:
            self._bus.disable([0])
            return (driver.positions or [])[0]
        finally:
            driver.close()


class ByPulse:
    """One servo at a time has power. A thread keeps its driver going while the user types."""

    address_key = "channel"
    knows_its_scale = False

    def __init__(
        self,
        kind: str,
        calibration: Calibration,
        ports: Sequence[str],
        ask: Callable[[str], str],
        robot: Robot | None = None,
    ) -> None:
        self._robot = robot
        bus = make_bus(kind, calibration, ports, robot)
        try:
            bus.open()  # so that a wrong port is told before the dialogue begins
        finally:
            bus.close()
        if isinstance(bus, PulseBus) and bus.shares_port:  # the other boards must not obey too
            calibration = replace(calibration, addresses=tuple(bus.addresses))
        self._kind, self._calibration, self._ports, self._ask = kind, calibration, ports, ask
        self._thread: threading.Thread | None = None
        self._ending = threading.Event()
        self._pulse = 0.0
        self._joint = calibration.joints[0]

    def take(self, joint: JointCalibration) -> str:
        if joint.channel is None or joint.channel > 255:
            raise InputError("type the servo's channel, from 0 on")
        self._joint = JointCalibration(
            joint.name,
            channel=joint.channel,
            board=joint.board,
            max_speed=JOG_SPEED,
            pulse_range=joint.pulse_range,
            pulse_travel=joint.pulse_travel,
        )
        alone = replace(self._calibration, joints=(self._joint,))
        driver = Driver(make_bus(self._kind, alone, self._ports, self._robot))
        driver.open()
        driver.start()
        self._pulse = sum(joint.pulse_range) / 2
        self._ending.clear()
        self._thread = threading.Thread(target=self._drive, args=[driver])
        self._thread.start()
        return (
            f"Channel {joint.channel} goes to its centre. Type + or - for {NUDGE:g} µs, +++ for "
            "more, -50 for that many, or 1500 for that pulse."
        )

    def pose(self, prompt: str) -> float:
        print(f"  {prompt}.")
        shortest, longest = self._joint.pulse_range
        while answer := self._ask(f"  {self._pulse:.0f} µs (Enter when it is there): "):
            if re.fullmatch(r"\++|-+", answer):
                pulse = self._pulse + NUDGE * (answer.count("+") - answer.count("-"))
            elif re.fullmatch(r"[-+]?[0-9]{1,4}", answer):
                pulse = int(answer) + (self._pulse if answer[0] in "+-" else 0)
            else:
                print("  Type +, -, a step such as -50, or a pulse such as 1500.")
                continue
            if shortest <= pulse <= longest:
                self._pulse = pulse
            else:
                print(f"  {pulse:g} µs is outside its `pulse_range`, {shortest:g} to {longest:g}.")
        return self._joint.angle_at_pulse(self._pulse)

    def release(self) -> None:
        self._ending.set()
        if self._thread:
            self._thread.join()
            self._thread = None

    def _drive(self, driver: Driver) -> None:
        told: set[Notice] = set()
        try:
            while not self._ending.wait(driver.period):
                driver.command([self._joint.angle_at_pulse(self._pulse)])
                driver.cycle()
                for notice in set(driver.notices()) - told:
                    told.add(notice)
                    if notice.level:
                        print(f"\n  {notice.text}")
            driver.stop()
        finally:
            driver.close()
