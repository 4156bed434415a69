from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.drivers.lines import LONGEST_LINE, Splitter
from daq.drivers.mitutoyo_mux import MuxPort, parse
from daq.drivers.protocol import Meaning


def heard(*pieces):
    splitter = Splitter()
    return [
        f
        for piece in pieces
        for line in splitter.feed(piece)
        for f in parse(line, MuxPort(port="COM3"))
    ]


def test_a_reading_keeps_its_channel_decimals_and_bytes():
    (frame,) = heard(b"03A-001.2340\r")
    assert (frame.channel, str(frame.value), frame.raw) == (3, "-1.2340", b"03A-001.2340")


def test_an_error_code_is_a_fault_of_its_channel():
    (frame,) = heard(b"921\r")
    assert (frame.meaning, frame.channel, frame.value) == (Meaning.FAULT, 2, None)


@pytest.mark.parametrize(
    "line",
    [
        b"10.230",
        b"01A+010.230",
        b"01A+00010.230",
        b"01A+00.10.23",
        b"01A+00010230",
        b"01A 0010.230",
        b"01A+001_.230",
        b"01A+0001A+0010.230",
        b"\xff01A+0010.230",
    ],
)
def test_a_damaged_frame_is_never_a_reading(line):
    assert [frame.meaning for frame in heard(line + b"\r")] == [Meaning.UNREADABLE]


@given(st.binary(), st.integers(1, 80), st.integers(1, 300), st.sampled_from([b"\r", b"\r\n"]))
def test_garbage_does_not_spoil_the_next_line_however_it_arrives(garbage, repeats, size, end):
    data = garbage * repeats + end + b"01A+0010.230" + end
    frames = heard(*(data[start : start + size] for start in range(0, len(data), size)))
    assert frames == heard(data)
    assert frames[-1].value == Decimal("10.230")


def test_an_endless_line_is_reported_once_and_its_tail_is_no_reading():
    (frame,) = heard(b"x" * 10 * LONGEST_LINE, b"01A+0010.230\r")
    assert (frame.meaning, len(frame.raw)) == (Meaning.UNREADABLE, LONGEST_LINE)
