"""The emulator against the e-Manual, and ROBOTIS's unchanged SDK against the emulator."""

import dynamixel_sdk as sdk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from servo_hardware.dynamixel.link import BROADCAST, Link
from servo_hardware.dynamixel.models import AX, Block, Register, X
from servo_hardware.emulators.maestro import Board, MaestroLine
from support.servo_bench import chain
from support.servo_emulator import Emulator

PING = bytes.fromhex("FF FF 01 02 01 FB")
PONG = bytes.fromhex("FF FF 01 02 00 FC")


@pytest.fixture
def ax(bench):
    return Link(bench.plug(chain(2)), 1)


@pytest.fixture
def x(bench):
    return Link(bench.plug(chain(2, "XL430")), 2)


def value(link, name, servo=1):
    register = link.table.registers[name]
    return register.decode(link.read(servo, Block(register.address, register.size)).data)


def put(link, name, number):
    status = link.write(1, link.table.registers[name], number)
    return status and status.error


def test_a_reply_takes_its_wire_time_and_the_return_delay():
    assert chain(baud=57_600, latency=0).receive(PING, 57_600, 1.0) == [
        (pytest.approx(1.0 + 12 * 10 / 57_600 + 0.0005), PONG)
    ]


def test_an_absent_id_a_wrong_baud_rate_and_a_broadcast_get_silence():
    assert chain().receive(bytes.fromhex("FF FF 09 02 01 F3"), 1_000_000, 1.0) == []
    assert chain().receive(PING, 57_600, 1.0) == []
    assert chain().receive(bytes.fromhex("FF FF FE 02 01 FE"), 1_000_000, 1.0) == []


def test_a_packet_may_come_in_pieces_but_not_with_a_long_gap():
    line = chain()
    answers = [line.receive(bytes([byte]), 1_000_000, 1.0) for byte in b"\x00\xff" + PING]
    assert [reply for answer in answers for _, reply in answer] == [PONG]
    line.receive(PING[:4], 1_000_000, 2.0)
    assert line.receive(PING[4:], 1_000_000, 2.2) == []


@given(st.lists(st.binary(max_size=12), max_size=8), st.sampled_from(["AX-12A", "XL430"]))
def test_no_bytes_break_an_emulator(pieces, model):
    line = chain(2, model)
    maestro = MaestroLine([Board(size=6)])
    for piece in pieces:
        line.receive(b"\xff\xff" + piece, 1_000_000, 1.0)
        maestro.receive(piece, 115_200, 1.0)
    ping = PING if model == "AX-12A" else bytes.fromhex("FF FF FD 00 01 03 00 01 19 4E")
    assert len(line.receive(ping, 1_000_000, 2.0)) == 1


def test_error_bits_of_protocol_1(ax, bench):
    assert bench.device.receive(PING[:-1] + b"\x00", 1_000_000, 1.0)[0][1][4] == 0x10
    for instruction in 0x05, 0x08, 0x92:  # action with nothing registered, reboot, bulk read
        ax.send(1, instruction)
        assert ax.receive(1)[0].error == 0x40
    assert put(ax, "goal", 1024) == 0x08
    assert put(ax, "max_position", 600) == 0
    assert put(ax, "goal", 601) == 0x02
    assert value(ax, "goal") == 512


def test_status_return_levels(ax):
    put(ax, "status_return_level", 1)
    assert (put(ax, "led", 1), value(ax, "led")) == (None, 1)
    put(ax, "status_return_level", 0)
    assert ax.read(1, Block(0, 3)) is None
    assert ax.ping(1)


def test_a_registered_write_waits_for_action(ax):
    ax.send(1, 0x04, bytes([30, 100, 0]))
    ax.receive(1)
    assert value(ax, "goal") == 512
    ax.send(BROADCAST, 0x05)
    assert value(ax, "goal") == 100


