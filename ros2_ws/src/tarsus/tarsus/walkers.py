"""Gives a robot the gaits and manoeuvres that suit it."""

from collections.abc import Sequence
from os import PathLike

from descriptions.loader import load_robot
from descriptions.robot import Robot
from hexapod_control import gaits as many_legs
from legged_core.stance import plan_stance
from legged_core.walker import Walker
from quadruped_walk import gaits as four_legs


def load_walker(
    robot: str | PathLike[str],
    gait: str | None = None,
    *,
    level_body: bool | None = None,
    touchdown: bool | None = None,
) -> Walker:
    """A walker for a built-in robot, or for a URDF, xacro or robot YAML. It starts standing."""
    return make_walker(load_robot(str(robot)), gait, level_body=level_body, touchdown=touchdown)


def make_walker(
    robot: Robot,
    gait: str | None = None,
    *,
    start: Sequence[float] | None = None,
    level_body: bool | None = None,
    touchdown: bool | None = None,
    sway: bool = True,
) -> Walker:
    """Levelling and touchdown are on unless refused, and act when their sensors report."""
    stance = plan_stance(robot)
    count = len(robot.legs)
    gaits = four_legs.gaits_for(robot, stance) if count == 4 else many_legs.gaits_for(count)
    manoeuvre = None
    if "shell" in robot.sections:
        from hexapod_control.shell import make_shell

        manoeuvre = make_shell(robot, stance)
    walker = Walker(
        robot,
        gaits,
        start=start,
        manoeuvre=manoeuvre,
        level_body=level_body is not False,
        touchdown=touchdown is not False,
        sway=sway,
    )
    walker.set_gait(gait if gait is not None else robot.walking.gait or walker.gait)
    return walker
