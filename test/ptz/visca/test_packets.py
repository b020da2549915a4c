import pytest
from hypothesis import given
from hypothesis import strategies as st

from anaconda_ros.ptz.visca import packets
from anaconda_ros.ptz.visca.models import MODELS

from support.drivers import quick

noise = st.lists(st.sampled_from([0x90, 0x50, 0x41, 0x60, 0xFF, 0x01, 0x0F]) | st.integers(0, 255)).map(bytes)


@quick
@given(noise, st.integers(0, 40))
def test_a_stream_splits_the_same_however_it_is_cut(data, cut):
    first, rest = packets.split(data[:cut])
    second, rest = packets.split(rest + data[cut:])
    assert (first + second, rest) == packets.split(data)
    assert all(len(piece) <= 16 for piece in (*first, *second, rest))


@quick
@given(noise, st.lists(st.integers(0, 15), min_size=1, max_size=13).map(bytes))
def test_an_answer_is_found_after_any_noise(before, data):
    found, _ = packets.split(before + b"\x90\x50" + data + b"\xff")
    assert packets.parse_reply(found[-1]) == ("answer", 0, data)
    assert packets.parse_reply(b"\x81" + found[-1][1:]) is None  # the echo of a request


@quick
@given(noise)
def test_parsers_take_any_bytes(data):
    for candidate in (data, b"\x90" + data[:14] + b"\xff"):
        reply = packets.parse_reply(candidate)
        assert reply is None or reply.data == candidate[2:-1]
    for datagram in (data, bytes([1, 0x11, 0, len(data) % 256, 0, 0, 0, 7]) + data):
        parts = packets.unwrap(datagram)
        assert parts is None or packets.wrap(*parts) == datagram


@quick
@given(st.sampled_from(list(MODELS.values())), st.floats(-170, 170), st.floats(-20, 90))
def test_angles_come_back_within_half_a_step(model, pan, tilt):
    assert model.decode(model.encode(pan, tilt)) == pytest.approx((pan, tilt), abs=0.501 / model.pan_steps)
