"""What a program is made of, whether it came from YAML or from RAPID."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from abb_bridge.configuration import Confdata
from motion_core.errors import InputError
from motion_core.rotations import Array
from motion_core.transform import Point, Transform

UNIT_WITHIN = 1e-4  # a quaternion this near to unit length has only been rounded
MENDABLE_WITHIN = 0.5
FARTHEST = 1000.0  # metres; a larger coordinate is a slip


@dataclass(frozen=True, order=True)
class Place:
    path: Path
    line: int

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}"


@dataclass(frozen=True, order=True)
class Finding:
    place: Place
    severity: Literal["error", "warning"]
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}: {self.text}"


@dataclass(frozen=True, eq=False)
class Tool:
    """`frame` is the tip in tool0, or in the base frame for a tool that the arm does not hold."""

    name: str
    frame: Transform = field(default_factory=Transform)
    mass: float | None = None
    centre: Point | None = None  # of the mass, in tool0
    is_held: bool = True


@dataclass(frozen=True, eq=False)
class WorkObject:
    """`frame` is in the base frame, or in tool0 when the tool stands still."""

    name: str
    frame: Transform = field(default_factory=Transform)


TOOL0, WOBJ0 = Tool("tool0"), WorkObject("wobj0")


@dataclass(frozen=True, eq=False)
class PoseTarget:
    name: str
    place: Place
    pose: Transform  # of the tool's tip, in the work object
    work_object: WorkObject = WOBJ0
    confdata: Confdata | None = None

    def tool0_pose(self, tool: Tool) -> Transform:
        tip = self.work_object.frame @ self.pose
        return tip @ tool.frame.inverse() if tool.is_held else tool.frame @ tip.inverse()


@dataclass(frozen=True, eq=False)
class JointTarget:
    name: str
    place: Place
    joints: Array


Target = PoseTarget | JointTarget


@dataclass(frozen=True, eq=False)
class Move:
    place: Place
    target: Target
    tool: Tool
    is_linear: bool
    speed: float  # of the tool's tip, in m/s


@dataclass(frozen=True)
class Grip:
    place: Place
    closes: bool


@dataclass(frozen=True)
class Wait:
    place: Place
    seconds: float


Step = Move | Grip | Wait


@dataclass(frozen=True)
class Program:
    name: str
    steps: Sequence[Step]  # with every loop written out
    spare_targets: Sequence[Target]  # to which no step moves
    tool: Tool  # for steps that name none
    gripper_signal: str
    findings: Sequence[Finding]  # of the reading


def typed_pose(
    name: str,
    place: Place,
    position: Sequence[float],
    quaternion: Sequence[float],
    findings: list[Finding],
) -> Transform:
    """A quaternion that is slightly off unit length is normalised, and `findings` says so."""
    length = math.hypot(*quaternion)
    problem = f"the quaternion of {name} has length {length:.5g}"
    if not abs(length - 1) <= MENDABLE_WITHIN:
        raise InputError(f"{problem}, which is no rotation; give one of length 1")
    if not all(abs(value) <= FARTHEST for value in position):
        raise InputError(f"{name} is more than {FARTHEST:g} m away; check its units")
    if abs(length - 1) > UNIT_WITHIN:
        mended = ", ".join(f"{value / length:.6f}" for value in quaternion)
        findings.append(Finding(place, "warning", f"{problem}; it is normalised to [{mended}]"))
    return Transform.from_quaternion(position, quaternion)


def shown(name: str) -> str:
    """A user's name on one line of a message."""
    return name[:80] if name.isprintable() else repr(name[:80])
