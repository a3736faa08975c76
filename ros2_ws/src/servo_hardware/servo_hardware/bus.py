"""What every servo bus offers. A bus moves bytes; `Driver` decides what is safe.

Joints are given by their index in the calibration, and angles are the joints' own.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from descriptions.robot import Robot
from motion_core.errors import TarsusError
from motion_core.notice import Notice
from servo_hardware.calibration import Calibration


class BusError(TarsusError):
    """The port cannot be used. Any method of a bus may raise it; the driver then reopens it."""


@dataclass(frozen=True, slots=True)
class Reading:
    """One reply of one servo, not yet believed. What the reply does not tell is None."""

    joint: int
    position: float | None = None  # without feedback: where the pulse that is going out points
    holding: bool | None = None  # whether it still obeys goals, as `enable` left it
    alarm: str | None = None  # why it has shut itself down, such as "overload"; "" if it has not
    velocity: float | None = None
    load: float | None = None  # signed share of the stall torque
    current: float | None = None  # A
    voltage: float | None = None
    temperature: float | None = None  # °C


@dataclass(slots=True)
class Poll:
    """A reply may come in a later poll than the one that asked for it."""

    asked: list[int] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)


@dataclass(frozen=True)
class Rating:
    """What a servo can do and bear. Angles and speed are those of its joint."""

    lower: float = -math.inf
    upper: float = math.inf
    max_speed: float = 6.0
    min_voltage: float = 0.0
    max_voltage: float = math.inf
    max_temperature: float = math.inf


class ServoBus(ABC):
    """The constructor checks the wiring and touches no device. Only `open` and `explain` block."""

    has_feedback = True  # False if a servo cannot tell where it is
    period = 0.01  # seconds from one `write` to the next; settled once the bus is open

    def __init__(
        self, calibration: Calibration, ports: Sequence[str], robot: Robot | None = None
    ) -> None:
        self.calibration = calibration
        self.ports = tuple(ports)

    @abstractmethod
    def open(self) -> None:
        """Take the port. A limp servo stays limp, and one that holds a robot up goes on holding."""

    @abstractmethod
    def close(self) -> None:
        """Release the port, if it is open, and leave the servos as they are. Never raises."""

    @abstractmethod
    def enable(self, goals: Mapping[int, float]) -> None:
        """Set these joints' goals, and only then turn their torque on."""

    @abstractmethod
    def disable(self, joints: Sequence[int]) -> None:
        """Turn torque off."""

    @abstractmethod
    def write(self, goals: Mapping[int, float]) -> None:
        """Send one cycle's goals, which are for enabled joints only. Waits for no reply."""

    @abstractmethod
    def poll(self, joints: Sequence[int], seconds: float) -> Poll:
        """Ask as many of `joints`, from the first on, as there is time for."""

    @abstractmethod
    def label(self, joint: int) -> str:
        """How messages name a joint's servo, such as "servo 14 (leg5_femur)"."""

    def rating(self, joint: int) -> Rating:
        """Asked for only after the joint's servo has told its position or whether it holds."""
        return Rating()

    def explain(self, silent: Sequence[int]) -> str:
        """The cause and the mend, when these joints have not answered at the start."""
        return (
            f"no answer from {self.labels(silent)} on {', '.join(self.ports)}; "
            "check the power and the cables"
        )

    def foot_contacts(self) -> Sequence[bool] | None:
        """The foot switches, in the order of the robot's legs, if the bus has them."""
        return None

    def notices(self) -> Iterable[Notice]:
        return ()

    def values(self) -> Mapping[str, str]:
        """Counters for diagnostics."""
        return {}

    def labels(self, joints: Sequence[int]) -> str:
        named = ", ".join(map(self.label, joints[:4]))
        return named if len(joints) <= 4 else f"{named} and {len(joints) - 4} more"
