import pytest

from mujoco_sim.real_time import RealTime
from mujoco_sim.simulation import Simulation
from support.stool import STALL_TORQUE, make_stool


@pytest.fixture
def simulation():
    return Simulation(make_stool(), start=[0.0] * 5)


def test_uneven_ticks_lose_no_time(simulation):
    pace = RealTime(simulation, now=100.0)
    ticks = [pace.catch_up(100 + late, None) for late in (0.011, 0.0111, 0.03, 0.4, 0.401)]
    assert ticks == [True, False, True, True, False]
    assert simulation.time == pace.elapsed == pytest.approx(0.4)
    assert pace.skipped == 0


def test_a_long_stall_is_skipped_and_the_stamps_rejoin_the_clock(simulation):
    pace = RealTime(simulation, now=0.0)
    pace.catch_up(3600.0, None)
    assert simulation.time == pytest.approx(0.5)
    assert pace.elapsed == pytest.approx(3600.0)


def test_commands_that_a_stall_swallowed_become_a_ramp(simulation):
    RealTime(simulation, now=0.0).catch_up(0.401, [0, 0, 0, 0, 0.4])
    truth = simulation.truth()
    assert truth.joint_velocities[4] == pytest.approx(1.0, abs=0.05)
    assert abs(truth.joint_torques[4]) < 0.1 * STALL_TORQUE
    assert simulation.targets[4] == 0.4
