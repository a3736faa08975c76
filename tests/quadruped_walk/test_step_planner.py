import math

import numpy as np
import pytest

from quadruped_walk.sector import RingSector
from quadruped_walk.step_planner import StepPlanner
from support.kinematic import Kinematic

SECTORS = [
    RingSector((0.07 * x, 0.05 * y), 0.06, 0.14, math.atan2(y, x), math.pi / 4)
    for x, y in [(1, 1), (-1, 1), (-1, -1), (1, -1)]
]


@pytest.mark.parametrize(
    ("move", "order"),
    [((0.3, -0.03), ["rf", "lb", "lf", "rb"]), ((0.03, -0.3), ["rf", "lb", "rb", "lf"])],
    ids=["forward and a little right", "right and a little forward"],
)
def test_the_design_reports_worked_leg_orders(move, order):
    rig = Kinematic("spider")
    rig.walker.walk_to(*move, 0.0)
    assert rig.lift_offs(6.0)[:8] == order * 2


@pytest.mark.parametrize("degrees", range(0, 360, 25))
def test_the_longest_step_ends_where_the_first_foot_leaves_its_sector(degrees):
    direction = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])

    def all_inside(distance):
        for sector in SECTORS:
            x, y = sector.centre + distance * direction - sector.hip
            off_centre = abs(math.remainder(math.atan2(y, x) - sector.bearing, math.tau))
            if not 0.06 <= math.hypot(x, y) <= 0.14 or off_centre > math.pi / 4:
                return False
        return True

    by_search = next(far for far in np.arange(0, 0.2, 0.0002) if not all_inside(far))
    assert StepPlanner(SECTORS).longest_step(*direction) == pytest.approx(by_search, abs=0.0003)


def test_a_move_is_cut_into_equal_steps():
    planner = StepPlanner(SECTORS)
    steps = planner.cut(0.1, 0.1, 0.2)  # along the sectors' middles, where a step is 40 mm
    assert (steps.count, steps.length, steps.turn) == pytest.approx((4, 0.035355, 0.05), abs=1e-6)
    steps = planner.cut(0.01, 0.0, math.radians(100))  # at most 22.5° a step
    assert (steps.count, steps.length, steps.turn) == pytest.approx((5, 0.002, math.radians(20)))


def test_the_next_move_starts_from_where_the_feet_are():
    rig = Kinematic("spider")
    stance = rig.soles()
    rig.walker.walk_to(0.1, 0.0, 0.0)
    assert rig.run(30.0, until=lambda: rig.walker.is_idle)
    assert rig.lift_offs(2.0) == []
    assert np.ptp((rig.soles() - stance)[:, 0]) > 0.01
    rig.walker.walk_to(0.1, 0.0, 0.0)
    start = rig.walker.odometry.position[0]
    rig.run(1.5)
    assert rig.walker.odometry.position[0] - start > 0.02
