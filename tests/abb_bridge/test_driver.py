"""The driver against the emulator, over TCP and in real time."""

import socket
import time

import numpy as np
import pytest

from abb_bridge.client import Connection
from abb_bridge.driver import Driver
from abb_bridge.emulator.faults import Fault
from abb_bridge.emulator.server import HOST, Irc5Emulator, free_ports
from abb_bridge.goal import Goal, Outcome, Refusal, Tolerances
from abb_bridge.simple_message import END, START, STOP
from abb_bridge.trajectory import Trajectory
from motion_core.errors import InputError, TarsusError
from support.irc5 import connected_driver, irb120, sequences, turned
from support.waiting import wait_until

pytestmark = pytest.mark.live


@pytest.fixture
def emulator():
    with Irc5Emulator(irb120()) as emulator:
        yield emulator


@pytest.fixture
def driver(emulator):
    with connected_driver(emulator) as driver:
        yield driver


def start(driver, angle, seconds, **settings):
    goal = Goal(Trajectory.of([seconds], [turned(angle)]), **settings)
    driver.follow(goal)
    return goal


def under_way(driver, emulator):
    goal = start(driver, 2.0, 100)
    wait_until(lambda: emulator.in_motion, "motion")
    return goal


def outcome(goal):
    return goal.result.result(30).outcome


def assert_nothing_is_left_to_run(emulator, driver):
    wait_until(lambda: driver.snapshot().status == "idle", "the status idle")
    assert sequences(emulator)[-1] == STOP
    assert not emulator.in_motion


def test_a_big_endian_server_works_when_the_driver_is_told_and_is_named_when_not():
    with Irc5Emulator(irb120(), byte_order="big") as emulator:
        with connected_driver(emulator, byte_order="big") as driver:
            assert outcome(start(driver, 0.1, 0.1)) is Outcome.ARRIVED
            assert sequences(emulator) == [START, END]
        assert emulator.joints == pytest.approx(turned(0.1))
        with Driver(
            irb120(), Connection(HOST, emulator.motion_port, emulator.state_port)
        ) as driver:
            wait_until(
                lambda: "set byte_order to big" in str(driver.snapshot().notices), "the hint"
            )


def test_a_refused_goal_sends_nothing_and_leaves_the_running_one_alone(emulator, driver):
    running = under_way(driver, emulator)
    with pytest.raises(InputError, match="outside"):
        start(driver, 3.0, 10)
    with pytest.raises(InputError, match="starts with joint_1"):
        start(driver, -1.0, 0)
    assert not running.result.done()
    assert outcome(start(driver, -0.1, 0.5)) is Outcome.ARRIVED
    assert outcome(running) is Outcome.PREEMPTED
    assert sequences(emulator) == [START, END, STOP, START, END]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (Fault.ESTOP, "emergency stop"),
        (Fault.MOTORS_OFF, "motors are off"),
        (Fault.TASK_STOPPED, "start T_ROB1"),
        (Fault.EXECUTION_ERROR, "execution error"),
    ],
)
def test_a_fault_ends_the_goal_which_does_not_resume(emulator, driver, fault, reason):
    """industrial_core #83 and #271."""
    goal = under_way(driver, emulator)
    emulator.set_fault(fault)
    assert outcome(goal) is Outcome.FAULT and reason in goal.result.result().text
    assert driver.snapshot().status == "stopped"
    with pytest.raises(Refusal, match=reason):
        start(driver, 0.1, 1)
    wait_until(lambda: sequences(emulator)[-1] == STOP, "STOP")
    emulator.set_fault(fault, False)
    assert_nothing_is_left_to_run(emulator, driver)


@pytest.mark.parametrize("fault", [Fault.DROPPED_LINK, Fault.GARBAGE, Fault.SILENT])
def test_a_lost_link_ends_the_goal_and_the_next_thing_sent_is_stop(emulator, fault):
    with connected_driver(emulator, timeout=1.5) as driver:
        goal = under_way(driver, emulator)
        emulator.set_fault(fault)
        assert outcome(goal) is Outcome.FAULT
        assert f"server at {HOST}" in goal.result.result().text
        with pytest.raises(Refusal, match="check the cable"):
            start(driver, 0.1, 1)
        assert driver.snapshot().status == "disconnected"
        emulator.set_fault(fault, False)
        assert_nothing_is_left_to_run(emulator, driver)
        assert set(sequences(emulator)[2:]) == {STOP}


