import json

import pytest

from standards.errors import InputError

READINGS = [{"serial": "007", "l1": 0.5, "more": {"cell": [3]}}, {"go_enters": True}]
LINES = "".join(f"{json.dumps(reading)}\n" for reading in READINGS)


@pytest.mark.parametrize("name", ["a.json", "a.JSONL"])
@pytest.mark.parametrize(
    "content",
    [
        json.dumps(READINGS),
        json.dumps(READINGS, indent=2).encode("utf-16"),
        json.dumps({"items": READINGS, "next": "7"}, indent=2),
        json.dumps({"plant": "north", "readings": READINGS}),
        LINES,
        f"// exported\n\n{LINES}",
    ],
    ids=["array", "utf-16", "page", "wrapped", "lines", "comment"],
)
def test_the_usual_shapes_give_the_same_readings(fields, content, name):
    assert fields(content, name) == READINGS


def test_a_reading_with_items_of_its_own_is_no_wrapper(fields):
    assert fields('{"l1": 0, "items": []}', "a.jsonl") == [{"l1": 0, "items": []}]


def test_an_array_longer_than_the_buffer_loses_nothing(fields):
    readings = [{"l1": index, "note": "x" * 5000} for index in range(700)]
    assert fields(json.dumps(readings), "a.json") == readings


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"l1": ', "not valid JSON"),
        ("7", "is a JSON object"),
        ('{"l1": 0, "l1": 2}', "both give l1"),
        ("[" * 5000, "nested too deeply"),
    ],
    ids=["broken", "number", "repeated key", "deep"],
)
def test_a_bad_line_is_reported_and_the_rest_go_on(rows, line, cause):
    _, bad, last = rows(f'{{"l1": 0}}\n\n{line}\n{{"l1": 1}}\n', "a.jsonl")
    assert cause in bad.problem
    assert (bad.number, last.number, last.fields) == (3, 4, {"l1": 1})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('[{"l1": 0},\n{"l1": }]', "line 2: expecting value"),
        ('[{"l1": 0}', "ends too soon"),
        ("l1\n0\n", "line 1"),
        (" ", "empty"),
        ('{"readings": [{"value": 1}], "unit": "in"}', "'unit' belongs in each reading"),
    ],
)
def test_a_broken_document_is_refused_with_its_line(rows, content, cause):
    with pytest.raises(InputError, match=cause):
        rows(content, "a.json")
