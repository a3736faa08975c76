"""How each joint is wired to its servo, and how their angles relate."""

import math
from dataclasses import dataclass, replace

from motion_core.errors import InputError


@dataclass(frozen=True)
class JointCalibration:
    """One joint and its servo, which has an `id` (Dynamixel) or a `channel` (pulses).

    servo angle = direction × gear_ratio × (joint angle − offset)

    A servo's angle is zero at the centre of its travel, so `offset` is the joint's angle there.
    """

    name: str
    id: int | None = None
    channel: int | None = None
    board: int = 0
    direction: int = 1
    offset: float = 0.0
    gear_ratio: float = 1.0  # turns of the servo for one turn of the joint
    lower: float = -math.inf  # limits and speed are the joint's, in rad and rad/s
    upper: float = math.inf
    max_speed: float = math.inf
    pulse_range: tuple[float, float] = (1000.0, 2000.0)  # µs; no pulse ever leaves it
    pulse_travel: float = math.pi / 2  # what the servo turns from one end of that to the other

    def servo_angle(self, joint_angle: float) -> float:
        return self.direction * self.gear_ratio * (joint_angle - self.offset)

    def joint_angle(self, servo_angle: float) -> float:
        return self.offset + self.direction * servo_angle / self.gear_ratio

    def joint_range(self, *servo_angles: float) -> tuple[float, float]:
        angles = [self.joint_angle(angle) for angle in servo_angles]
        return min(angles), max(angles)

    def pulse(self, joint_angle: float) -> float:
        """In µs."""
        shortest, longest = self.pulse_range
        share = 0.5 + self.servo_angle(joint_angle) / self.pulse_travel
        return shortest + (longest - shortest) * min(max(share, 0.0), 1.0)

    def angle_at_pulse(self, pulse: float) -> float:
        shortest, longest = self.pulse_range
        share = (pulse - shortest) / (longest - shortest)
        return self.joint_angle((share - 0.5) * self.pulse_travel)

    def at(self, key: str, number: int) -> "JointCalibration":
        """With this as its "id" or its "channel"."""
        return replace(self, id=number) if key == "id" else replace(self, channel=number)

    def within(self, lower: float, upper: float, max_speed: float) -> "JointCalibration":
        """This calibration, kept to further limits such as the URDF's."""
        if max(lower, self.lower) >= min(upper, self.upper):
            raise InputError(
                f"the calibration limits {self.name} to {self.lower:.2f}…{self.upper:.2f} rad, "
                f"but it can only reach {lower:.2f}…{upper:.2f}; check its `limits` and `offset`, "
                "or run `tarsus calibrate`"
            )
        return replace(
            self,
            lower=max(lower, self.lower),
            upper=min(upper, self.upper),
            max_speed=min(max_speed, self.max_speed),
        )


@dataclass(frozen=True)
class Motors:
    """Bare motors with encoders, in place of servos, which a leg controller's PD loop drives."""

    stall_current: float  # A, when blocked at the full supply voltage
    max_current: float


@dataclass(frozen=True)
class Calibration:
    """A robot's servos, in the order of its commands. What is None is left to the bus."""

    joints: tuple[JointCalibration, ...]
    baud: int | None = None
    protocol: int | None = None  # Dynamixel's, 1 or 2
    addresses: tuple[int, ...] = ()  # of the boards: I2C addresses, or Maestro device numbers
    clock: float = 25e6  # a PCA9685's oscillator, in Hz
    min_voltage: float | None = None  # where the battery counts as empty
    max_temperature: float | None = None  # °C
    motors: Motors | None = None
