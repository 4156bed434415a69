from decimal import Decimal

import pytest
from pydantic import ValidationError

from daq.drivers.protocol import Meaning
from daq.drivers.text import TextPort, parse


def heard(line, **keys):
    return parse(line, TextPort(port="COM3", **keys))


def test_a_line_gives_outcomes_and_turns_as_a_reading_each():
    gauges, turns = heard(b"007,OK,NOK,-1/2,", columns=["serial", "go", "nogo", "l1", "l3"])
    assert gauges.fields == {"serial": "007", "go_enters": True, "nogo_enters": True}
    assert turns.fields == {"serial": "007", "l1": -0.5}


def test_a_check_that_was_not_made_is_left_out():
    (frame,) = heard(b"GO=FAIL NOGO=NT", pattern=r"GO=(?P<go>\w+) NOGO=(?P<nogo>\w+)")
    assert frame.fields == {"go_enters": False}


def test_microns_become_millimetres():
    (frame,) = heard("-12.5 µm".encode("latin-1"))
    assert (frame.value, frame.unit) == (Decimal("-0.0125"), "mm")


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        (b"ERR3", {}),
        (b"1.2.3", {}),
        (b"9.0 N", {}),
        (b"9.0 mm,in", {"columns": ["value", "unit"]}),
        (b"9,026,mm", {"columns": ["value", "unit"]}),
        (b"9.0,MAX", {"columns": ["value", "=NRM"]}),
        (b"9.0,E4", {"columns": ["value", "fault"]}),
        (b"1,1", {"columns": ["go", "nogo"]}),
        (b"x D=9.0", {"pattern": "D=(?P<value>.*)"}),
    ],
)
def test_a_line_that_leaves_doubt_is_no_reading(line, keys):
    (frame,) = heard(line, **keys)
    assert frame.meaning in (Meaning.UNREADABLE, Meaning.FAULT)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": ["valeu"]}, "unknown name 'valeu': did you mean value"),
        ({"columns": ["nogo", "nogo_enters"]}, "twice"),
        ({"columns": ["value", "channel"]}, "channel must be both"),
        ({"pattern": "("}, "no regular expression"),
        ({"pattern": "(.*)"}, "at least one"),
        ({"poll": 2}, "poll needs the request"),
    ],
)
def test_a_layout_that_cannot_work_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        heard(b"", **keys)
