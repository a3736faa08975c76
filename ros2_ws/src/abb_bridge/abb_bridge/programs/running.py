"""Runs a program, one step after the other.

A `checkpoint` is called before each step and throughout each wait. It raises to end the program.
"""

import time
from collections.abc import Callable
from typing import Protocol

from abb_bridge.arm import Arm
from abb_bridge.driver import Driver
from abb_bridge.goal import Goal, Outcome, Result, result_of
from abb_bridge.programs.planning import plan_program
from abb_bridge.programs.program import Grip, Move, Program, Step, shown
from abb_bridge.trajectory import Trajectory
from motion_core.errors import InputError, TarsusError
from motion_core.rotations import Array

CONNECT_TIME = 5.0
_GLANCE = 0.005


class Interrupted(TarsusError):
    """The program was sound, but a step did not get to its end."""


class Mover(Protocol):
    """The way to the arm: a running `abb_bridge`, or a driver of the program's own."""

    def resting_joints(self) -> Array:
        """Where the arm stands. It is an error if it is not ready, or not at rest."""

    def follow(self, trajectory: Trajectory) -> Result:
        """Returns when the trajectory has ended."""


class DriverMover:
    def __init__(self, driver: Driver, checkpoint: Callable[[], None]) -> None:
        self._driver = driver
        self._checkpoint = checkpoint

    def resting_joints(self) -> Array:
        self._driver.wait_until_connected(CONNECT_TIME, self._checkpoint)
        snapshot = self._driver.snapshot()
        if snapshot.report is None or snapshot.status != "idle":
            obstacle = snapshot.report and snapshot.report.obstacle
            raise TarsusError(obstacle or f"the arm is {snapshot.status}; wait until it is idle")
        return snapshot.report.joints

    def follow(self, trajectory: Trajectory) -> Result:
        goal = Goal(trajectory)
        try:
            self._driver.follow(goal)
        except InputError as error:
            return result_of(error)
        while not goal.result.done():
            time.sleep(_GLANCE)
            self._checkpoint()
        return goal.result.result()


def run_program(
    arm: Arm,
    program: Program,
    mover: Mover,
    set_gripper: Callable[[bool], None] | None,
    tell: Callable[[str], None],
    checkpoint: Callable[[], None],
) -> None:
    start = mover.resting_joints().clip(arm.lower, arm.upper)
    plan = plan_program(arm, program, start, checkpoint)
    plan.require_sound()
    for number, planned in enumerate(plan.steps, start=1):
        checkpoint()
        step = planned.step
        tell(f"{number}/{len(plan.steps)}, line {step.place.line}: {_describe(step)}")
        if isinstance(step, Grip) and set_gripper:
            set_gripper(step.closes)
        elif planned.trajectory is not None:
            result = mover.follow(planned.trajectory)
            if result.outcome is not Outcome.ARRIVED:
                raise Interrupted(f"{step.place}: {result.text}")


def _describe(step: Step) -> str:
    if isinstance(step, Move):
        return f"{'linear' if step.is_linear else 'joint'} move to {shown(step.target.name)}"
    if isinstance(step, Grip):
        return f"{'close' if step.closes else 'open'} the gripper"
    return f"wait {step.seconds:g} s"
