"""One leg controller, spoken to frame by frame."""

import math
import zlib

import numpy as np
import pytest

from legged_core.legs import leg_kinematics
from servo_hardware.calibration import Motors
from servo_hardware.mcu import frames
from servo_hardware.mcu.frames import Arrival, Frame, JointFlag, Kind, LegFlag
from support.leg_bench import Leg, first_controller, robot_named

CENTRE = [0.0, 0.5236, -1.7453]  # the offsets in Mrowa's calibration
ENCODER_STEP = math.tau / 4096
MG995_SPEED = math.radians(60) / 0.16


@pytest.fixture
def motors():
    return Leg(first_controller())


@pytest.fixture
def pulses():
    return Leg(first_controller(motors=None), CENTRE)


def coxa(angle):
    return [angle, *CENTRE[1:]]


def test_the_documented_frame_gets_an_answer():
    asked = bytes.fromhex("00 01 06 07") + zlib.crc32(b"\0\7").to_bytes(4, "little") + b"\0"
    assert asked.hex(" ") == "00 01 06 07 5c 87 bd df 00"
    assert Frame(0, Kind.ASK).encode() == asked
    (reply,) = frames.Parser().feed(Leg(first_controller()).receive(asked))
    assert (reply.address, reply.kind, len(reply.payload)) == (0, 0x87, 49)


def test_frames_for_others_are_ignored_and_bad_ones_counted(pulses):
    assert pulses.send(frames.relax(1, 7), Frame(1, Kind.ASK)) == b""
    spoilt = bytearray(frames.relax(0, 7).encode())
    spoilt[5] ^= 0x10
    pulses.receive(bytes(spoilt) + b"noise")
    state = pulses.state()
    assert (state.dropped, state.refused) == (2, 0)
    assert all(joint.flags & JointFlag.ON for joint in state.joints)


def test_the_host_finds_each_good_frame_among_bad_ones():
    good = Frame(3, Kind.STATE, bytes(range(40)))
    stream = b"\x55" * 5000 + good.encode() + good.encode()[:20] + good.encode()
    parser = frames.Parser()
    found = [f for at in range(0, len(stream), 7) for f in parser.feed(stream[at : at + 7])]
    assert (found, parser.dropped) == ([good, good], 2)


@pytest.mark.parametrize(
    "frame",
    [
        frames.joint_targets(0, 7, [0.3, math.nan, -1.0], 0.02, Arrival.PASS),
        frames.joint_targets(0, 7, [0.3, 0.3], 0.02, Arrival.PASS),
        frames.joint_targets(0, 7, [0.3, 0.3, -1.0], 0.02, 2),
        frames.foot_target(0, [math.inf, 0.2, -0.1], 0.02, Arrival.PASS),
        Frame(0, Kind.RELAX),
        Frame(0, Kind.GEOMETRY, bytes(112)),
        Frame(0, 99),
        first_controller().setup[0],  # other settings, while the joints are on
    ],
)
def test_a_frame_that_makes_no_sense_moves_nothing(pulses, frame):
    pulses.send(frame)
    pulses.run(100)
    state = pulses.state()
    assert (state.refused, state.fingerprint) == (1, pulses.setup.fingerprint)
    assert pulses.goals() == pytest.approx(CENTRE)


@pytest.mark.parametrize(("foot", "is_far"), [((0.14, 0.2, -0.1), False), ((0.12, 0.9, 0), True)])
def test_a_foot_target_is_solved_on_the_leg(pulses, foot, is_far):
    for _ in range(12):
        pulses.send(frames.foot_target(0, foot, 1.0, Arrival.STOP))
        pulses.run(100)
    robot = robot_named("mrowa")
    assert bool(pulses.state().flags & LegFlag.OUT_OF_REACH) == is_far
    miss = math.dist(leg_kinematics(robot, robot.legs[0]).forward(pulses.goals()), foot)
    assert miss > 0.5 if is_far else miss < 1e-5


def test_pulses_follow_the_calibration_and_end_when_relaxed(pulses):
    list(pulses.stream(lambda t: coxa(math.radians(12)), 1.0))
    assert [output.pulse for output in pulses.pins.outputs[:3]] == pytest.approx(
        [1600, 1500, 1500], abs=0.1
    )
    pulses.send(frames.relax(0, 1))
    pulses.run(20)
    assert [output.pulse for output in pulses.pins.outputs[:2]] == pytest.approx([0, 1500], abs=0.1)


