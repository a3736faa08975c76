"""Packets to and from Dynamixels, through ROBOTIS's SDK but around its traps.

The SDK builds and parses the packets. It never gets the real port, so it cannot spin on the wall
clock, flush a reply away, or be left busy by an exception. Requests wait for nothing, and replies
are taken whenever they come. One is passed on only whole, and never as a value of 0.
"""

import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dynamixel_sdk import protocol1_packet_handler, protocol2_packet_handler, robotis_def

from servo_hardware.dynamixel.models import TABLES, Block, ControlTable, Register
from servo_hardware.serial_port import BITS_PER_BYTE, SerialPort

BROADCAST = 0xFE
PING, READ, WRITE, REBOOT, SYNC_READ, SYNC_WRITE = 0x01, 0x02, 0x03, 0x08, 0x82, 0x83
RETURN_DELAY = 0.00051  # seconds; the longest that a servo can be set to
USB_DELAY = 0.04  # seconds by which a reply may be late and still be waited for
LONGEST_REPLY = {1: 64, 2: 160}  # bytes; a header that promises more is garbled
OVERHEAD = {1: 6, 2: 11}  # bytes of a reply besides its data


@dataclass(frozen=True, slots=True)
class Status:
    id: int
    error: int
    data: bytes


class _Protocol2(protocol2_packet_handler.Protocol2PacketHandler):
    def addStuffing(self, packet: list[int]) -> list[int]:
        packet[:] = super().addStuffing(packet)  # the SDK's caller drops the stuffed copy
        return packet


class _Buffer:
    """Stands where the SDK expects its PortHandler."""

    def __init__(self, received: bytes = b"") -> None:
        self.is_using = False
        self.sent = b""
        self.received = received
        self.ran_dry = False

    def clearPort(self) -> None:
        pass

    def writePort(self, packet: list[int]) -> int:
        self.sent = bytes(packet)
        return len(packet)

    def readPort(self, length: int) -> bytes:
        length = max(length, 0)
        taken, self.received = self.received[:length], self.received[length:]
        return taken

    def isPacketTimeout(self) -> bool:
        self.ran_dry = not self.received
        return self.ran_dry


