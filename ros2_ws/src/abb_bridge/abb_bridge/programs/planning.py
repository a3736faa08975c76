"""Works out every move of a program before any is made."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from abb_bridge.arm import Arm
from abb_bridge.configuration import confdata_of, has_confdata, near_singularity
from abb_bridge.moves import joint_move, linear_move, share_for_tip_speed
from abb_bridge.programs.program import Finding, JointTarget, Move, Program, Step, Wait
from abb_bridge.programs.targets import describe, reach
from abb_bridge.trajectory import Trajectory, check_trajectory
from motion_core.errors import InputError
from motion_core.rotations import Array

JOINT_SPEED = 0.5  # at most, as a share of the joints' top speeds


@dataclass(frozen=True, eq=False)
class PlannedStep:
    """A wait has a trajectory that stands still. So whatever stops a move also ends a wait."""

    step: Step
    joints: Array | None  # after the step
    trajectory: Trajectory | None  # None for a grip, and while it is unknown where the arm is


@dataclass(frozen=True)
class Plan:
    steps: list[PlannedStep]
    findings: list[Finding]

    def require_sound(self) -> None:
        errors = [finding for finding in self.findings if finding.severity == "error"]
        if errors:
            more = f" (`tarsus arm check` lists all {len(errors)} errors)" * (len(errors) > 1)
            raise InputError(f"{errors[0].place}: {errors[0].text}{more}")


def plan_program(
    arm: Arm,
    program: Program,
    start: Array | None = None,
    checkpoint: Callable[[], None] = lambda: None,
) -> Plan:
    """Each move takes the solution nearest to the one before, unless its target has confdata.

    A first joint move takes the one nearest to all zeros, wherever the arm starts. So a program
    is checked, run and exported in the same configurations. `checkpoint` is called before each
    step, and may raise to give up.
    """
    findings: list[Finding | None] = [*program.findings]
    steps, joints, near = [], start, np.zeros(6)
    for step in program.steps:
        checkpoint()
        trajectory = None
        if isinstance(step, Move):
            goal, finding = reach(arm, step.target, step.tool, near)
            findings.append(finding)
            if goal is not None and joints is not None:
                try:
                    trajectory = _trajectory(arm, step, joints, goal)
                    goal = trajectory.positions[-1]
                    findings.append(_check_line(arm, step, trajectory) if step.is_linear else None)
                except InputError as error:
                    name = describe(step.target, step.tool)
                    findings.append(Finding(step.place, "error", f"on the way to {name}, {error}"))
            joints, near = goal, near if goal is None else goal
        elif isinstance(step, Wait) and step.seconds > 0 and joints is not None:
            trajectory = Trajectory.of([0, step.seconds], [joints, joints])
        steps.append(PlannedStep(step, joints, trajectory))
    findings += [reach(arm, spare, program.tool, np.zeros(6))[1] for spare in program.spare_targets]
    return Plan(steps, sorted(set(filter(None, findings))))


def _trajectory(arm: Arm, move: Move, start: Array, goal: Array) -> Trajectory:
    tool = move.tool.frame
    if move.is_linear:
        trajectory = linear_move(arm, start, arm.forward(goal) @ tool, tool, move.speed)
        _require_configuration(arm, move, trajectory.positions[-1])
    else:
        share = min(JOINT_SPEED, share_for_tip_speed(arm, start, goal, tool, move.speed))
        trajectory = joint_move(arm, start, goal, share)
    check_trajectory(arm, trajectory)
    return trajectory


def _require_configuration(arm: Arm, move: Move, joints: Array) -> None:
    """A straight line cannot choose the configuration that it ends in."""
    if isinstance(move.target, JointTarget):
        fits = np.allclose(joints, move.target.joints, atol=1e-3)
    else:
        fits = move.target.confdata is None or has_confdata(arm, joints, move.target.confdata)
    if not fits:
        raise InputError(
            f"the straight line ends in another configuration, {confdata_of(arm, joints)}; "
            "use a joint move"
        )


def _check_line(arm: Arm, move: Move, trajectory: Trajectory) -> Finding | None:
    ends_near = near_singularity(arm, trajectory.positions[-1])
    is_reported = ends_near and not isinstance(move.target, JointTarget)
    singularity = near_singularity(arm, trajectory.positions)
    if singularity is None or is_reported:
        return None
    text = f"the line to {describe(move.target, move.tool)} passes near {singularity}"
    return Finding(move.place, "warning", text)
