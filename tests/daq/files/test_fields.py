import pytest

from daq.files import DecimalMark
from daq.files.headings import FIELDS
from standards.errors import InputError
from standards.reading import Reading


def test_every_field_of_a_reading_can_head_a_column():
    assert set(Reading.model_fields) <= set(FIELDS)


@pytest.mark.parametrize(
    ("cell", "turns"),
    [
        ("-1/2", -0.5),
        ("1¼", 1.25),
        ("−1 ½", -1.5),
        ("+1 3/4", 1.75),
        ("1-1/4", 1.25),
        ("-1-1/4", -1.25),
        ("¾ turn", 0.75),
        ("-,5", -0.5),
        ("5E-01", 0.5),
        ("１．５", 1.5),
    ],
)
def test_turns_are_read_as_they_are_written(fields, cell, turns):
    assert fields(f"l1\n{cell}\n") == [{"l1": turns}]


@pytest.mark.parametrize(
    "cell", ["11/4", "1/0", "2-Jan", "1.2.3", "NaN", "inf", "<1", "1 mm", "1 2"]
)
def test_a_doubtful_number_is_a_problem(rows, cell):
    assert rows(f"l1\n{cell}\n")[0].problem.startswith("l1: ")


def test_a_named_decimal_mark_rules_out_the_other(rows):
    assert "decimal comma" in rows("value\n8.93\n", decimal=DecimalMark.COMMA)[0].problem


@pytest.mark.parametrize("heading", ["NOT GO", "NO-GO", "NoGo", "No go gauge", "NOT GO (OK/NOK)"])
def test_ok_under_not_go_means_that_the_gauge_stayed_out(fields, heading):
    assert fields(f"GO,{heading}\nOK,OK\nfail,NOK\nPass.,enters\n") == [
        {"go_enters": True, "nogo_enters": False},
        {"go_enters": False, "nogo_enters": True},
        {"go_enters": True, "nogo_enters": True},
    ]


@pytest.mark.parametrize("cell", ["yes", "No", "TRUE", "1"])
def test_yes_or_no_under_not_go_is_ambiguous(rows, cell):
    assert '--map "NOT GO=nogo_enters"' in rows(f"NOT GO\n{cell}\n")[0].problem


def test_a_mapping_settles_yes_and_no(fields):
    mapped = {"not go": "nogo_enters"}
    assert fields("NOT GO\nyes\n", mapped=mapped) == [{"nogo_enters": True}]


def test_ok_does_not_say_whether_a_gauge_entered(rows):
    assert "neither yes nor no" in rows("nogo_enters\nOK\n")[0].problem


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Over wires [in],Wire\n0.4,0.03", {"over_wires": 0.4, "wire": 0.03, "unit": "in"}),
        ("over_wires_mm,wire_in\n10,0.034", {"over_wires": 10, "wire": 0.8636, "unit": "mm"}),
        ("PD (µm)\n8994", {"value": 8.994, "element": "pitch", "unit": "mm"}),
        ('value\n0.3516"', {"value": 0.3516, "unit": "in"}),
        ("Major dia.,Units\n0.39,Inch", {"value": 0.39, "element": "major", "unit": "in"}),
        (
            "MOW,Temp (°F),Force (lbf)\n9,68,1",
            {"over_wires": 9, "temperature": 20, "force": 4.4482216152605},
        ),
        ("Taper (in/ft)\n3/4", {"taper": 0.0625}),
        ("over_wires,flank_errors\n9,0.25; -0.1", {"over_wires": 9, "flank_errors": [0.25, -0.1]}),
        ("l1,Gage,Side\n0,R-1; R-2,Male", {"l1": 0, "gauge": ["R-1", "R-2"], "side": "external"}),
        ("l1,l2,serial,operator\n0,NA,-,NA", {"l1": 0, "operator": "NA"}),
        ("over_wires,Pitch diameter\n10.23,8.93", {"over_wires": 10.23}),
        ("part,Part No.,l1\ntee,4711,0", {"part": "tee", "Part No.": "4711", "l1": 0}),
    ],
)
def test_headings_units_and_words_are_understood(fields, content, expected):
    assert fields(content) == [expected]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("value (mm),unit\n8.9,in", "the unit is in, but the heading or the value says mm"),
        ("value (mm)\n0.35 in", "not that of the heading"),
        ("over_wires,Pitch error (µm)\n0.4,3", "--unit"),
        ("l1,Taper (%)\n0,6", "'%' is no known unit"),
        ("value,value\n8.9,9.1", "both give value"),
        ("Pitch diameter,Major diameter\n8.9,9.9", "several diameters"),
        ("GO,go_enters\nOK,no", "contradicts go_enters"),
    ],
)
def test_a_row_that_reads_two_ways_is_a_problem(rows, content, cause):
    assert cause in rows(content)[0].problem


def test_flags_supply_only_what_a_row_lacks_and_can_use(fields):
    supplied = {"thread": "M10", "wire": "0,866"}
    assert fields("thread,over_wires,GO\n,10.23,\nM8,,OK\n", supplied=supplied) == [
        {"thread": "M10", "over_wires": 10.23, "wire": 0.866},
        {"thread": "M8", "go_enters": True},
    ]


def test_a_mapped_column_keeps_its_unit_and_outranks_the_fields_own(fields):
    mapped = {"M": "over_wires", "serial": ""}
    assert fields("M (in),over_wires,serial\n0.4,x,1\n", mapped=mapped) == [
        {"over_wires": 0.4, "unit": "in", "over_wires (unused)": "x", "serial (unused)": "1"}
    ]


def test_mapping_a_heading_that_is_not_there_is_refused(rows):
    with pytest.raises(InputError, match="--map names 'Lto'"):
        rows("l1,Los\n0,7\n", mapped={"Lto": "lot"})


def test_a_unit_in_both_the_heading_and_the_row_of_units_loses_no_column(fields):
    content = "value (mm),Pitch error (µm)\nmm,{}\n8.99,50\n"
    assert fields(content.format("µm")) == [{"value": 8.99, "pitch_error": 0.05, "unit": "mm"}]
    with pytest.raises(InputError, match="the row of units has 'in' under 'Pitch error"):
        fields(content.format("in"))


def test_gauges_may_be_listed_with_commas(fields):
    [read] = fields('value,gauge\n8.9,"M8x1,25 GO, PG-2"\n')
    assert read["gauge"] == ["M8x1,25 GO", "PG-2"]
