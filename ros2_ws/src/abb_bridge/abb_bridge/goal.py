"""What the arm is asked to do, and how that ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from abb_bridge.trajectory import Trajectory
from motion_core.errors import InputError
from motion_core.rotations import Array


class Outcome(StrEnum):
    ARRIVED = "arrived"
    # Nothing was sent, and a goal that was running runs on:
    INVALID_GOAL = "invalid_goal"
    INVALID_JOINTS = "invalid_joints"
    TOO_OLD = "too_old"
    NOT_READY = "not_ready"
    # The arm was stopped:
    STOPPED = "stopped"
    PREEMPTED = "preempted"
    FAULT = "fault"
    OFF_PATH = "off_path"
    NOT_ARRIVED = "not_arrived"


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    text: str


class Refusal(InputError):
    """Any other InputError counts as an invalid goal."""

    def __init__(self, outcome: Outcome, text: str) -> None:
        super().__init__(text)
        self.outcome = outcome


def result_of(error: InputError) -> Result:
    return Result(error.outcome if isinstance(error, Refusal) else Outcome.INVALID_GOAL, str(error))


@dataclass(frozen=True)
class Tolerances:
    """The driver's own, in radians and seconds."""

    start: float = 0.02  # between the arm and a first point at time zero
    thinning: float = 0.005  # between a point that is left out and the path that is sent
    goal: float = 0.005  # for a goal that names none
    stall_time: float = 1.5  # for which the arm may stand when it should move


@dataclass(frozen=True, eq=False)
class Goal:
    """A tolerance is in radians, for each joint. As in ROS, 0 is the default and -1 no limit."""

    trajectory: Trajectory
    path_tolerance: Array = field(default_factory=lambda: np.zeros(6))
    goal_tolerance: Array = field(default_factory=lambda: np.zeros(6))
    time_tolerance: float = 0.0  # seconds that it may be late; 0 allows the pace of manual mode
    delay: float = 0.0  # seconds until it starts
    result: Future[Result] = field(default_factory=Future)


def limit_of(tolerance: Array, default: float) -> Array:
    return np.where(tolerance < 0, np.inf, np.where(tolerance == 0, default, tolerance))


def joint_order(names: Sequence[str], joint_names: Sequence[str]) -> list[int]:
    """Where each of the arm's joints stands among `names`."""
    if sorted(names) != sorted(joint_names):
        shown = ", ".join(repr(name[:40]) for name in names[:12]) or "none"
        raise Refusal(
            Outcome.INVALID_JOINTS,
            f"the joints are {shown}; name each of {', '.join(joint_names)} once, in any order",
        )
    return [names.index(name) for name in joint_names]


def tolerance_by_joint(named: Iterable[tuple[str, float]], joint_names: Sequence[str]) -> Array:
    tolerance = np.zeros(len(joint_names))
    for name, value in named:
        if name not in joint_names:
            raise Refusal(
                Outcome.INVALID_JOINTS,
                f"a tolerance names {name[:40]!r}; choose from {', '.join(joint_names)}",
            )
        if not (value >= 0 or value == -1):
            raise InputError(f"the tolerance of {name} is {value:g}; give radians, or -1 for none")
        tolerance[joint_names.index(name)] = value
    return tolerance
