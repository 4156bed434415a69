from decimal import Decimal

import pytest

from daq.collector.form import Form
from daq.drivers.protocol import Frame, Meaning
from standards.errors import InputError

M10 = {"thread": "M10x1.5-6g", "wire": 0.866}
UNC = {"thread": "1/4-20 UNC-2A", "wire": 0.02887}


def filled(form, value=None, unit=None, **fields):
    frame = Frame(Meaning.READING, value=value and Decimal(value), unit=unit, fields=fields)
    return Form.checked({"part": "stud", **form}).fill(frame)


@pytest.mark.parametrize(
    ("form", "value", "unit", "expected"),
    [
        (M10, "0.4030", "in", {"over_wires": 10.2362, "wire": 0.866, "unit": "mm"}),
        (UNC, "6.5786", "mm", {"over_wires": 0.259, "wire": 0.02887, "unit": "in"}),
        (UNC | {"unit": "mm", "wire": 0.733}, "0.259", "in", {"over_wires": 6.5786, "unit": "mm"}),
        ({}, "0.35535", "in", {"value": 0.35535, "unit": "in"}),
        ({"wire": 0.866}, "0.403", "in", {"over_wires": 0.403, "unit": None}),
        (M10 | {"master": 10.1}, "0.2", None, {"over_wires": 10.3, "master": 10.1}),
        (M10 | {"master": 10.25}, "-0.001", "in", {"over_wires": 10.2246}),
    ],
)
def test_a_length_is_brought_exactly_to_the_unit_of_the_form(form, value, unit, expected):
    reading = filled(form, value, unit)
    assert {key: reading.get(key) for key in expected} == expected


def test_outcomes_and_turns_need_no_kind_in_the_form():
    assert filled({}, go_enters=False)["kind"] == "go_nogo"
    assert filled({}, l1=0.5, serial="7") == {
        "part": "stud",
        "kind": "turns",
        "l1": 0.5,
        "serial": "7",
    }


def test_a_row_of_another_part_is_not_judged_by_this_thread():
    reading = filled(M10 | {"machine": "cmm"}, "7.2", part="nut")
    assert reading == {"part": "nut", "machine": "cmm", "kind": "diameter", "value": 7.2}


@pytest.mark.parametrize(
    ("form", "said", "message"),
    [
        ({"kind": "go_nogo"}, {"value": "9"}, "a length came"),
        ({"kind": "turns"}, {"go_enters": True}, "cannot hold go_enters"),
        ({"kind": "turns"}, {"kind": "go_nogo", "go_enters": True}, "turns is expected"),
        ({"master": 9.0}, {"value": "0.001", "unit": "in"}, "master's unit"),
        ({"master": "big"}, {}, "size of the master"),
        ({"master": 9.0, "kind": "turns"}, {}, "for a measured length"),
        ({}, {"over_wires": "1e999999999"}, "not a length"),
    ],
)
def test_what_does_not_suit_the_form_is_refused(form, said, message):
    with pytest.raises(InputError, match=message):
        filled(form, **said)
