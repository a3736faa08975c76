"""The traps of the SDK, and of serial ports."""

import errno
import os

import pytest
import serial

from servo_hardware import serial_port
from servo_hardware.bus import BusError
from servo_hardware.dynamixel.link import Link, Status
from servo_hardware.dynamixel.models import AX, Block, X
from servo_hardware.emulators.packets import status_packet
from servo_hardware.serial_port import SerialPort
from support.servo_bench import chain

POSITION = Block(36, 2)


@pytest.fixture
def pty():
    master, slave = os.openpty()
    with os.fdopen(master, "wb", buffering=0) as far_end:
        yield far_end, os.ttyname(slave)
    os.close(slave)


def answering(bench, reply, protocol=1):
    device = chain()
    device.receive = lambda data, baud, now: [(now + 0.001, reply)]
    return Link(bench.plug(device), protocol)


@pytest.mark.parametrize(
    "reply",
    [
        b"",
        status_packet(1, 1, 0),  # the SDK raises IndexError
        status_packet(1, 1, 0, b"\x07"),  # the SDK takes the checksum for the high byte
        status_packet(1, 2, 0, b"\x00\x02"),
        bytes.fromhex("FF FF 01 04 00 00 02 F9"),
        bytes.fromhex("FF FF 01 00 FE FE"),
        bytes.fromhex("FF FF 01 04 02 24 02 D2"),  # the echo, which the SDK reads as 548
    ],
)
def test_a_reply_that_is_not_the_answer_gives_nothing(bench, reply):
    assert answering(bench, reply).read(1, POSITION) is None


@pytest.mark.parametrize("protocol", [1, 2])
@pytest.mark.parametrize("kept", [1, 3, 5, 7])
def test_a_good_reply_is_found_behind_a_broken_one(bench, protocol, kept):
    good = status_packet(protocol, 1, 0, b"\xff\xff\xfd\x01")
    link = answering(bench, good[:kept] + good, protocol)
    assert link.read(1, Block(0, 4), tries=1) == Status(1, 0, b"\xff\xff\xfd\x01")


@pytest.mark.parametrize("echo", ["on", "off"])
def test_an_echo_is_told_from_a_voltage_error_with_the_same_bytes(bench, echo):
    link = Link(bench.plug(chain(1)), 1)
    bench.do(f"echo {echo}")
    bench.do("voltage 5.5")
    assert link.ping(2) is None
    assert link.ping(1) == Status(1, 0x01, b"")


def test_values_neither_wrap_nor_lose_their_sign():
    with pytest.raises(OverflowError):
        AX.registers["goal"].encode(-1)
    assert X.registers["speed"].decode(b"\xff\xff\xff\xff") == -1
    assert AX.registers["load"].decode((1024 + 300).to_bytes(2, "little")) == -300


def test_the_link_is_not_left_busy_by_an_error(bench):
    link = Link(bench.plug(chain()), 1)
    bench.wire.is_plugged = False
    with pytest.raises(BusError):
        link.send(1, 0x01)
    bench.wire.is_plugged = True
    assert link.read(1, POSITION).data == b"\x00\x02"


def test_rates_that_the_sdk_refuses_can_be_set(pty):
    with SerialPort(pty[1], 250_000) as port:
        port.set_baud(400_000)
        pty[0].write(b"x")
        assert port.read(30) == b"x"


def test_a_port_is_exclusive_until_it_is_closed(pty):
    with SerialPort(pty[1], 57_600), pytest.raises(BusError, match="in use by another program"):
        SerialPort(pty[1], 57_600)
    SerialPort(pty[1], 57_600).close()


def test_a_vanished_port_is_a_bus_error(pty):
    with SerialPort(pty[1], 57_600) as port:
        pty[0].close()
        for use in lambda: port.read(30), lambda: port.write(b"x"):
            with pytest.raises(BusError, match="has vanished"):
                use()


def test_a_missing_port_and_a_file_that_is_none(tmp_path):
    with pytest.raises(BusError, match="ttyUSB9 does not exist; plug the adapter in"):
        SerialPort(str(tmp_path / "ttyUSB9"), 57_600)
    (tmp_path / "notes").write_text("kept")
    with pytest.raises(BusError, match="is not a serial port"):
        SerialPort(str(tmp_path / "notes"), 57_600)
    assert (tmp_path / "notes").read_text() == "kept"


def test_no_permission_names_the_group_to_join(monkeypatch, tmp_path):
    def refuse(*arguments, **options):  # root, as in CI, is never refused for real
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(BusError, match=r"no permission.*sudo usermod -aG dialout"):
        SerialPort(str(tmp_path / "ttyUSB0"), 57_600)


def test_the_ftdi_latency_timer_is_lowered_or_the_user_is_told_how(pty, monkeypatch, tmp_path):
    timer = tmp_path / pty[1].rsplit("/")[-1] / "latency_timer"
    timer.parent.mkdir()
    timer.write_text("16\n")
    monkeypatch.setattr(serial_port, "USB_SERIAL", tmp_path)
    with SerialPort(pty[1], 57_600) as port:
        assert (timer.read_text(), port.latency_advice) == ("1", None)

    def refuse(path, text):
        raise PermissionError

    timer.write_text("16\n")
    monkeypatch.setattr(type(timer), "write_text", refuse)
    with SerialPort(pty[1], 57_600) as port:
        assert f"echo 1 | sudo tee {timer}" in port.latency_advice
