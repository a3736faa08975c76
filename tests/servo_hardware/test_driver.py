"""Starting, following, holding and stopping, and what is refused before any torque."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descriptions.loader import load_robot
from motion_core.errors import InputError, TarsusError
from servo_hardware.belief import Belief
from servo_hardware.bus import Reading
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.driver import Phase
from servo_hardware.emulators.catalogue import make_servo, shellbot_model
from servo_hardware.emulators.dynamixel import DynamixelChain
from servo_hardware.goal import Goal
from servo_hardware.robot_driver import driver_for
from support.servo_bench import chain, wiring


def each(bench, key):
    return [servo[key] for servo in bench.servos()]


@pytest.mark.parametrize("model", ["AX-12A", "AX-18A", "XL330", "XL430", "XM430"])
def test_torque_goes_on_where_the_joints_are_by_then(bench, model):
    bench.plug(chain(model=model))
    bench.open()
    assert not any(each(bench, "torque"))
    bench.do("turn 2 40")
    bench.do("turn 3 -80")  # past its limit of 1 rad
    bench.driver.start()
    bench.run(0.5)
    assert all(each(bench, "torque"))
    assert max(each(bench, "largest_step")) < 0.004
    assert bench.driver.positions == pytest.approx([0, 0.698, -1.396, 0, 0, 0], abs=0.004)
    assert bench.was_told("servo 3 (j2) was found beyond")


def test_direction_offset_and_gear_reach_the_shaft_and_come_back(bench):
    bench.plug(chain(1))
    joint = JointCalibration("j", id=1, direction=-1, offset=0.2, gear_ratio=2.0)
    bench.start(calibration=Calibration((joint,)))
    bench.run(1.0, [0.5])
    assert each(bench, "position") == pytest.approx([-0.6], abs=0.004)
    assert bench.driver.positions == pytest.approx([0.5], abs=0.002)


def test_it_holds_when_commands_stop_and_then_ramps_to_a_far_one(bench):
    bench.plug(chain())
    bench.start()
    bench.run(0.2, [0.9] * 6)
    bench.run(0.3)
    held = each(bench, "goal")
    bench.run(1.0)
    assert each(bench, "goal") == held
    assert all(each(bench, "torque"))
    bench.run(1.0, [-0.9] * 6)
    assert each(bench, "goal") == pytest.approx([held[0] - 0.6] * 6, abs=0.01)


@pytest.mark.parametrize("bad", [[0.1] * 5, [], [0.1] * 5 + [math.nan], [math.inf] * 6])
def test_a_bad_command_is_refused_whole(bench, bad):
    bench.plug(chain())
    bench.start()
    with pytest.raises(InputError):
        bench.driver.command(bad)
    bench.run(0.1)
    assert each(bench, "goal") == [0] * 6


def test_commands_are_kept_to_the_joints_limits_and_the_servos_own(bench):
    bench.plug(chain(2))
    bench.device.servo(2)["ccw_limit"] = 600
    bench.start(calibration=wiring(2))
    bench.run(2.0, [1e308, 0.9])
    assert each(bench, "goal") == pytest.approx([1.0, math.radians(88 * 300 / 1023)], abs=0.003)
    assert each(bench, "refused_goals") == [0, 0]
    assert bench.was_told("past the limits of servo 1 (j0), servo 2 (j1)")


@given(st.floats(-2, 2), st.lists(st.none() | st.floats(allow_nan=False, allow_infinity=False)))
def test_no_command_makes_a_goal_jump_or_move_further_out(start, commands):
    goal = Goal(JointCalibration("j", lower=-1, upper=1, max_speed=4), start)
    for command in commands:
        before = goal.value
        goal.hold() if command is None else goal.follow(command, 0.01)
        assert abs(goal.value - before) <= 0.04 + 1e-12
        assert abs(goal.value) <= max(1, abs(before))


@given(st.integers(0, 9), st.floats(-3, 3), st.floats(0, 255))
def test_one_bad_reading_is_never_believed(when, position, number):
    good = Reading(0, 0.5, holding=True, alarm="", voltage=11.0, temperature=35.0)
    bad = Reading(0, position, holding=False, alarm="overload", voltage=number, temperature=number)
    belief = Belief(0.0)
    for turn in range(10):
        belief.hear(bad if turn == when else good, 0.5, 0.05 * turn)
        assert belief.position is None or abs(belief.position - 0.5) <= 0.0301
        seen = belief.holding, belief.alarm, belief.voltage, belief.temperature
        assert [m.value for m in seen] in ([None] * 4, [True, "", 11.0, 35.0])
    assert belief.position is not None


def test_parking_lets_the_controller_sit_first_and_ramps_only_without_it(bench):
    bench.plug(chain())
    bench.start(rest=[-0.6] * 6)
    began = bench.clock.now
    bench.driver.park()

    def own_way(time):  # the first joint goes the other way first
        share = min((time - began) / 3, 1)
        return [-0.6 * share + 0.5 * math.sin(math.pi * share)] + [-0.6 * share] * 5

    bench.run_until(lambda: bench.driver.is_parked, own_way)
    assert each(bench, "highest_goal")[0] > 0.2
    assert each(bench, "position") == pytest.approx([-0.6] * 6, abs=0.01)
    assert not any(each(bench, "torque"))

    bench.driver.start()
    bench.run(2.0, [0.0] * 6)
    began = bench.clock.now
    bench.driver.stop()
    assert 1.2 < bench.clock.now - began < 2.0
    assert each(bench, "position") == pytest.approx([-0.6] * 6, abs=0.01)
    assert not any(each(bench, "torque"))


def test_a_controller_that_falls_silent_while_parking_causes_no_lunge(bench):
    bench.plug(chain())
    bench.start()
    bench.cycle([0.38] * 6)  # the goals are still on their way when this command times out
    bench.driver.park()
    bench.run_until(lambda: bench.driver.is_parked)
    assert min(each(bench, "lowest_goal")) > -0.01
    assert each(bench, "goal") == pytest.approx(each(bench, "highest_goal"), abs=0.01)


def test_a_folded_robot_is_not_forced_into_its_rest_pose(bench):
    bench.plug(chain())
    bench.start(rest=[-0.6] * 6).is_folded = True
    bench.driver.stop()
    assert (each(bench, "position"), each(bench, "torque")) == ([0] * 6, [False] * 6)


@pytest.mark.parametrize("model", ["AX-12A", "XL430"])
def test_a_new_driver_takes_over_a_standing_robot_even_with_a_servo_missing(bench, model):
    bench.plug(chain(model=model))
    bench.start(rest=[-0.6] * 6)
    bench.run(1.0, [0.4] * 6)
    bench.do("dead 6")
    bench.clock.sleep(3.0)  # the old one was killed

    bench.open(rest=[-0.6] * 6).start()
    for _ in range(150):
        bench.cycle()
        assert each(bench, "torque")[:5] == [True] * 5
    assert each(bench, "goal") == pytest.approx([0.4] * 6, abs=0.005)
    assert bench.driver.failed_joints == ["j5"]
    bench.run(1.0, [0.2] * 6)
    assert each(bench, "position")[:5] == pytest.approx([0.2] * 5, abs=0.005)


def change(servo, **values):
    def act(line):
        for name, value in values.items():
            line.servo(servo)[name] = value

    return act


@pytest.mark.parametrize(
    ("line", "fault", "expected"),
    [
        (chain(), "dead 4", r"servo 4 \(j3\) does not answer on wire at 1000000 baud; 5 others do"),
        (chain(), "dead", "none of the 6 servos answers.*check their power"),
        (chain(1), "echo off", r"servo 2 \(j1\), servo 3 .* do not answer.*only 1 other does"),
        (chain(), "lie 1", "servo 1"),
        (chain(), "duplicate 2", r"servo 2 \(j1\) are garbled.*share an ID.*set-id"),
        (chain(), "voltage 8.9", "battery is empty"),
        (chain(), "heat 1 66", r"servo 1 \(j0\) is too hot"),
        (chain(model="XL330"), "voltage 12", r"over the 7 V that servo \d"),
        (chain(baud=115_200), "echo on", "answer at 115200 baud.*set-baud.*`baud: 115200`"),
        (chain(model="XL430", baud=57_600), "echo off", "answer at 57600 baud"),
        (chain(), change(5, baud=34), r"servo 5 \(j4\) answers at 57600 baud"),
        (chain(), change(3, model=29), r"servo 3 \(j2\) has the unknown model number 29"),
        (chain(), change(3, ccw_limit=0), "wheel"),
        (chain(model="XL430"), change(3, operating_mode=1), "position mode"),
        (chain(model="XL430"), change(3, homing_offset=100), "Homing Offset"),
        (chain(), change(3, status_return_level=0), "only pings.*tarsus servo info"),
        (chain(), change(1, ccw_limit=100), r"limits j0 to -1.00…1.00 rad, but it can only reach"),
    ],
)
def test_what_is_wrong_at_the_start_is_named_before_any_torque(bench, line, fault, expected):
    bench.plug(line)
    fault(line) if callable(fault) else bench.do(fault)
    with pytest.raises(TarsusError, match=expected):
        bench.open()
    assert not any(each(bench, "torque"))


def test_a_slow_line_gets_a_slower_cycle_and_says_so(bench):
    bench.plug(chain(19, "XL430", baud=57_600))
    bench.start(calibration=wiring(19, baud=57_600))
    bench.run(3.0, [0.3] * 19)
    assert each(bench, "position") == pytest.approx([0.3] * 19, abs=0.005)
    assert len(bench.told) == 1
    assert bench.was_told("set-baud")


def test_all_31_servos_of_shellbot_get_every_goal_and_their_stiffness(bench):
    bench.plug(DynamixelChain(make_servo(shellbot_model(n), n) for n in range(31)))
    bench.driver = driver_for(load_robot("shellbot"), "dynamixel", ["wire"])
    bench.driver.open()
    bench.driver.start()
    bench.run_until(lambda: bench.driver.phase is Phase.RUNNING)
    before = bench.servos()
    bench.run(1.0)
    for old, new in zip(before, bench.servos(), strict=True):
        assert new["goals"] - old["goals"] == 100
        assert new["reads"] - old["reads"] >= 9
    assert bench.device.servo(7)["cw_slope"] == 16  # full torque at 0.08 rad


def test_wiring_for_another_bus_is_refused(bench):
    bench.plug(chain())
    joints = tuple(replace(joint, id=None) for joint in wiring().joints)
    with pytest.raises(InputError, match="j0 a channel but no Dynamixel"):
        bench.open(calibration=Calibration(joints))
