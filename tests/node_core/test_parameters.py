"""Parameters that hold a list, and the order of the commands that `joints` sets."""

import pytest

from motion_core.errors import InputError
from node_core.command_order import CommandOrder
from node_core.parameters import Parameters


@pytest.mark.parametrize("bad", [5, 1.5, True, [1, 2], None])
def test_a_list_of_names_refuses_anything_else(ros, bad):
    parameters = Parameters(ros.node)
    parameters.declare("ports", ["a"], "")
    with pytest.raises(InputError, match="ports takes a list of strings"):
        parameters["ports"] = bad
    assert parameters["ports"] == ["a"]


def test_one_name_stands_for_a_list_of_one(ros):
    parameters = Parameters(ros.node)
    parameters.declare("ports", [""], "")
    parameters["ports"] = "left"
    assert parameters["ports"] == ["left"]


def test_commands_are_put_into_the_topics_order_and_back():
    order = CommandOrder(["b", "c", "a"], ("a", "b", "c"))
    assert order.to_topic([1, 2, 3]) == [2, 3, 1]
    assert order.from_topic([2, 3, 1]) == [1, 2, 3]


@pytest.mark.parametrize("joints", [["a"], ["a", "a"], ["a", "c"], ["a", "b", "b"]])
def test_an_order_must_name_each_joint_once(joints):
    with pytest.raises(InputError, match="each of these once: a, b"):
        CommandOrder(joints, ("a", "b"))
