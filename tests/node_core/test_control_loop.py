import pytest

from node_core.control_loop import ControlLoop


def test_a_flooded_topic_holds_up_neither_another_topic_nor_the_tick(ros):
    happened, waiting = [], ["estop"]

    def hear_estop():
        happened.extend(waiting)
        waiting.clear()
        return False

    loop = ControlLoop(0.005, lambda: happened.append("tick"), [lambda: True, hear_estop])
    loop.spin_once(ros.executor)
    assert happened == ["estop", "tick"]


def test_the_executors_turn_runs_all_that_is_ready_and_hides_no_error(ros):
    called = []
    for number in range(3):
        ros.node.create_guard_condition(lambda number=number: called.append(number)).trigger()
    ControlLoop(0.005, lambda: None, []).spin_once(ros.executor)
    assert called == [0, 1, 2]

    ros.node.create_guard_condition(lambda: 1 / 0).trigger()
    with pytest.raises(ZeroDivisionError):
        ControlLoop(0.005, lambda: None, []).spin_once(ros.executor)