def test_no_target_takes_a_joint_past_its_limits_or_its_speed(pulses):
    angles = []
    for _ in range(500):
        pulses.send(frames.joint_targets(0, 1, [50.0, 0, 0], 0.0, Arrival.STOP))
        pulses.run(1)
        angles.append(pulses.goal(0))
    assert max(angles) == pytest.approx(math.radians(60), abs=1e-4)  # the end of its pulses
    assert np.diff(angles).max() <= MG995_SPEED * 0.001 + 1e-6


def test_a_stream_that_starts_far_away_is_joined_gently(pulses):
    angles = [pulses.goal(0) for _ in pulses.stream(lambda t: coxa(0.5), 1.0)]
    assert np.diff(angles).max() < 0.001
    assert angles[-1] == pytest.approx(0.5)


def test_a_leap_in_a_stream_is_closed_gently(pulses):
    angles = [pulses.goal(0) for _ in pulses.stream(lambda t: coxa(0.6 * (t > 0.1)), 1.3)]
    assert np.diff(angles).max() < 0.001
    assert angles[-1] == pytest.approx(0.6)


def test_the_watchdog_ends_a_long_move_even_while_states_are_asked_for(pulses):
    pulses.send(frames.joint_targets(0, 1, [0.6, 0, 0], 1.0, Arrival.STOP))
    angles = []
    for _ in range(100):
        pulses.run(10)
        angles.append(pulses.state().joints[0].position)
    assert 0.02 < angles[20] == angles[-1] < 0.1
    assert pulses.state().flags & LegFlag.HOLDING
    assert pulses.pins.outputs[0].pulse > 1500


def test_the_foot_switch_is_debounced(pulses):
    for closed in [1, 0] * 10:
        pulses.pins.switches = closed
        pulses.run(3)
        assert not pulses.state().flags & LegFlag.CONTACT
    pulses.pins.switches = 1
    pulses.run(5)
    assert pulses.state().flags & LegFlag.CONTACT


@pytest.mark.parametrize("speed", [0.02, 0.1])
def test_a_loaded_motor_follows_a_slow_ramp_without_a_jerk(motors, speed):
    """A stock servo sticks in its dead band of about 0.5°, and then leaps."""
    shaft = motors.pins.outputs[0]
    shaft.load = 0.2
    samples = [(shaft.angle, motors.goal(0)) for _ in motors.stream(lambda t: coxa(speed * t), 4)]
    angles, goals = np.array(samples[500:]).T
    assert np.diff(goals) / 0.001 == pytest.approx(speed, rel=0.01)
    assert np.ptp(angles - goals) < ENCODER_STEP
    assert np.abs(angles - goals).max() < math.radians(2)
    assert (angles[100:] - angles[:-100]) / 0.1 == pytest.approx(speed, abs=0.01)


@pytest.mark.parametrize("strength", [1.0, 2.0])
def test_a_stalled_joint_stays_under_its_current_limit(strength):
    """Also when its motor draws twice what the calibration says."""
    leg = Leg(first_controller(motors=Motors(stall_current=1.2, max_current=0.6)))
    shaft = leg.pins.outputs[0]
    shaft.is_blocked, shaft.strength = True, strength
    currents = [shaft.current for _ in leg.stream(lambda t: coxa(0.5), 4.0)]
    assert 0.5 < min(currents[1000:]) <= max(currents) <= 0.6
    assert leg.state().joints[0].flags & JointFlag.OVERLOADED
    shaft.is_blocked = False
    list(leg.stream(lambda t: coxa(0.5), 1.0))
    assert leg.state().joints[0].position == pytest.approx(0.5, abs=0.01)
    assert not leg.state().joints[0].flags & JointFlag.OVERLOADED


def test_a_motor_starts_where_it_is_and_is_cut_off_if_it_runs_away():
    leg = Leg(first_controller())
    leg.send(frames.relax(0, 7))
    shaft = leg.pins.outputs[0]
    shaft.angle = 0.3
    leg.run(50)
    leg.send(frames.enable(0, 7, [-0.5, 0.0, 0.0]))
    leg.run(200)
    assert shaft.angle == pytest.approx(0.3, abs=0.005)
    shaft.angle = 2.0
    leg.run(1)
    leg.send(frames.enable(0, 7, [0.0, 0.0, 0.0]))
    leg.run(1)
    assert not shaft.is_powered
    assert leg.state().joints[0].flags == JointFlag.KNOWN | JointFlag.RUN_AWAY
