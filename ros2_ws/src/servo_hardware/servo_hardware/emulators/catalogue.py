"""The Dynamixel models that can be emulated, as they leave the factory."""

from collections.abc import Mapping
from dataclasses import dataclass

from motion_core.errors import InputError, UnknownChoiceError
from servo_hardware.emulators.ax_servo import AxServo
from servo_hardware.emulators.servo import EmulatedServo
from servo_hardware.emulators.x_servo import BAUDS, XServo


@dataclass(frozen=True)
class _Kind:
    series: type[AxServo] | type[XServo]
    defaults: Mapping[str, int]
    rpm: float
    volts: float
    stall_load: int = 1000


KINDS = {
    "AX-12A": _Kind(AxServo, {"model": 12}, 59, 11.8),
    "AX-18A": _Kind(AxServo, {"model": 18, "temperature_limit": 75, "max_torque": 983}, 97, 11.8),
    "XL330-M288": _Kind(
        XServo,
        {"model": 1200, "min_voltage": 35, "max_voltage": 70, "temperature_limit": 70,
         "shutdown": 53},
        103, 5.0, 1470,
    ),
    "XL430-W250": _Kind(XServo, {"model": 1060}, 57, 11.8),
    "XM430-W350": _Kind(
        XServo,
        {"model": 1020, "min_voltage": 95, "max_voltage": 160, "temperature_limit": 80},
        46, 11.8, 855,
    ),
}  # fmt: skip


def make_servo(model: str, servo: int, baud: int = 1_000_000) -> EmulatedServo:
    """`model` may be cut short, as in "xl430"."""
    wanted = model.upper().replace("-", "")
    matches = [kind for name, kind in KINDS.items() if name.replace("-", "").startswith(wanted)]
    if len(matches) != 1:
        raise UnknownChoiceError("model", model, KINDS)
    (kind,) = matches
    made = kind.series(servo, kind.defaults, kind.rpm, kind.volts)
    if isinstance(made, XServo):
        made.stall_load = kind.stall_load
        made["baud"] = BAUDS.index(baud) if baud in BAUDS else 0
    else:
        made["baud"] = min(max(round(2_000_000 / max(baud, 1)) - 1, 0), 254)
    if abs(baud / made.baud - 1) >= 0.03:
        raise InputError(f"the {model} cannot run at {baud} baud; try 1000000 or 57600")
    if not 0 <= servo <= 254 - made.protocol:
        raise InputError(f"the {model} cannot have ID {servo}; give 0 to {254 - made.protocol}")
    return made


def shellbot_model(servo: int) -> str:
    """Shellbot's six femurs, IDs 2, 5 … 17, are the stronger model."""
    return "AX-18A" if servo < 18 and servo % 3 == 2 else "AX-12A"
