"""The emulator against what the RAPID source of abb_driver 1.4.0 does."""

import math
import socket
import time

import numpy as np
import pytest

from abb_bridge import simple_message as wire
from abb_bridge.emulator.controller import Controller
from abb_bridge.emulator.faults import HALTING, Fault
from abb_bridge.emulator.server import HOST, Irc5Emulator
from abb_bridge.simple_message import END, START, STOP
from motion_core.errors import InputError
from support.irc5 import irb120, sequences, turned
from support.waiting import wait_until

PING = wire.Unknown(1, wire.CommType.REQUEST)


def point(sequence, angle=0.0, duration=1.0, **fields):
    return wire.TrajectoryPoint(sequence, turned(angle), duration, **fields)


class Bench:
    """A controller on a clock of the test's own. Only joint 1 moves."""

    def __init__(self, *faults):
        self.log, self.now = [], 0.001
        self.controller = Controller(irb120(), np.zeros(6), self.log.append, self.now)
        self.faults = self.controller.faults
        self.faults.update(faults)

    def send(self, *messages):
        return [self.controller.receive(message) for message in messages]

    def after(self, seconds):
        self.now += seconds
        self.controller.task.advance(self.now)
        return self.controller.task.joints[0]

    def seconds_until_rest(self):
        started = self.now
        self.after(0.05)
        while self.controller.task.in_motion:
            self.after(0.01)
        return self.now - started


def test_nothing_moves_before_end_and_numbers_are_not_checked():
    bench = Bench()
    bench.send(point(7, 2.0), point(START), point(9, 0.2), point(-2, 0.4), point(3, 0.6))
    assert bench.after(5) == 0
    bench.send(point(END, 0.8))
    assert bench.seconds_until_rest() == pytest.approx(4.1, abs=0.05)
    assert bench.after(0) == pytest.approx(0.8)


@pytest.mark.parametrize("again", [point(END, 0.1), PING, wire.Unknown(11, 2, bytes(48))])
def test_a_second_end_or_a_bad_message_after_end_runs_the_old_points_again(again):
    bench = Bench()
    bench.send(point(START, 1.0), point(END, 0.1))
    assert bench.after(5) == pytest.approx(0.1)
    assert bench.send(again) == [wire.Reply()]
    assert bench.after(1.05) > 0.9


def test_a_bad_first_message_appends_a_zero_point_without_a_reply():
    bench = Bench()
    assert bench.send(PING, point(END, 0.3)) == [None, wire.Reply()]
    assert bench.log == [
        "ROS Socket Type Mismatch, or Missing Data",
        "Sending 2 points to MOTION task",
    ]


def test_stop_halts_the_arm_and_empties_the_buffer():
    bench = Bench()
    bench.send(point(START), point(END, 1.0))
    halfway = bench.after(0.6)
    bench.send(point(STOP))
    assert bench.after(5) == halfway == pytest.approx(0.5, abs=0.05)
    bench.send(point(END, 0.2))
    assert bench.log[-1] == "Sending 1 points to MOTION task"


def test_points_past_100_are_dropped_and_still_answered_with_success():
    bench = Bench()
    inner = [point(number, number / 100, 0.05) for number in range(1, 149)]
    assert set(bench.send(point(START), *inner, point(END, 1.49))) == {wire.Reply()}
    assert bench.after(60) == pytest.approx(0.99)
    assert bench.log.count("Too Many Trajectory Points") == 50


def test_only_requests_are_answered_and_always_with_success():
    bench = Bench(Fault.MOTORS_OFF)
    topic = point(START, comm_type=wire.CommType.TOPIC)
    assert bench.send(topic, point(END, 99.0), point(STOP)) == [None, wire.Reply(), wire.Reply()]
    assert Bench(Fault.NO_STOP_REPLY).send(point(START), point(STOP)) == [wire.Reply(), None]


def test_an_idle_task_looks_every_50_ms_and_a_new_trajectory_aborts_the_old():
    bench = Bench()
    bench.send(point(START), point(END, 1.0))
    assert bench.after(0.045) == 0
    assert bench.after(0.01) > 0
    bench.after(0.5)
    bench.send(point(START, -0.5), point(END, -0.6))
    assert max(bench.after(0.1) for _ in range(30)) < 0.5
    assert bench.after(0) == pytest.approx(-0.6)


@pytest.mark.parametrize(
    ("degrees", "faults", "seconds"), [(0.09, (), 1), (0.11, (), 11), (0, (Fault.NO_SKIP,), 11)]
)
def test_a_near_first_point_is_skipped_with_its_duration(degrees, faults, seconds):
    bench = Bench(*faults)
    bench.send(point(START, math.radians(degrees), duration=10), point(END, 0.5))
    assert bench.seconds_until_rest() == pytest.approx(seconds + 0.1, abs=0.05)


