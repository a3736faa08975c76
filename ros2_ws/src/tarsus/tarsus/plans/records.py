"""What the user asked for, and the nodes that it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Role = Literal["hardware", "walker", "viewer"]
ParameterValue = bool | int | float | str | list[str] | list[float]


@dataclass(frozen=True)
class Request:
    """The arguments of `tarsus up`, and of robot.launch.py."""

    robot: str  # a built-in name, or an absolute path
    hardware: str = "sim"
    ports: tuple[str, ...] = ()  # one for each servo board
    calibration: str | None = None
    host: str | None = None
    motion_port: int | None = None
    state_port: int | None = None
    world: str = "flat"
    namespace: str = ""
    only: Role | None = None
    viewer: bool = True
    viewer_port: int | None = None
    lan: bool = False


@dataclass(frozen=True)
class PlannedNode:
    """A lifecycle node in a process of its own: `python -m module`.

    Under colcon, the module's first name is its package, and its last name is the executable.
    `role` is what `--only` selects, where every controller counts as `walker`.
    """

    name: str
    module: str
    role: Role
    parameters: Mapping[str, ParameterValue] = field(default_factory=dict)
