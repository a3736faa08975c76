"""Dynamixel packets from a servo's side: instructions out of a byte stream, and status packets."""

from collections.abc import Iterator
from dataclasses import dataclass

HEADERS = {1: b"\xff\xff", 2: b"\xff\xff\xfd\x00"}
LONGEST_GAP = 0.1  # seconds between bytes, after which a partial packet is dropped
LONGEST_PACKET = {1: 143, 2: 1024}  # the receive buffers


@dataclass(frozen=True)
class Instruction:
    id: int
    code: int
    parameters: bytes
    is_intact: bool


def checksum(body: bytes) -> bytes:
    return bytes([~sum(body) & 0xFF])


def _crc_of_byte(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ 0x8005 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


_CRC_TABLE = [_crc_of_byte(byte) for byte in range(256)]


def crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc = (crc << 8 & 0xFFFF) ^ _CRC_TABLE[crc >> 8 ^ byte]
    return crc


def status_packet(protocol: int, servo: int, error: int, data: bytes = b"") -> bytes:
    if protocol == 1:
        body = bytes([servo, len(data) + 2, error]) + data
        return HEADERS[1] + body + checksum(body)
    body = (bytes([0x55, error]) + data).replace(b"\xff\xff\xfd", b"\xff\xff\xfd\xfd")
    packet = HEADERS[2] + bytes([servo]) + (len(body) + 2).to_bytes(2, "little") + body
    return packet + crc16(packet).to_bytes(2, "little")


class Receiver:
    """A servo's UART. The bytes of a packet may come in any pieces."""

    def __init__(self, protocol: int) -> None:
        self._protocol = protocol
        self._bytes = b""
        self._last_at = 0.0

    def feed(self, data: bytes, now: float) -> Iterator[tuple[Instruction, int]]:
        """Each instruction that `data` completes, with the number of bytes that follow it."""
        if now - self._last_at > LONGEST_GAP:
            self._bytes = b""
        self._bytes, self._last_at = self._bytes + data, now
        protocol, header = self._protocol, HEADERS[self._protocol]
        start = len(header) + 1 + protocol  # of the instruction, after the ID and the length
        while (found := self._bytes.find(header)) >= 0:
            self._bytes = rest = self._bytes[found:]
            if len(rest) < start:
                return
            servo, length = (
                rest[len(header)],
                int.from_bytes(rest[start - protocol : start], "little"),
            )
            size = start + length
            if servo == 0xFF or length <= protocol or size > LONGEST_PACKET[protocol]:
                self._bytes = rest[1:]
                continue
            if len(rest) < size:
                return
            self._bytes = rest[size:]
            yield self._instruction(servo, rest[:size], start), len(self._bytes)
        self._bytes = self._bytes[-len(header) :]

    def _instruction(self, servo: int, packet: bytes, start: int) -> Instruction:
        if self._protocol == 1:
            intact = packet[-1:] == checksum(packet[2:-1])
            return Instruction(servo, packet[start], packet[start + 1 : -1], intact)
        intact = int.from_bytes(packet[-2:], "little") == crc16(packet[:-2])
        body = packet[start:-2].replace(b"\xff\xff\xfd\xfd", b"\xff\xff\xfd")
        return Instruction(servo, body[0], body[1:], intact)
