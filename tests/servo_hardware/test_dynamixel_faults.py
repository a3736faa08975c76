"""Each fault that the emulator injects, under a robot whose joints keep moving."""

import math

import pytest

from servo_hardware.driver import Phase
from servo_hardware.emulators.ax_servo import AxServo
from support.servo_bench import chain, wiring

REST = [-0.5] * 6
NO_JUMP = 0.05  # rad: a cycle at the joints' 4 rad/s, and a step of the encoder


def sway(time):
    return [0.5 * math.sin(3 * time + joint) for joint in range(6)]


@pytest.fixture(params=["AX-12A", "XL430"])
def moving(request, bench):
    """Afterwards, no goal may have jumped, left its limits or been refused."""
    bench.plug(chain(model=request.param))
    bench.start(rest=REST)
    bench.run(1.0, sway)
    yield bench
    for servo in bench.servos():
        assert servo["largest_step"] < NO_JUMP
        assert -1.003 < servo["lowest_goal"] <= servo["highest_goal"] < 1.003


def follows(bench):
    commanded = sway(bench.clock.now)
    servos = bench.servos()
    return all(s["torque"] and abs(s["position"] - commanded[s["id"] - 1]) < 0.06 for s in servos)


def has_torque(bench):
    return [servo["torque"] for servo in bench.servos()]


@pytest.mark.parametrize(
    "fault", ["corrupt 0.05", "short 0.05", "late 0.05", "echo on", "lie 0.01"]
)
def test_bad_replies_raise_no_alarm_and_move_nothing(moving, fault):
    moving.do(fault)
    for _ in range(400):
        moving.cycle(sway)
        truth = [servo["position"] for servo in moving.servos()]
        assert moving.driver.positions == pytest.approx(truth, abs=0.2)
    assert follows(moving)
    assert moving.told == set()


def test_a_dead_servo_is_named_tried_seldom_and_restored_gently(moving):
    moving.do("dead 3")
    assert moving.run_until(lambda: moving.driver.failed_joints == ["j2"], sway) < 0.6
    assert moving.was_told("servo 3 (j2) does not answer", "cable")

    reads, goals = moving.driver.bus.values()["unanswered reads"], moving.servos()[0]["goals"]
    moving.run(3.0, sway)
    assert 2 <= int(moving.driver.bus.values()["unanswered reads"]) - int(reads) <= 4
    assert moving.servos()[0]["goals"] - goals == 300

    moving.do("turn 3 -50")  # the limp leg has dropped
    moving.do("revive 3")
    moving.run_until(lambda: has_torque(moving)[2], [0.4] * 6)
    assert moving.driver.failed_joints == []
    assert [notice.text for notice in moving.driver.notices()] == ["servo 3 (j2) answers again"]
    seconds = moving.run_until(lambda: moving.servos()[2]["position"] > 0.39, [0.4] * 6)
    assert seconds > (0.4 + math.radians(50)) / 0.7


def test_a_servo_that_lost_only_its_data_wire_does_not_leap_when_it_is_back(moving):
    moving.do("deaf 2")
    moving.run(2.0, sway)
    assert moving.driver.failed_joints == ["j1"]
    moving.do("revive 2")
    moving.run_until(lambda: follows(moving) and not moving.driver.failed_joints, sway)


def test_a_chain_that_breaks_after_its_first_servo_names_all_the_others(moving):
    for servo in range(2, 7):
        moving.do(f"deaf {servo}")
    moving.run_until(lambda: len(moving.driver.failed_joints) == 5, sway, limit=0.6)
    moving.do("revive")
    moving.run_until(lambda: follows(moving) and not moving.driver.failed_joints, sway)


def test_a_brown_out_is_named_and_mended(moving, monkeypatch):
    monkeypatch.setattr(AxServo, "goal_turns_torque_on", False)
    moving.do("brownout 4")
    moving.do("turn 4 -45")
    moving.run_until(lambda: moving.was_told("servo 4 (j3)", "brown-out"), sway, limit=1.0)
    moving.run_until(lambda: follows(moving), sway)


def test_an_ax_that_a_goal_wakes_after_a_brown_out_moves_slowly_and_is_still_found_out(bench):
    bench.plug(chain())
    bench.start()
    bench.run(1.5, [0.5] * 6)
    bench.do("brownout 4")
    bench.do("turn 4 -45")
    last = math.radians(-45)
    for _ in range(300):
        bench.cycle([0.5] * 6)
        position = bench.servos()[3]["position"]
        assert abs(position - last) < 2.0 * 0.01  # it could do 6.2 rad/s
        last = position
    assert last == pytest.approx(0.5, abs=0.01)
    assert bench.was_told("servo 4 (j3)", "brown-out")


def test_a_second_servo_with_the_same_id_is_reported(moving):
    moving.do("duplicate 5")
    moving.run_until(lambda: moving.driver.failed_joints == ["j4"], sway)
    assert moving.was_told("servo 5 (j4)", "no other servo has its address")
    moving.do("revive 5")
    moving.run_until(lambda: follows(moving), sway)