def test_on_a_server_without_status_a_stopped_task_is_a_stall_and_nothing_runs_later(emulator):
    emulator.set_fault(Fault.NO_STATUS)
    with connected_driver(emulator, Tolerances(stall_time=1.0)) as driver:
        assert "sends no STATUS" in driver.snapshot().notices[0].text
        assert outcome(start(driver, 0.1, 0.1)) is Outcome.ARRIVED
        emulator.set_fault(Fault.TASK_STOPPED)
        assert outcome(start(driver, 1.0, 10)) is Outcome.NOT_ARRIVED
        wait_until(lambda: sequences(emulator)[-1] == STOP, "STOP")
        emulator.set_fault(Fault.TASK_STOPPED, False)
        assert_nothing_is_left_to_run(emulator, driver)
        assert emulator.joints == pytest.approx(turned(0.1))


def test_a_server_that_does_not_answer_stop_hangs_nothing(emulator):
    """abb #42."""
    emulator.set_fault(Fault.NO_STOP_REPLY)
    with connected_driver(emulator) as driver:
        goal = under_way(driver, emulator)
        driver.stop()
        assert outcome(goal) is Outcome.STOPPED
        assert outcome(start(driver, -0.1, 0.2)) is Outcome.ARRIVED


def test_stop_cuts_a_download_short():
    with (
        Irc5Emulator(irb120(), message_time=0.1) as emulator,
        connected_driver(emulator) as driver,
    ):
        driver.follow(
            Goal(Trajectory.of(np.arange(100), [turned(step / 99) for step in range(100)]))
        )
        wait_until(lambda: len(emulator.received) >= 3, "the download")
        driver.stop()
        before = len(emulator.received)
        wait_until(lambda: STOP in sequences(emulator), "STOP")
        assert_nothing_is_left_to_run(emulator, driver)
        assert END not in sequences(emulator) and len(emulator.received) <= before + 3


def test_while_another_client_holds_the_motion_server_end_is_never_sent(emulator):
    with socket.create_server((HOST, 0)) as unheard:
        ports = unheard.getsockname()[1], emulator.state_port
        with Driver(irb120(), Connection(HOST, *ports, timeout=1.5)) as driver:
            driver.wait_until_connected(30)
            goal = start(driver, 0.5, 1)
            assert outcome(goal) is Outcome.FAULT and "another client" in goal.result.result().text
            with unheard.accept()[0] as late, late.makefile("rb") as stream:
                assert np.frombuffer(stream.read(), "<i4")[4::17].tolist() == [STOP, START, STOP]


def test_estop_holds_until_it_is_released_and_a_waiting_goal_dies_with_it(emulator, driver):
    waiting = start(driver, 0.5, 1, delay=30)
    driver.set_estop(True)
    assert outcome(waiting) is Outcome.FAULT and driver.snapshot().status == "stopped"
    with pytest.raises(Refusal, match="estop"):
        start(driver, 0.1, 1)
    driver.set_estop(False)
    asked = time.monotonic()
    assert outcome(start(driver, 0.1, 0.1, delay=0.3)) is Outcome.ARRIVED
    assert sequences(emulator) == [STOP, START, END]
    assert emulator.received[1][0] >= asked + 0.3


def test_leaving_stops_the_arm(emulator):
    with connected_driver(emulator) as driver:
        goal = under_way(driver, emulator)
    assert outcome(goal) is Outcome.STOPPED
    wait_until(lambda: not emulator.in_motion, "rest")


def test_without_a_controller_stop_says_that_it_failed():
    with Driver(irb120(), Connection(HOST, *free_ports())) as driver:
        with pytest.raises(TarsusError, match="Connection refused"):
            driver.wait_until_connected(1.0)
        with pytest.raises(TarsusError, match="STOP was not sent"):
            driver.stop()
    with pytest.raises(InputError, match="no default address"):
        Driver(irb120(), Connection(""))
