"""What the user asks of `tarsus run`."""

from dataclasses import dataclass

from motion_core.transform import Point


@dataclass(frozen=True)
class Order:
    """Each kind of robot has a module here, whose `begin(robot, order)` returns a `Trial`.

    That trial has settled and has its command. `begin` refuses what its robot cannot do.
    """

    vel: Point | None = None
    to: Point | None = None
    mode: str | None = None
    reach: Point | None = None
    gait: str | None = None
    world: str = "flat"
    seed: int = 0
    fail_legs: tuple[str, ...] = ()
    level: bool = True
    touchdown: bool = True
    sway: bool = True
