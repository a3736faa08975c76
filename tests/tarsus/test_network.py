"""Which range the nodes get. tests/end_to_end/test_two_machines.py shows what it then keeps out."""

from pathlib import Path

import pytest

from tarsus.network import PROFILE, RANGE, discovery_variables


@pytest.mark.parametrize(
    "environment",
    [{}, {RANGE: ""}, {RANGE: "LOCALHOST"}, {RANGE: "SUBNET", "ROS_DISTRO": "jazzy"}],
)
def test_without_a_choice_of_the_users_dds_is_bound_to_loopback(environment):
    assert "127.0.0.1" in Path(discovery_variables(False, environment)[PROFILE]).read_text()


@pytest.mark.parametrize("chosen", ["SUBNET", "SYSTEM_DEFAULT", "OFF"])
def test_the_users_own_range_stands(chosen):
    assert discovery_variables(False, {RANGE: chosen}) == {}


@pytest.mark.parametrize(
    "environment",
    [
        {"RMW_IMPLEMENTATION": "rmw_cyclonedds_cpp"},
        {"ROS_STATIC_PEERS": "robot.local"},
        {PROFILE: "mine.xml"},
    ],
)
def test_a_setup_that_the_profile_would_undo_gets_the_range_localhost(environment):
    assert discovery_variables(False, environment) == {RANGE: "LOCALHOST"}


def test_lan_outranks_a_narrower_range():
    assert discovery_variables(True, {RANGE: "LOCALHOST"}) == {RANGE: "SUBNET"}
