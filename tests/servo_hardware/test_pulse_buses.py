"""Hobby servos on a Maestro or a PCA9685."""

from dataclasses import replace

import pytest

from motion_core.errors import InputError, TarsusError
from servo_hardware.buses import make_bus
from servo_hardware.calibration import Calibration
from servo_hardware.driver import Phase
from servo_hardware.emulators.maestro import Board, MaestroLine
from servo_hardware.emulators.pca9685 import Chip, I2cLine
from support.servo_bench import wiring

REST, LEGS = [-0.4] * 6, [[0, 1, 2], [3, 4, 5]]


def on_two_boards():
    joints = wiring().joints
    return Calibration(tuple(replace(j, board=n // 3, channel=n % 3) for n, j in enumerate(joints)))


class Rig:
    """Two legs, in one of the ways that boards can be connected."""

    def __init__(self, bench, layout):
        self.bench, self.kind, self.calibration = bench, layout.split()[0], on_two_boards()
        self.chips, self.boards = [Chip(), Chip()], [Board(12, 6), Board(13, 6)]
        if self.kind == "pca9685":
            bench.plug_i2c(I2cLine({0x40: self.chips[0], 0x41: self.chips[1]}))
        elif layout == "maestro chained":
            bench.plug(MaestroLine(self.boards))
        else:
            for board in self.boards:
                bench.plug(MaestroLine([board]), f"wire{board.device}")

    def open(self):
        return self.bench.open(self.kind, self.calibration, rest=REST, power_groups=LEGS)

    def start(self):
        return self.bench.start(self.kind, self.calibration, rest=REST, power_groups=LEGS)

    def pulses(self):
        if self.kind == "pca9685":
            return [chip.pulse(channel) for chip in self.chips for channel in range(3)]
        return [channel.pulse / 4 for board in self.boards for channel in board.channels[:3]]

    def set_plugged(self, plugged):
        for wire in self.bench.wires.values():
            wire.is_plugged, wire.is_unplugged = plugged, not plugged


@pytest.fixture(params=["maestro chained", "maestro on two ports", "pca9685"])
def rig(request, bench):
    return Rig(bench, request.param)


def about(*pulses):
    return pytest.approx(list(pulses), abs=2.5)  # half a tick of the PCA9685


def test_legs_are_powered_one_after_another_in_the_rest_pose(rig, bench):
    rig.open().start()
    assert rig.pulses() == [0] * 6
    bench.run_until(lambda: any(rig.pulses()))
    assert rig.pulses() == about(1300, 1300, 1300, 0, 0, 0)
    assert bench.driver.positions is None
    assert bench.run_until(lambda: all(rig.pulses())) >= 0.29
    bench.run_until(lambda: bench.driver.positions == REST)


def test_it_reports_what_it_commands_and_says_so(rig, bench):
    rig.start()
    bench.run(3.0, [0.2] * 5 + [5.0])
    assert rig.pulses() == about(*[1600] * 5, 1998)
    assert max(rig.pulses()) <= 2000
    assert bench.driver.positions == pytest.approx([0.2] * 5 + [1.0])
    assert any("no feedback" in notice.text for notice in bench.driver.notices())

    bench.driver.park()
    last = []
    bench.run_until(lambda: not any(rig.pulses()) or last.append(rig.pulses()))
    assert last[-1] == about(*[1300] * 6)


def test_a_new_driver_goes_on_from_the_pulses_that_hold_the_robot_up(rig, bench):
    rig.start()
    bench.run(2.0, [0.2] * 6)
    rig.open().start()
    for _ in range(80):
        bench.cycle()
        assert rig.pulses() == about(*[1600] * 6)
    assert bench.driver.positions == pytest.approx([0.2] * 6, abs=0.005)


def test_after_a_pulled_cable_it_holds_and_no_old_command_resumes(rig, bench):
    rig.start()
    bench.run(0.5, [0.9] * 6)
    held = rig.pulses()
    rig.set_plugged(False)
    bench.run(0.1, [0.9] * 6)
    assert bench.driver.positions is None
    rig.set_plugged(True)
    bench.run_until(lambda: bench.driver.positions)
    assert rig.pulses() == about(*held)


@pytest.mark.parametrize("fault", ["corrupt 0.05", "short 0.02", "late 0.05"])
def test_bad_replies_of_a_maestro_disturb_no_pulse(bench, fault):
    bench.plug(MaestroLine([board := Board()]))
    bench.do(fault)
    bench.start("maestro", rest=REST)
    bench.run(6.0, [0.5] * 6)
    assert [(c.pulse, c.largest_step < 7) for c in board.channels[:6]] == [(7000, True)] * 6
    assert bench.driver.failed_joints == []


def test_a_maestro_that_cuts_pulses_off_is_found_out(bench):
    bench.plug(MaestroLine([Board()]))
    joint = replace(wiring(1).joints[0], pulse_range=(500, 2500))
    bench.start("maestro", Calibration((joint,)))
    bench.run(2.0, [0.9])
    assert bench.was_told("cuts off the pulses of channel 0 (j0)", "500 and 2500")


def test_a_maestros_serial_timeout_is_fed_while_it_holds_and_reported_when_it_trips(bench):
    bench.plug(MaestroLine([Board(timeout=0.2)]))
    bench.start("maestro")
    bench.run(1.0)
    assert bench.told == set()
    bench.clock.sleep(0.3)
    bench.run(0.5)
    assert bench.was_told("serial timeout")


def test_a_deaf_or_too_small_maestro_is_named(bench):
    bench.plug(MaestroLine([Board(size=6)]))
    with pytest.raises(TarsusError, match="not for all channels up to 11"):
        bench.open("maestro", wiring(12))
    bench.do("deaf")
    with pytest.raises(TarsusError, match=r"no Maestro answers.*USB Dual Port"):
        bench.open("maestro")


def test_a_pca9685_that_restarts_is_set_up_again_and_powered_leg_by_leg(bench):
    rig = Rig(bench, "pca9685")
    rig.start()
    rig.chips[0].restart()
    bench.run_until(lambda: bench.driver.phase is Phase.LOST)
    assert bench.was_told("0x40 has restarted")
    bench.run_until(lambda: bench.driver.positions)
    assert rig.pulses() == about(*[1300] * 6)


def test_channels_run_on_to_a_second_pca9685_and_its_clock_is_a_setting(bench):
    line = I2cLine({0x40: Chip(27e6)})
    bench.plug_i2c(line)
    with pytest.raises(TarsusError, match="no PCA9685 answers at 0x41"):
        bench.open("pca9685", wiring(18))
    line.chips[0x41] = Chip(27e6)
    bench.start("pca9685", wiring(18, clock=27e6), power_groups=[range(18)])
    line.busy_for = 0.0
    bench.run(1.0, [0.2] * 18)
    assert [line.chips[0x41].pulse(channel) for channel in range(3)] == about(1600, 1600, 0)
    assert line.busy_for < 1.0


def test_a_path_that_is_no_i2c_bus_is_refused(tmp_path):
    with pytest.raises(TarsusError, match="does not exist"):
        make_bus("pca9685", wiring(), [str(tmp_path / "i2c-9")]).open()
    (tmp_path / "file").touch()
    with pytest.raises(TarsusError, match="not an I2C bus"):
        make_bus("pca9685", wiring(), [str(tmp_path / "file")]).open()


@pytest.mark.parametrize("ports", [[], ["a", "a"]])
def test_ports_must_suit_the_boards(ports):
    with pytest.raises(InputError, match="--port"):
        make_bus("maestro", on_two_boards(), ports)
