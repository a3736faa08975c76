"""The frames of the leg link, as docs/leg-link.md gives them."""

import struct
import zlib
from collections.abc import Sequence
from enum import IntEnum, IntFlag
from typing import NamedTuple

VERSION = 1
BAUD = 1_000_000
OVERHEAD = 9  # bytes of a frame besides its payload
MAX_PAYLOAD = 240
STATE_HEAD, STATE_JOINT = struct.Struct("<BIHHB"), struct.Struct("<Bfff")


class Kind(IntEnum):
    SETTINGS = 1
    GEOMETRY = 2
    ENABLE = 3
    RELAX = 4
    JOINTS = 5
    FOOT = 6
    ASK = 7
    STATE = 0x87


class Arrival(IntEnum):
    PASS = 0  # one target of a stream
    STOP = 1  # reached at rest


class LegFlag(IntFlag):
    CONTACT = 1
    HOLDING = 2
    OUT_OF_REACH = 4


class JointFlag(IntFlag):
    KNOWN = 1
    ON = 2
    OVERLOADED = 4
    RUN_AWAY = 8


class Frame(NamedTuple):
    address: int
    kind: int
    payload: bytes = b""

    def encode(self) -> bytes:
        """COBS writes each run of other bytes behind its length plus one, and no zero."""
        body = bytes([self.address, self.kind]) + self.payload
        body += zlib.crc32(body).to_bytes(4, "little")
        return b"\0%b\0" % b"".join(bytes([len(run) + 1]) + run for run in body.split(b"\0"))


class Parser:
    def __init__(self) -> None:
        self.dropped = 0
        self._unfinished = b""

    def feed(self, data: bytes) -> list[Frame]:
        *finished, rest = (self._unfinished + data).split(b"\0")
        self._unfinished = rest[: MAX_PAYLOAD + OVERHEAD]  # enough to know that it is too long
        frames = [_decode(piece) for piece in finished if piece]
        self.dropped += frames.count(None)
        return [frame for frame in frames if frame]


def _decode(piece: bytes) -> Frame | None:
    runs, at = [], 0
    while at < len(piece):
        runs.append(piece[at + 1 : at + piece[at]])
        at += piece[at]
    body = b"\0".join(runs)
    if at != len(piece) or not 6 <= len(body) <= 6 + MAX_PAYLOAD:
        return None
    if zlib.crc32(body[:-4]) != int.from_bytes(body[-4:], "little"):
        return None
    return Frame(body[0], body[1], body[2:-4])


def enable(address: int, mask: int, angles: Sequence[float]) -> Frame:
    return Frame(address, Kind.ENABLE, struct.pack(f"<B{len(angles)}f", mask, *angles))


def relax(address: int, mask: int) -> Frame:
    return Frame(address, Kind.RELAX, bytes([mask]))


def joint_targets(
    address: int, mask: int, angles: Sequence[float], seconds: float, arrival: Arrival
) -> Frame:
    payload = struct.pack(f"<B{len(angles)}fHB", mask, *angles, round(1000 * seconds), arrival)
    return Frame(address, Kind.JOINTS, payload)


def foot_target(address: int, foot: Sequence[float], seconds: float, arrival: Arrival) -> Frame:
    return Frame(address, Kind.FOOT, struct.pack("<3fHB", *foot, round(1000 * seconds), arrival))


class JointState(NamedTuple):
    flags: int
    position: float
    velocity: float
    current: float


class State(NamedTuple):
    fingerprint: int  # of the settings and the geometry in force
    dropped: int
    refused: int
    flags: int
    joints: list[JointState]


def parse_state(payload: bytes) -> State | None:
    """None if it is not a state of this version of the link."""
    head, joints = payload[: STATE_HEAD.size], payload[STATE_HEAD.size :]
    if len(head) < STATE_HEAD.size or head[0] != VERSION or len(joints) % STATE_JOINT.size:
        return None
    _, fingerprint, dropped, refused, flags = STATE_HEAD.unpack(head)
    states = [JointState(*fields) for fields in STATE_JOINT.iter_unpack(joints)]
    return State(fingerprint, dropped, refused, flags, states)