def test_after_a_pulled_usb_cable_the_port_is_reopened_and_no_old_command_resumes(moving):
    moving.wire.is_plugged = False
    moving.cycle([0.9] * 6)
    assert moving.driver.positions is None
    moving.run(0.1, [0.9] * 6)
    assert moving.was_told("has vanished")
    stood = [servo["position"] for servo in moving.servos()]

    moving.wire.is_plugged = True
    assert moving.run_until(lambda: moving.driver.positions) > 0.5  # the walker's own timeout
    moving.run(1.0)
    assert moving.driver.positions == pytest.approx(stood, abs=0.02)
    assert list(moving.driver.notices()) == []
    moving.run_until(lambda: follows(moving), sway)


@pytest.mark.parametrize("fault", ["dead", "deaf"])
def test_when_the_whole_chain_is_gone_no_single_servo_is_blamed(moving, fault):
    moving.do(fault)
    assert moving.run_until(lambda: moving.driver.positions is None, sway) < 0.6
    moving.run(1.0, sway)
    assert moving.told == {
        "no servo answers on wire; check their power and cable. Tarsus keeps trying"
    }
    moving.do("revive")
    moving.run_until(lambda: follows(moving), sway)
    assert moving.driver.failed_joints == []


@pytest.mark.parametrize(
    ("fault", "words", "mend"),
    [
        ("overload 2", ["servo 2 (j1)", "overload"], "free 2"),
        ("heat 2 68", ["servo 2 (j1)", "too hot"], "heat 2 50"),
        ("voltage 6.4", ["battery is empty"], "voltage 12"),
    ],
)
def test_at_a_limit_it_sits_down_before_torque_goes_off(moving, fault, words, mend):
    moving.run(1.0, [0.5] * 6)
    moving.servos()
    moving.do(fault)
    moving.run_until(lambda: moving.driver.wants_to_sit, [0.5] * 6, limit=3.0)
    assert moving.was_told(*words)

    moving.run_until(lambda: not has_torque(moving)[0], [0.5] * 6)  # the controller does not obey
    others = [servo["position"] for servo in moving.servos() if servo["id"] != 2]
    assert others == pytest.approx([-0.5] * 5, abs=0.01)
    moving.run(2.0, [0.5] * 6)
    assert not any(has_torque(moving))

    moving.do(mend)
    moving.run_until(lambda: follows(moving), sway)
    assert list(moving.driver.notices()) == []


def test_warmth_and_a_low_battery_are_told_while_it_works_on(bench):
    bench.plug(chain())
    bench.start(rest=REST)
    bench.do("heat 6 60")
    bench.do("voltage 9.6")
    bench.run(4.0, sway)
    assert bench.was_told("servo 6 (j5) is getting hot")
    assert bench.was_told("battery is low")
    assert bench.driver.protection.voltage == 9.6
    assert follows(bench)


def test_a_short_sag_of_the_supply_is_borne(bench):
    bench.plug(chain())
    bench.start(rest=REST)
    bench.do("voltage 8.5")
    bench.run(1.0, sway)
    bench.do("voltage 11")
    bench.run(3.0, sway)
    assert bench.driver.phase is Phase.RUNNING
    assert not bench.was_told("empty")


def test_an_xl330_that_a_dip_has_shut_down_is_rebooted(bench):
    bench.plug(chain(model="XL330"))
    bench.start()
    bench.do("voltage 3.3")
    bench.run_until(lambda: not any(has_torque(bench)), sway)
    bench.do("voltage 5")
    bench.run_until(lambda: follows(bench), sway, limit=5.0)


@pytest.mark.parametrize("latency", [0.0005, 0.016])
def test_reads_never_hold_a_write_up(bench, latency):
    """Even with an FTDI's default latency, which is longer than a cycle."""
    bench.plug(chain(19, latency=latency))
    bench.start(calibration=wiring(19))
    bench.do("dead 7")
    bench.do("corrupt 0.05")
    before, bench.wire.sent = bench.servos(), []
    bench.run(3.0, [0.1] * 19)

    writes = [(time, data) for time, data in bench.wire.sent if data[4] == 0x83]
    assert [time - writes[0][0] for time, _ in writes] == pytest.approx(
        [0.01 * cycle for cycle in range(300)], abs=1e-4
    )
    for old, new in zip(before, bench.servos(), strict=True):
        if new["id"] != 7:
            assert new["goals"] - old["goals"] == 300
            assert new["reads"] - old["reads"] >= 30
    assert bench.driver.failed_joints == ["j6"]
    assert len(bench.told) == 1


def test_an_x_stops_by_its_own_watchdog_when_the_host_stalls_and_is_then_taken_up_again(bench):
    bench.plug(chain(model="XM430"))
    bench.start()
    bench.clock.sleep(1.0)
    bench.servos()
    assert [servo["watchdog"] for servo in bench.device.servos] == [0xFF] * 6
    bench.run_until(lambda: follows(bench), sway)
    assert max(servo["largest_step"] for servo in bench.servos()) < NO_JUMP
