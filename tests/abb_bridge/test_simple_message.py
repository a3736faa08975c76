import contextlib
import itertools
import math
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from abb_bridge import simple_message as wire

JOINTS = (0.5, -0.25, 0.125, 1.0, -1.0, 2.0)
JOINT_WORDS = "0000003F 000080BE 0000003E 0000803F 000080BF 00000040" + " 00000000" * 4
LITTLE_ENDIAN = [
    (wire.JointFeedback(JOINTS), f"38000000 0A000000 01000000 00000000 00000000 {JOINT_WORDS}"),
    (
        wire.Status(1, 0, 0, 0, 0, 2, 1),
        "28000000 0D000000 01000000 00000000 01000000 00000000 00000000 00000000 00000000 "
        "02000000 01000000",
    ),
    (
        wire.TrajectoryPoint(wire.START, JOINTS, duration=1.5),
        f"40000000 0B000000 02000000 00000000 FFFFFFFF {JOINT_WORDS} 00000000 0000C03F",
    ),
    (
        wire.TrajectoryPoint(wire.STOP),
        "40000000 0B000000 02000000 00000000 FCFFFFFF" + " 00000000" * 12,
    ),
    (wire.Reply(), "0C000000 0B000000 03000000 01000000"),
]
# The examples of REP-I0006, which is in the public domain.
REP_JOINT = (
    "00000038 0000000A 00000001 00000000 00000000 B81AD9FA B6836312 B7C043F5 B8B81516 B865D055 "
    "B8B6365E 00000000 00000000 00000000 00000000"
)
REP_POINT = (
    "00000040 0000000B 00000002 00000000 00000001 A7600000 3EA7CDE8 BF5D9E57 C0490FDB 3F34815F "
    "C0490FDB 00000000 00000000 00000000 00000000 3DCCCCCD 40A00000"
)
REP_STATUS = (
    "00000028 0000000D 00000001 00000000 00000001 FFFFFFFF 00000000 00000000 00000000 00000002 "
    "00000001"
)


def decode(words, byte_order="little"):
    return list(wire.Decoder(byte_order).feed(bytes.fromhex(words)))


@pytest.mark.parametrize(("message", "words"), LITTLE_ENDIAN)
def test_the_rapid_servers_bytes(message, words):
    assert wire.encode(message) == bytes.fromhex(words)
    assert decode(words) == [message]


def test_the_big_endian_examples_of_the_rep():
    examples = REP_JOINT, REP_POINT, REP_STATUS
    joint, point, status = messages = decode(" ".join(examples), "big")
    assert joint.joints[0] == pytest.approx(-0.000036919, abs=1e-9)
    assert point.joints == pytest.approx(
        [0, 0.327742815, -0.865697324, -math.pi, 0.705099046, -math.pi], abs=1e-6
    )
    assert (point.sequence, point.velocity, point.duration) == pytest.approx((1, 0.1, 5))
    assert status == wire.Status(1, -1, 0, 0, 0, 2, 1)
    assert [wire.encode(one, "big") for one in messages] == list(map(bytes.fromhex, examples))


def test_a_reply_may_carry_ten_dummy_floats():
    assert decode("34000000 0B000000 03000000 02000000" + " 00000000" * 10) == [wire.Reply(False)]


@given(st.lists(st.integers(0, 256), max_size=12))
def test_frames_may_arrive_split_or_joined(cuts):
    stream = bytes.fromhex(" ".join(words for _, words in LITTLE_ENDIAN))
    edges, decoder = [0, *sorted(cuts), len(stream)], wire.Decoder()
    pieces = [stream[first:last] for first, last in itertools.pairwise(edges)]
    decoded = [message for piece in pieces for message in decoder.feed(piece)]
    assert decoded == [message for message, _ in LITTLE_ENDIAN]


@given(st.lists(st.binary(max_size=80), max_size=6), st.sampled_from(wire.BYTE_ORDERS))
def test_arbitrary_bytes_give_messages_or_a_protocol_error(pieces, byte_order):
    decoder = wire.Decoder(byte_order)
    with contextlib.suppress(wire.ProtocolError):
        for piece in pieces:
            assert all(isinstance(message, wire.Message) for message in decoder.feed(piece))


@given(st.integers(0, 14), st.integers(0, 4), st.binary(max_size=70))
def test_any_body_is_one_message_and_leaves_the_stream_in_step(msg_type, comm_type, body):
    stream = wire.encode(wire.Unknown(msg_type, comm_type, body)) + wire.encode(wire.Reply())
    assert decode(stream.hex())[1:] == [wire.Reply()]


@pytest.mark.parametrize("length", [0, 11, 1025, 500_000_000, 2**32 - 1])
def test_a_wild_length_is_refused_at_once_and_nothing_is_allocated_for_it(length):
    tracemalloc.start()
    with pytest.raises(wire.ProtocolError, match=str(length)):
        decode(length.to_bytes(4, "little").hex())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


def test_the_wrong_byte_order_is_named():
    with pytest.raises(wire.ProtocolError, match="set byte_order to big"):
        decode(REP_STATUS)
