"""The example packets of ROBOTIS's, Pololu's and NXP's manuals, for driver and emulator alike."""

import pytest

from servo_hardware.buses import maestro
from servo_hardware.calibration import Calibration, JointCalibration
from servo_hardware.dynamixel.link import Link, Status
from servo_hardware.dynamixel.models import AX, MODELS, Block, Register, X, alarm_named
from servo_hardware.dynamixel.servo import Servo, write_motions
from servo_hardware.emulators.catalogue import make_servo
from servo_hardware.emulators.device import Device
from servo_hardware.emulators.dynamixel import DynamixelChain
from servo_hardware.emulators.maestro import Board, MaestroLine
from servo_hardware.emulators.packets import crc16
from servo_hardware.emulators.pca9685 import Chip, I2cLine

H = bytes.fromhex
X_ = "FF FF FD 00 "
AX_GOAL, X_GOAL = AX.registers["goal"], X.registers["goal"]

# What the driver does, the request, the reply, and what the driver makes of it.
EXCHANGES = {
    "1.0 ping": (lambda link: link.ping(1), "FF FF 01 02 01 FB", "FF FF 01 02 00 FC", ""),
    "1.0 read model": (
        lambda link: link.read(1, Block(0, 2)),
        "FF FF 01 04 02 00 02 F6", "FF FF 01 04 00 0C 00 EE", "0C 00",
    ),
    "1.0 read position": (
        lambda link: link.read(1, Block(36, 2)),
        "FF FF 01 04 02 24 02 D2", "FF FF 01 04 00 00 02 F8", "00 02",
    ),
    "1.0 write goal": (
        lambda link: link.write(1, AX_GOAL, 512),
        "FF FF 01 05 03 1E 00 02 D6", "FF FF 01 02 00 FC", "",
    ),
    "2.0 ping": (
        lambda link: link.ping(1),
        X_ + "01 03 00 01 19 4E", X_ + "01 07 00 55 00 24 04 26 CD 5F", "24 04 26",
    ),
    "2.0 read position": (
        lambda link: link.read(1, Block(132, 4)),
        X_ + "01 07 00 02 84 00 04 00 1D 15", X_ + "01 08 00 55 00 A6 00 00 00 8C C0", "A6000000",
    ),
    "2.0 write goal": (
        lambda link: link.write(1, X_GOAL, 512),
        X_ + "01 09 00 03 74 00 00 02 00 00 CA 89", X_ + "01 04 00 55 00 A1 0C", "",
    ),
}  # fmt: skip
AX_SYNC_WRITE = H("FF FF FE 0E 83 1E 04 00 10 00 50 01 01 20 02 60 03 67")
X_SYNC_WRITE = H(X_ + "FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87")
X_SYNC_READ = H(X_ + "FE 09 00 82 84 00 04 00 01 02 CE FA")
X_STUFFED_WRITE = H(X_ + "01 0A 00 03 74 00 FF FF FD FD 00 21 E7")


class Script(Device):
    """Gives the manual's reply to the manual's request, and to nothing else."""

    def __init__(self, request=b"", reply=b""):
        super().__init__(1_000_000, 0.001, 0)
        self.request, self.reply = request, reply

    def receive(self, data, baud, now):
        return [(now + self.latency, self.reply)] if data == self.request else []

    def report(self):
        return {}


def replies(device, request, now=1.0):
    return [reply for _, reply in device.receive(request, device.baud, now)]


def pair(model):
    return DynamixelChain([make_servo(model, 1), make_servo(model, 2)])


@pytest.mark.parametrize("case", EXCHANGES)
def test_the_driver_sends_and_understands(bench, case):
    act, request, reply, data = EXCHANGES[case]
    link = Link(bench.plug(Script(H(request), H(reply))), int(case[0]))
    assert act(link) == Status(1, 0, H(data))


@pytest.mark.parametrize("case", EXCHANGES)
def test_the_emulator_answers(case):
    _, request, reply, _ = EXCHANGES[case]
    chain = pair("AX-12A" if case[0] == "1" else "XL430")
    chain.servo(1).shaft = 512 if case[0] == "1" else 166
    assert replies(chain, H(request)) == [H(reply)]


def test_overloaded_and_hot(bench):
    request, reply = H("FF FF 01 02 01 FB"), H("FF FF 01 02 24 D8")
    status = Link(bench.plug(Script(request, reply)), 1).ping(1)
    assert (status.error, alarm_named(1, status.error)) == (0x24, "overload")

    chain = pair("AX-12A")
    replies(chain, H("FF FF 01 05 03 1E 00 02 D6"))
    chain.obey("overload 1", 1.0)
    chain.obey("heat 1 80", 2.0)
    assert replies(chain, request, now=2.0) == [reply]


def test_sync_write_of_goals_and_speeds(bench):
    link = Link(bench.plug(Script()), 1)
    servo = Servo(0, MODELS[12], 0, 1023, 70, 1022)
    motions = {0: (16, 336), 1: (544, 864)}
    write_motions(
        link, {n: servo.motion(AX.angle(g), s * AX.speed_unit) for n, (g, s) in motions.items()}
    )
    assert [data for _, data in bench.wire.sent] == [AX_SYNC_WRITE]

    chain = DynamixelChain([make_servo("AX-12A", 0), make_servo("AX-12A", 1)])
    assert replies(chain, AX_SYNC_WRITE) == []
    assert {s["id"]: (s["goal"], s["goal_speed"]) for s in chain.servos} == motions


