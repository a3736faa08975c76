"""The simple_message protocol (REP-I0006), as far as ABB's RAPID server speaks it.

A frame is `length, msg_type, comm_type, reply_code, body`. Every field is 4 bytes, and the length
leaves out its own. The RAPID server is little-endian. Units are radians and seconds.
"""

import struct
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from enum import IntEnum
from typing import Literal

from motion_core.errors import TarsusError

ByteOrder = Literal["little", "big"]
BYTE_ORDERS = ("little", "big")
MOTION_PORT, STATE_PORT = 11000, 11002
BUFFER_POINTS = 100  # the server drops later points, and still answers "success"
SKIP_WITHIN = 0.001745  # 0.1°: the server skips a first point that the arm is this near to
HEADER_BYTES = 12
MAX_FRAME_BYTES = 1024  # the size of RAPID's `rawbytes`

START, END, STOP = -1, -3, -4  # the special sequence numbers
FALSE, TRUE = 0, 1  # a flag of `Status` may also be -1, for unknown
MANUAL, AUTO = 1, 2
_JOINT, _POINT, _STATUS = 10, 11, 13
_SUCCESS, _FAILURE = 1, 2
_SLOTS = 10  # for joints; those after the sixth are external axes
_PREFIXES = {"little": "<", "big": ">"}


class CommType(IntEnum):
    TOPIC = 1
    REQUEST = 2
    REPLY = 3


class ProtocolError(TarsusError):
    """The bytes are no simple_message, and the stream cannot be followed any further."""


@dataclass(frozen=True)
class JointFeedback:
    joints: tuple[float, ...]
    sequence: int = 0


@dataclass(frozen=True)
class Status:
    drives_powered: int
    e_stopped: int
    error_code: int
    in_error: int
    in_motion: int
    mode: int
    motion_possible: int


@dataclass(frozen=True)
class TrajectoryPoint:
    """`duration` is the time from the point before. Only a request gets a reply."""

    sequence: int
    joints: tuple[float, ...] = (0.0,) * 6
    duration: float = 0.0
    velocity: float = 0.0
    comm_type: int = CommType.REQUEST


@dataclass(frozen=True)
class Reply:
    success: bool = True


@dataclass(frozen=True)
class Unknown:
    """A whole frame of another type, or with too short a body."""

    msg_type: int
    comm_type: int
    body: bytes = b""


Message = JointFeedback | Status | TrajectoryPoint | Reply | Unknown


def encode(message: Message, byte_order: ByteOrder = "little") -> bytes:
    def pack(layout: str, *values: float) -> bytes:
        return struct.pack(_PREFIXES[byte_order] + layout, *values)

    match message:
        case JointFeedback(joints, sequence):
            frame = pack("4i10f", _JOINT, CommType.TOPIC, 0, sequence, *_padded(joints))
        case Status():
            frame = pack("10i", _STATUS, CommType.TOPIC, 0, *astuple(message))
        case TrajectoryPoint(sequence, joints, duration, velocity, comm_type):
            body = *_padded(joints), velocity, duration
            frame = pack("4i12f", _POINT, comm_type, 0, sequence, *body)
        case Reply(success):
            frame = pack("3i", _POINT, CommType.REPLY, _SUCCESS if success else _FAILURE)
        case Unknown(msg_type, comm_type, raw):
            frame = pack("3i", msg_type, comm_type, 0) + raw
    return pack("I", len(frame)) + frame


def _padded(joints: tuple[float, ...]) -> tuple[float, ...]:
    return (*joints, *[0.0] * (_SLOTS - len(joints)))


class Decoder:
    """Reassembles messages from a stream whose frames arrive split or joined."""

    def __init__(self, byte_order: ByteOrder = "little") -> None:
        self._byte_order = byte_order
        self._prefix = _PREFIXES[byte_order]
        self._pending = bytearray()

    def feed(self, data: bytes) -> Iterator[Message]:
        """The messages that `data` completes. A wild length raises as soon as it is reached."""
        self._pending += data
        return self._messages()

    def _messages(self) -> Iterator[Message]:
        while len(self._pending) >= 4:
            length = int.from_bytes(self._pending[:4], self._byte_order)
            if not HEADER_BYTES <= length <= MAX_FRAME_BYTES:
                raise ProtocolError(self._explain(length))
            if len(self._pending) < 4 + length:
                return
            frame = bytes(self._pending[4 : 4 + length])
            del self._pending[: 4 + length]
            yield self._decode(frame)

    def _explain(self, length: int) -> str:
        other: ByteOrder = "big" if self._byte_order == "little" else "little"
        if HEADER_BYTES <= int.from_bytes(self._pending[:4], other) <= MAX_FRAME_BYTES:
            return f"its frames look {other}-endian, so set byte_order to {other}"
        return f"a frame claims to have {length} bytes, which is no simple_message"

    def _decode(self, frame: bytes) -> Message:
        msg_type, comm_type, reply_code = struct.unpack_from(self._prefix + "3i", frame)
        body = frame[HEADER_BYTES:]
        if msg_type == _POINT and comm_type == CommType.REPLY:
            return Reply(reply_code == _SUCCESS)
        if msg_type == _POINT and len(body) >= 52:
            sequence, *slots, velocity, duration = struct.unpack_from(self._prefix + "i12f", body)
            return TrajectoryPoint(sequence, tuple(slots[:6]), duration, velocity, comm_type)
        if msg_type == _JOINT and len(body) >= 44:
            sequence, *joints = struct.unpack_from(self._prefix + "i6f", body)
            return JointFeedback(tuple(joints), sequence)
        if msg_type == _STATUS and len(body) >= 28:
            return Status(*struct.unpack_from(self._prefix + "7i", body))
        return Unknown(msg_type, comm_type, body)
