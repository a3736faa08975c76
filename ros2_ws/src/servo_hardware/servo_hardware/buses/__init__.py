"""The kinds of servo bus. A new one is a file here with a `ServoBus`, and a row in `BUSES`."""

import pkgutil
from collections.abc import Sequence

from descriptions.robot import Robot
from motion_core.errors import InputError, UnknownChoiceError
from servo_hardware.bus import ServoBus
from servo_hardware.calibration import Calibration

BUSES = {
    "dynamixel": "servo_hardware.buses.dynamixel:DynamixelBus",
    "maestro": "servo_hardware.buses.maestro:MaestroBus",
    "mcu": "servo_hardware.buses.mcu:McuBus",
    "pca9685": "servo_hardware.buses.pca9685:Pca9685Bus",
}


def make_bus(
    kind: str, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
) -> ServoBus:
    """A bus that is not open yet. Wiring that does not suit it is refused."""
    if kind not in BUSES:
        raise UnknownChoiceError("servo bus", kind, BUSES)
    if not ports or not all(ports):
        raise InputError(f"{kind} needs the device that it is plugged into; add --port DEVICE")
    bus: ServoBus = pkgutil.resolve_name(BUSES[kind])(calibration, ports, robot)
    return bus
