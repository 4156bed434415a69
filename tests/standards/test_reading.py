from datetime import UTC, datetime

import pytest
from pydantic import ValidationError

from standards.errors import InputError
from standards.reading import Reading, parse_reading
from standards.validation import complaint


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"go_enters": True, "element": "major"}, "go_nogo"),
        ({"nogo_turns": 0}, "go_nogo"),
        ({"over_wires": 10.2, "wire": 0.866}, "wires"),
        ({"l3_engaged": 6.75}, "turns"),
        ({"value": 8.9, "l1": None, "wire": " "}, "diameter"),
        ({"kind": "GO/NOGO", "go_enters": 0}, "go_nogo"),
    ],
)
def test_the_kind_follows_from_the_fields(fields, kind):
    assert parse_reading(fields).kind == kind


def test_cells_of_a_spreadsheet_give_the_same_reading_as_clean_json():
    cells = {"serial": 123.0, "lot": 7, "side": "External ", "unit": "Inch", "gauge": "R-1"}
    clean = {"serial": "123", "lot": "7", "side": "external", "unit": "in", "gauge": ["R-1"]}
    assert parse_reading(cells | {"go_enters": "Yes", "nogo_turns": " 1.5", "feature": ""}) == (
        parse_reading(clean | {"go_enters": True, "nogo_turns": 1.5})
    )


def test_a_reading_keeps_unknown_fields_and_survives_json():
    reading = parse_reading(
        {"value": 8.9, "time": "2026-03-02t06:15:00z", "rig": {"bay": [1, "b"]}, "gauge": ["a", 2]}
    )
    assert reading.time == datetime(2026, 3, 2, 6, 15, tzinfo=UTC)
    assert reading.as_dict()["rig"] == {"bay": [1, "b"]}
    assert parse_reading(reading.as_dict()) == reading


def test_a_time_without_offset_stays_naive():
    assert parse_reading({"value": 1, "time": "2026-03-02 06:15"}).time == datetime(
        2026, 3, 2, 6, 15
    )


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"value": float("nan")}, "value must be a finite number"),
        ({"value": float("inf")}, "value must be a finite number"),
        ({"value": 10**5000}, "value must be a finite number"),
        ({"value": "NaN"}, "value must be a number"),
        ({"value": "8_9"}, "value must be a number"),
        ({"value": True}, "value must be a number, not true"),
        ({"go_enters": 2}, "go_enters must be true or false"),
        ({"go_enters": "pass"}, "go_enters must be true or false"),
        ({"nogo_turns": -1}, "cannot be below zero"),
        ({"value": 1, "lot": "x" * 201}, "lot is longer than 200"),
        ({"value": 1, "lot": "a\0b"}, "lot holds a character"),
        ({"value": 1, "lot": float("nan")}, "lot must be text"),
        ({"value": 1, "gauge": ["\ud800"]}, "gauge holds a character"),
        ({"value": 1, "serial": True}, "serial must be text"),
        ({"value": 1, "extra": [{"deep": float("nan")}]}, "'extra' must be a finite number"),
        ({"value": 1, "ex\0tra": 1}, "holds a character"),
        ({"value": 1, 5: 1}, "name must be text"),
        ({"value": 1, "time": 1772432100}, "time must be written like"),
        ({"value": 1, "time": "20260302"}, "time must be written like"),
        ({"value": 1, "time": "2026-02-30T00:00:00Z"}, "does not exist"),
        ({"value": 1, "time": "0001-01-01T00:00:00+01:00"}, "between the years"),
        ({"value": 1, "unit": "cm"}, "unit must be mm or in"),
        ({"value": 1, "kind": "laser"}, "kind must be go_nogo, wires, turns or diameter"),
        ({"value": 1, "go_enters": False}, "a diameter reading cannot hold go_enters"),
        ({"kind": "wires", "value": 1}, "a wires reading cannot hold value"),
        ({"kind": "diameter"}, "needs value"),
        ({"over_wires": 10.2}, "needs wire"),
        ({"over_wires": 10.2, "wire": 1, "flank_errors": [1]}, "two angles"),
        ({"l1": 0, "l1_engaged": 4}, "not both"),
        ({"part": "stud"}, "nothing was gauged"),
        ([1], "must be an object"),
    ],
)
def test_a_bad_field_is_refused_by_name(fields, says):
    with pytest.raises(InputError, match=says) as refusal:
        parse_reading(fields)
    assert str(refusal.value).isprintable()


_VALUES = [None, "", " ", " a ", "a\0", "x" * 201, 0, 1, -2.5, 8.9, "8.9", True, "no", [1, 2]]
_VALUES += ["mm", "external", "major", "MN", "wires", "before plating", "2026-03-02 06:15Z"]
_KINDS = [{"value": 8.9}, {"over_wires": 10.2, "wire": 0.866}, {"go_enters": 1}, {"l1": 0}]


def assert_parsed_as_the_model_does(fields):
    try:
        expected = Reading.model_validate(fields)
    except ValidationError as error:
        with pytest.raises(InputError) as refusal:
            parse_reading(fields)
        assert str(refusal.value) == complaint(error)
    else:
        found = parse_reading(fields)
        assert (found, repr(found)) == (expected, repr(expected))
        assert found.as_dict() == expected.as_dict()


@pytest.mark.parametrize("gauged", _KINDS)
def test_the_quick_way_agrees_with_the_model_on_every_field(gauged):
    for name in Reading.model_fields:
        for value in _VALUES:
            assert_parsed_as_the_model_does(gauged | {name: value})
