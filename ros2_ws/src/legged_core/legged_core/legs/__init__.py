"""Leg kinematics from the URDF."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from descriptions.robot import Leg, Robot
from legged_core.legs.chain import LegChain
from legged_core.legs.closed_form import ClosedFormSolver, PolishedSolver, skew_of
from legged_core.legs.numeric import NumericSolver
from legged_core.legs.resting import Build, build_of, resting_angles, working_limits
from motion_core.transform import Point

Solver = Callable[[float, float, float], tuple[Sequence[float], bool]]


@dataclass(frozen=True)
class LegKinematics:
    """Positions are those of the centre of the foot's ball, in the root frame.

    `inverse(x, y, z)` gives the angles, and whether they reach the target. If they do not, they
    give the nearest position within the joints' limits.
    """

    chain: LegChain
    build: Build
    limits: Sequence[tuple[float, float]]  # the part of each range that `inverse` uses
    inverse: Solver
    is_closed_form: bool

    def forward(self, angles: Sequence[float]) -> Point:
        return self.chain.forward(angles)


@functools.lru_cache(maxsize=64)
def leg_kinematics(robot: Robot, leg: Leg) -> LegKinematics:
    chain = LegChain(robot, leg)
    poses = robot.tree.link_poses(robot.held)
    hips = [poses[robot.tree.joints[each.joints[0]].child].position for each in robot.legs]
    build = build_of(chain, np.mean(hips, axis=0).tolist())
    rest = resting_angles(chain, build)
    limits = working_limits(chain, build, rest)
    skew = skew_of(chain)
    if skew > 0.02:
        numeric = NumericSolver(chain, rest, limits)
        return LegKinematics(chain, build, limits, numeric.__call__, False)
    ideal = ClosedFormSolver(chain, rest, limits)
    solver = ideal if skew < 1e-8 else PolishedSolver(chain, ideal)
    return LegKinematics(chain, build, limits, solver.__call__, True)