def test_sync_write_and_sync_read_in_protocol_2(bench):
    link = Link(bench.plug(pair("XL430")), 2)
    link.set_all("goal", {1: 150, 2: 170})
    link.ask([1, 2], Block(132, 4))
    assert [data for _, data in bench.wire.sent] == [X_SYNC_WRITE, X_SYNC_READ]
    assert [servo["goal"] for servo in bench.device.servos] == [150, 170]
    centre = H("00 08 00 00")
    assert link.receive(1) + link.receive(1) == [Status(1, 0, centre), Status(2, 0, centre)]


def test_a_stuffed_write_goes_out_stuffed_and_gets_an_error(bench):
    status = Link(bench.plug(pair("XL430")), 2).write(1, Register(116, 4), 0x00FDFFFF)
    assert bench.wire.sent[-1][1] == X_STUFFED_WRITE
    assert status.error == 6  # past the position limit, which shows that it was unstuffed whole


def test_the_crc_of_the_check_string():
    assert crc16(b"123456789") == 0xFEE8


MAESTRO = {
    "84 02 70 2E": (None, maestro.SET_TARGET, 2, *maestro.seven_bits(6000)),
    "AA 0C 04 02 70 2E": (12, maestro.SET_TARGET, 2, *maestro.seven_bits(6000)),
    "9F 02 03 00 00 70 2E": (
        None, maestro.SET_MULTIPLE_TARGETS, 2, 3, 0, 0, *maestro.seven_bits(6000),
    ),
    "87 05 0C 01": (None, maestro.SET_SPEED, 5, *maestro.seven_bits(140)),
    "89 05 04 00": (None, maestro.SET_ACCELERATION, 5, *maestro.seven_bits(4)),
    "90 02": (None, maestro.GET_POSITION, 2),
    "93": (None, maestro.GET_MOVING_STATE),
    "A1": (None, maestro.GET_ERRORS),
    "A2": (None, maestro.GO_HOME),
}  # fmt: skip


@pytest.mark.parametrize("expected", MAESTRO)
def test_maestro_commands(expected):
    assert maestro.command(*MAESTRO[expected]) == H(expected)


@pytest.mark.parametrize(("addresses", "expected"), [((), "84"), ((12,), "AA 0C 04")])
def test_the_maestro_bus_centres_channel_2_and_reads_it_back(bench, addresses, expected):
    bench.plug(MaestroLine([Board()]))
    bench.start("maestro", Calibration((JointCalibration("j", channel=2),), addresses=addresses))
    assert H(expected + "02 70 2E") in [data for _, data in bench.wire.sent]
    assert bench.driver.beliefs[0].position == 0.0


def test_the_maestro_emulator_obeys():
    line = MaestroLine([board := Board()])
    assert replies(line, H("84 02 70 2E  90 02")) == [H("70 17")]
    assert replies(line, H("A2  90 02")) == [H("00 00")]
    assert replies(line, H("AA 0C 04 02 70 2E  AA 0D 04 02 00 00  90 02")) == [H("70 17")]
    assert replies(line, H("84 03 70 2E  9F 02 03 00 00 70 2E")) == []
    assert [channel.target for channel in board.channels[3:5]] == [0, 6000]

    # 140 quarter-microseconds in 10 ms: from 1500 to 1850 µs takes 0.1 s.
    assert replies(line, H("84 05 70 2E  87 05 0C 01  84 05 68 39  93"), now=2.0) == [H("01")]
    (halfway,) = replies(line, H("90 05"), now=2.05)
    assert int.from_bytes(halfway, "little") == pytest.approx(6700, abs=2)
    assert replies(line, H("93  89 05 04 00  A1"), now=2.11) == [H("00"), H("00 00")]
    assert board.channels[5].acceleration == 4


PCA_START = [H(pair) for pair in ("FD 10", "00 10", "FE 79", "01 04", "00 20", "00 A0")]
PCA_CENTRE = H("06 00 00 33 01")


def test_the_pca9685_bus_starts_as_the_data_sheet_says(bench):
    bench.plug_i2c(line := I2cLine({0x40: Chip()}))
    bench.start("pca9685", Calibration((JointCalibration("j", channel=0),)))
    assert line.written[:7] == [(0x40, data) for data in [*PCA_START, PCA_CENTRE]]


def test_the_pca9685_emulator_obeys():
    chip = Chip()
    for register, *data in [*PCA_START, PCA_CENTRE]:
        chip.write(register, data)
    assert chip.rate == pytest.approx(50, abs=0.1)
    assert [chip.pulse(0), chip.pulse(1)] == pytest.approx([307 * 4.88, 0])
    chip.write(0xFE, [3])  # not asleep, so it is ignored
    assert chip.read(0xFE, 1) == [0x79]
    chip.write(0x07, [0x10, 0x33, 0x11])  # fully off wins over fully on
    assert chip.pulse(0) == 0