class Link:
    def __init__(self, port: SerialPort, protocol: int) -> None:
        self.port = port
        self.table: ControlTable = TABLES[protocol]
        self.garbled = 0  # replies that failed their check
        self.quiet_at = 0.0  # when all that was sent, and its replies, will have left the wire
        self._protocol = protocol
        self._sdk = (
            protocol1_packet_handler.Protocol1PacketHandler() if protocol == 1 else _Protocol2()
        )
        self._received = b""
        self._requests: deque[bytes] = deque(maxlen=64)  # an adapter may echo these
        self._echoes: bool | None = None

    def wire_time(self, size: int) -> float:
        return size * BITS_PER_BYTE / self.port.baud

    def read_time(self, servos: int, block: Block) -> float:
        """Seconds on the wire for one request and its replies."""
        reply = self.wire_time(OVERHEAD[self._protocol] + block.size) + RETURN_DELAY
        return self.wire_time(8 if self._protocol == 1 else 14 + servos) + servos * reply

    def send(self, servo: int, instruction: int, parameters: bytes = b"") -> None:
        size = len(parameters)
        if self._protocol == 1:
            packet = [0, 0, servo, size + 2, instruction, *parameters, 0]
        else:
            packet = [0, 0, 0, 0, servo, *self._word(size + 3), instruction, *parameters, 0, 0]
        buffer = _Buffer()
        if self._sdk.txPacket(buffer, packet) != robotis_def.COMM_SUCCESS:
            raise ValueError(f"a packet with {size} parameters is too long for the SDK")
        if self._protocol == 1 and servo != BROADCAST:
            self._requests.append(buffer.sent)
        self.port.write(buffer.sent)
        self.quiet_at = max(self.quiet_at, time.monotonic()) + self.wire_time(len(buffer.sent))

    def ask(self, servos: Sequence[int], block: Block) -> None:
        """Request a block. Only Protocol 2.0 can ask several servos at once."""
        where = self._word(block.address) + self._word(block.size)
        quiet_at = max(self.quiet_at, time.monotonic()) + self.read_time(len(servos), block)
        if len(servos) == 1:
            self.send(servos[0], READ, where)
        else:
            self.send(BROADCAST, SYNC_READ, where + bytes(servos))
        self.quiet_at = quiet_at

    def sync_write(self, address: int, values: Mapping[int, bytes]) -> None:
        """In one packet, or in as few as fit a servo's buffer. No servo replies to it."""
        items = [bytes([servo]) + data for servo, data in values.items()]
        if not items:
            return
        head = self._word(address) + self._word(len(items[0]) - 1)
        fit = (self.table.longest_packet - (8 if self._protocol == 1 else 14)) // len(items[0])
        for first in range(0, len(items), fit):
            self.send(BROADCAST, SYNC_WRITE, head + b"".join(items[first : first + fit]))

    def set_all(self, name: str, values: Mapping[int, int]) -> None:
        register = self.table.registers[name]
        self.sync_write(register.address, {s: register.encode(v) for s, v in values.items()})

    def receive(self, seconds: float) -> list[Status]:
        """The replies that have come, as soon as there is one, or none after `seconds`."""
        deadline = time.monotonic() + seconds
        while True:
            data = self.port.read(deadline - time.monotonic())
            self._received += data
            statuses = self._parse() if data else []
            if statuses or time.monotonic() >= deadline:
                return statuses

    def read(self, servo: int, block: Block, tries: int = 3) -> Status | None:
        """Ask and wait."""
        for _ in range(tries):
            self._drain()
            self.ask([servo], block)
            if status := self._await(servo, block.size):
                return status
        return None

    def write(self, servo: int, register: Register, value: int) -> Status | None:
        """Write, and wait for a reply that the servo may be set not to give."""
        self._drain()
        self.send(servo, WRITE, self._word(register.address) + register.encode(value))
        return self._await(servo, 0)

    def ping(self, servo: int) -> Status | None:
        """Unlike the SDK's, this works at every Status Return Level."""
        self.learn_echo()
        self._drain()
        self.send(servo, PING)
        return self._await(servo, 0 if self._protocol == 1 else 3)

    def learn_echo(self) -> None:
        """In 1.0, the echo of a ping is byte for byte the reply of a servo with a voltage error."""
        if self._protocol == 1 and self._echoes is None:
            self._drain()
            self.send(BROADCAST, PING)
            heard, deadline = b"", self.quiet_at + USB_DELAY
            while time.monotonic() < deadline:
                heard += self.port.read(deadline - time.monotonic())
            self._echoes = bytes.fromhex("FF FF FE 02 01 FE") in heard

    def _await(self, servo: int, size: int) -> Status | None:
        deadline = self.quiet_at + self.wire_time(OVERHEAD[self._protocol] + size) + USB_DELAY
        while time.monotonic() < deadline:
            for status in self.receive(deadline - time.monotonic()):
                if status.id == servo and len(status.data) == size:
                    return status
        return None

    def _drain(self) -> None:
        self.port.read(0.0)
        self._received = b""
        self._requests.clear()

    def _parse(self) -> list[Status]:
        statuses = []
        while len(self._received) >= OVERHEAD[self._protocol]:
            buffer = _Buffer(self._received)
            arguments = (buffer,) if self._protocol == 1 else (buffer, True)
            taken, result = self._sdk.rxPacket(*arguments)
            rest = bytes(taken) + buffer.received  # from the first likely header on
            size = self._promised_size(rest)
            plausible = OVERHEAD[self._protocol] <= size <= LONGEST_REPLY[self._protocol]
            if buffer.ran_dry and (plausible or len(rest) < OVERHEAD[self._protocol]):
                self._received = rest
                break
            if result == robotis_def.COMM_SUCCESS and plausible:
                self._received = rest[size:]
                if not self._is_echo(rest[:size]):
                    statuses.append(self._status(rest[:size]))
            else:
                # A reply that was cut short has swallowed the start of the next, so look inside.
                self._received = rest[1:]
                self.garbled += 1
        return statuses

    def _promised_size(self, packet: bytes) -> int:
        if self._protocol == 1:
            return 4 + int.from_bytes(packet[3:4], "little")
        return 7 + int.from_bytes(packet[5:7], "little")

    def _is_echo(self, packet: bytes) -> bool:
        if self._echoes is False or packet not in self._requests:
            return False
        self._requests.remove(packet)
        return True

    def _status(self, packet: bytes) -> Status:
        if self._protocol == 1:
            return Status(packet[2], packet[4], packet[5:-1])
        body = packet[8:-2].replace(b"\xff\xff\xfd\xfd", b"\xff\xff\xfd")
        return Status(packet[4], body[0], body[1:])

    def _word(self, value: int) -> bytes:
        """An address or a count: one byte in 1.0, two in 2.0."""
        return value.to_bytes(self._protocol, "little")
