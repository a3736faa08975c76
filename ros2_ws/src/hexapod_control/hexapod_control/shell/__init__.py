"""A hexapod with shells: it folds into a ball, rolls, rights itself, and unfolds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from descriptions.robot import Robot
from hexapod_control.shell.ball import read_ball
from hexapod_control.shell.manoeuvre import ShellManoeuvre
from hexapod_control.shell.sequence import folding_sequence
from legged_core.manoeuvre import Manoeuvre

if TYPE_CHECKING:
    from legged_core.stance import Stance

__all__ = ["Posture", "folding_postures", "make_shell"]


@dataclass(frozen=True)
class Posture:
    """The robot is level, and stands on the feet of the legs that `supports` names."""

    stage: str
    positions: dict[str, float]
    supports: tuple[str, ...]


def make_shell(robot: Robot, stance: Stance) -> Manoeuvre:
    """The `shell` mode, for a robot whose YAML has a `shell` section."""
    return ShellManoeuvre(read_ball(robot), stance.standing)


def folding_postures(robot: Robot, stance: Stance) -> list[Posture]:
    """The postures from standing to closed, for working out what the servos must carry."""
    return [
        Posture(
            waypoint.stage,
            dict(zip(robot.joint_names, waypoint.angles.tolist(), strict=True)),
            tuple(robot.legs[leg].name for leg in waypoint.supports),
        )
        for waypoint in folding_sequence(read_ball(robot), stance.standing)
    ]
