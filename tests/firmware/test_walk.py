"""Mrowa in MuJoCo, with every joint driven by the firmware's PD loop."""

import pytest

from support.leg_bench import WalkingBench


@pytest.mark.parametrize("corrupt", [0.0, 0.05])
def test_mrowa_walks_through_six_leg_controllers_and_holds_when_the_link_is_cut(
    monkeypatch, corrupt
):
    bench = WalkingBench(monkeypatch, corrupt)
    forward, sideways = bench.walk(0.05, 5.0)
    assert forward == pytest.approx(0.05, rel=0.15)
    assert abs(sideways) < 0.005
    assert bench.told == set()
    assert (bench.driver.bus.values()["bad frames"] != "0") == bool(corrupt)

    stopped_after, creep = bench.cut()
    assert 0.001 < stopped_after <= 0.25
    assert creep < 0.02
    assert not bench.physics.truth().body_touches
    assert bench.physics.truth().position[2] == pytest.approx(0.12, abs=0.015)