def test_motion_is_no_faster_than_the_data_sheet_or_the_moving_speed(ax, bench):
    put(ax, "goal", 1023)
    bench.clock.sleep(0.2)
    assert value(ax, "position") == pytest.approx(512 + 59 * 6 * 0.2 / 0.293, abs=4)
    put(ax, "goal_speed", 100)
    start = value(ax, "position")
    bench.clock.sleep(0.5)
    assert value(ax, "position") - start == pytest.approx(11.1 * 6 * 0.5 / 0.293, abs=2)


def test_overload_zeroes_the_torque_limit_until_it_is_cleared_and_rewritten(ax, bench):
    put(ax, "goal", 600)
    bench.do("overload 1")
    bench.clock.sleep(1.0)
    assert put(ax, "torque_limit", 1023) == 0x20
    assert value(ax, "torque_limit") == 0
    bench.do("free 1")
    bench.clock.sleep(1.0)
    assert value(ax, "position") < 520
    put(ax, "torque_limit", 1023)
    bench.clock.sleep(1.0)
    assert value(ax, "position") == 600


def test_power_up_keeps_eeprom_and_a_factory_reset_does_not(ax, bench):
    put(ax, "max_torque", 700)
    put(ax, "goal", 600)
    bench.do("brownout 1")
    bench.clock.sleep(0.2)
    assert (value(ax, "torque_enable"), value(ax, "torque_limit")) == (0, 700)
    ax.send(2, 0x06)
    assert [servo["id"] for servo in bench.device.servos] == [1, 1]
    assert ax.ping(1) is None


def test_a_sync_write_past_the_receive_buffer_is_lost(bench):
    link = Link(bench.plug(chain(28)), 1)
    items = b"".join(bytes([servo, 0, 1, 0, 1]) for servo in range(1, 29))
    link.send(BROADCAST, 0x83, bytes([30, 4]) + items)
    assert value(link, "goal") == 512
    link.sync_write(30, dict.fromkeys(range(1, 29), bytes([0, 1, 0, 1])))
    assert [servo["goal"] for servo in bench.device.servos] == [256] * 28


def test_an_x_locks_its_eeprom_under_torque_and_obeys_its_watchdog(x, bench):
    put(x, "torque_enable", 1)
    assert put(x, "id", 9) == 7
    assert x.write(1, Register(116, 2), 5).error == 5
    put(x, "watchdog", 5)
    put(x, "goal", 4000)
    bench.clock.sleep(1.0)
    assert value(x, "position") == pytest.approx(2048 + 57 / 60 * 4096 * 0.1, abs=10)
    assert (value(x, "watchdog"), put(x, "goal", 100)) == (-1, 4)
    put(x, "watchdog", 0)
    assert put(x, "goal", 100) == 0


def patiently(call, *arguments):
    """The SDK gives up after 34 ms, which a busy machine may take to run the emulator."""
    results = (call(*arguments) for _ in range(200))
    return next(result for result in results if result[-2] == sdk.COMM_SUCCESS)


@pytest.mark.live
@pytest.mark.parametrize(("model", "number", "table"), [("AX-18A", 18, AX), ("XM430", 1020, X)])
def test_the_unchanged_sdk_works_on_the_pty(model, number, table):
    with Emulator("dynamixel", "--model", model, "--ids", "1-2") as emulator:
        port, packets = sdk.PortHandler(emulator.port), sdk.PacketHandler(float(table.protocol))
        assert port.openPort()
        assert patiently(packets.ping, port, 2) == (number, sdk.COMM_SUCCESS, 0)

        goal, position = table.registers["goal"], table.registers["position"]
        packets.write1ByteTxOnly(port, 2, table.registers["torque_enable"].address, 1)
        group = sdk.GroupSyncWrite(port, packets, goal.address, goal.size)
        group.addParam(2, list((table.centre + 20).to_bytes(goal.size, "little")))
        assert group.txPacket() == sdk.COMM_SUCCESS
        expected = list((table.centre + 20).to_bytes(position.size, "little"))
        readings = (
            packets.readTxRx(port, 2, position.address, position.size)[0] for _ in range(2000)
        )
        assert expected in readings

        emulator.do("dead 1")
        assert packets.ping(port, 1)[1] != sdk.COMM_SUCCESS
        port.closePort()