def test_a_tiny_move_takes_its_whole_duration_whatever_its_velocity():
    bench = Bench()
    bench.send(point(START), point(END, 1e-4, duration=3, velocity=1.0))
    assert bench.seconds_until_rest() == pytest.approx(3.1, abs=0.05)


def test_corners_are_cut_by_less_than_10_mm_and_the_last_point_is_met():
    bench = Bench()
    bench.send(point(START), point(1, 0.5), point(END, 0.1))
    farthest = max(bench.after(0.002) for _ in range(1200))
    assert 0.002 < (0.5 - farthest) * 0.374 < 0.010
    assert bench.after(0) == pytest.approx(0.1, abs=1e-12)


@pytest.mark.parametrize(
    ("points", "error"),
    [
        ([point(2, 3.0)], "joint_1 at 3 rad is outside"),
        ([point(2, math.nan)], "joint_1 at nan"),
        ([point(2, 0.2, duration=0.001)] * 5, "50078"),
    ],
)
def test_a_motion_error_drops_the_trajectory_and_tells_no_client(points, error):
    bench = Bench()
    assert set(bench.send(point(START), point(1, 0.2), *points, point(END, 1.0))) == {wire.Reply()}
    assert bench.after(10) == pytest.approx(0.2)
    assert error in bench.log[-1]
    assert bench.controller.state()[1] == wire.Status(1, 0, 0, 0, 0, 2, 1)


@pytest.mark.parametrize("fault", sorted(HALTING))
def test_the_latest_download_waits_and_runs_when_the_task_starts(fault):
    bench = Bench(fault)
    bench.send(point(START), point(END, 1.0), point(START), point(END, -0.4))
    assert bench.after(60) == 0
    bench.faults.clear()
    assert bench.after(0.5) == pytest.approx(-0.2, abs=0.03)


def test_manual_mode_is_slower_than_asked_and_keeps_the_tool_under_250_mm_a_second():
    bench = Bench(Fault.MANUAL)
    bench.send(point(START), point(END, 0.1))
    assert bench.seconds_until_rest() > 1.5
    bench.send(point(START, 0.1), point(END, 1.1, duration=0.3))
    assert bench.seconds_until_rest() > 0.358 / 0.25  # the chord of 1 rad at 374 mm


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        (Fault.ESTOP, (0, 1, 0, 0, 0, 2, 0)),
        (Fault.MOTORS_OFF, (0, 0, 0, 0, 0, 2, 0)),
        (Fault.TASK_STOPPED, (1, 0, 0, 0, 0, 2, 0)),
        (Fault.MANUAL, (1, 0, 0, 0, 0, 1, 1)),
    ],
)
def test_status_shows_each_fault(fault, status):
    assert Bench(fault).controller.state() == [wire.JointFeedback(turned(0)), wire.Status(*status)]


def test_an_error_has_a_code_and_an_old_server_has_no_status():
    status = Bench(Fault.EXECUTION_ERROR).controller.state()[1]
    assert status.in_error == 1 and status.error_code != 0
    assert Bench(Fault.NO_STATUS).controller.state() == [wire.JointFeedback(turned(0))]


def connect(port):
    def attempt():
        try:
            return socket.create_connection((HOST, port), timeout=30)
        except ConnectionError:
            return None

    return wait_until(attempt, "a connection")


def request(client, message):
    client.sendall(wire.encode(message))
    assert client.recv(16, socket.MSG_WAITALL) == wire.encode(wire.Reply())


@pytest.mark.live
def test_one_client_is_served_and_its_leaving_stops_nothing_and_keeps_the_buffer():
    with Irc5Emulator(irb120()) as emulator:
        with connect(emulator.motion_port) as first, connect(emulator.motion_port) as second:
            request(first, point(START))
            second.sendall(wire.encode(point(STOP)))
            request(first, point(1, 0.1, 0.1))
            first.close()
            with pytest.raises(ConnectionResetError):  # the server closes its listening socket too
                second.recv(16)
        with connect(emulator.motion_port) as third:
            request(third, point(END, 0.2, 0.3))
        wait_until(
            lambda: emulator.joints[0] == pytest.approx(0.2) and not emulator.in_motion, "rest"
        )
        assert sequences(emulator) == [START, 1, END]


@pytest.mark.live
def test_the_state_server_sends_joint_then_status_at_under_10_hz_to_each_client_in_turn():
    with Irc5Emulator(irb120(), joints=turned(0.5), byte_order="big") as emulator:
        for _ in range(2):
            started = time.monotonic()
            with connect(emulator.state_port) as client, client.makefile("rb") as stream:
                messages = list(wire.Decoder("big").feed(stream.read(3 * (60 + 44))))
            assert time.monotonic() - started >= 0.2
            assert (
                messages == [wire.JointFeedback(turned(0.5)), wire.Status(1, 0, 0, 0, 0, 2, 1)] * 3
            )
        taken = pytest.raises(InputError, match=f"cannot listen on port {emulator.state_port}")
        with taken, Irc5Emulator(irb120(), state_port=emulator.state_port):
            pass
