import csv
import io
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daq.files import read_rows
from standards.errors import InputError

REUSING_FILES = settings(max_examples=60)


@pytest.mark.parametrize(
    "content",
    [
        "serial,over_wires\n007,10.230\n",
        "serial;over_wires\n007;10,230",
        "serial\tover_wires\n007\t10,230\n",
        "serial|over_wires\n007|10.230\n",
        'serial, over_wires\n"007", "10,230"\n',
        "sep=;\nserial;over_wires\n007;10,230\n",
        "Shift report, line 2; final\nPart:,stud-40\n\nS/N,Over wires\n,\n007,10.230\n\n",
        "serial,over_wires\n# after the break\nserial,over_wires\n007,10.230,,\n\x1a",
        'serial,over_wires,\n="007", 10.230\xa0,\n',
        "```csv\nserial,over_wires\n007,10.230\n```\n",
    ],
)
def test_layouts_give_the_same_reading(fields, content):
    assert fields(content) == [{"serial": "007", "over_wires": 10.23}]


@pytest.mark.parametrize("heading", ["Over wires (mm)", "Over wires, mm", "over_wires\n[mm]"])
def test_a_single_column_is_not_split_at_its_decimal_comma(fields, heading):
    assert fields(f"{heading}\n10,230\n") == [{"over_wires": 10.23, "unit": "mm"}]


def test_a_no_below_the_header_is_not_a_row_of_newtons(fields):
    assert fields("go_enters\nN\n") == [{"go_enters": False}]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(rows):
    found = rows('Title\n\nl1,note\n1,"two\nlines"\n\n0,\n')
    assert [(row.number, row.fields) for row in found] == [
        (4, {"l1": 1, "note": "two\nlines"}),
        (6, {"l1": 0}),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b,0,5,0,75,x", "6 cells under 4 headings"),
        ("b,0,5,1,", "5 cells under 4 headings"),
        ('"b,1,1,', "never closed"),
        ("b,one,1,", "l1: 'one' is not a number"),
        ("Average,0.5,0.5,", "summary row"),
    ],
)
def test_a_bad_row_is_reported_and_the_rest_go_on(rows, row, cause):
    first, bad, last = rows(f"part,l1,l2,note\na,1,1,\n{row}\nc,0,0,\n")
    assert (first.problem, bad.number, last.number) == (None, 3, 4)
    assert cause in bad.problem
    assert last.fields == {"part": "c", "l1": 0, "l2": 0}


def test_an_inch_mark_does_not_close_a_stray_quote_above_it(rows):
    stray, good = rows('thread,l1\n"M10,1\nG1/2",0\n')
    assert "never closed" in stray.problem
    assert good.fields == {"thread": 'G1/2"', "l1": 0}


def test_a_file_cut_off_in_its_last_row_says_so(rows):
    assert (
        "ends in the middle" in rows("over_wires,wire\n10.23,0.866\n10.23,0.866\n10.2")[-1].problem
    )


def test_a_numbered_thread_is_no_comment_and_an_inspector_no_summary(fields):
    assert fields("thread,GO\n#10-32,OK\n") == [{"thread": "#10-32", "go_enters": True}]
    assert fields("operator,l1\nMax,1\n") == [{"operator": "Max", "l1": 1}]


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("\n\n", "a.csv", "empty"),
        ("Title\npart;M\nstud;10,2\n", "a.csv", r"--map .*found 'part', 'M'"),
        ("l1\n" + "1" * (2 << 20), "a.csv", "line 2 is longer than 1 MiB"),
        ("l1\n1\n", "a.doc", r"must end in one of \.csv"),
    ],
    ids=["empty", "no measurement", "endless line", "extension"],
)
def test_an_unreadable_file_is_refused_with_its_cause(rows, content, name, cause):
    with pytest.raises(InputError, match=cause):
        rows(content, name)


@REUSING_FILES
@given(
    notes=st.lists(st.text('a1,;|" \t', min_size=1).map(lambda text: f"x{text}y"), min_size=1),
    separator=st.sampled_from(",;\t|"),
)
def test_whatever_a_csv_writer_saves_comes_back(fields, notes, separator):
    saved = io.StringIO()
    csv.writer(saved, delimiter=separator).writerows([("l1", "note"), *((1, at) for at in notes)])
    assert fields(saved.getvalue()) == [{"l1": 1, "note": note} for note in notes]


@REUSING_FILES
@given(st.text('0123-/.,;:e"¼²\n\0 T{}[]'), st.sampled_from(["a.csv", "a.json", "a.jsonl"]))
def test_garbage_never_crashes_a_reader(rows, garbage, name):
    start = "time,l1,flank_errors\n" if name == "a.csv" else '[{"l1": '
    try:
        found = rows(start + garbage, name)
    except InputError as error:
        assert name in str(error)
    else:
        assert all(row.number > 0 for row in found)


def test_memory_does_not_grow_with_the_file(save):
    path = save("l1,note\n" + f"1,{'x' * 2000}\n" * 2000)
    tracemalloc.start()
    count = sum(1 for _ in read_rows(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 2000
    assert peak < path.stat().st_size / 4


def test_a_row_that_lost_a_cell_is_rejected_and_not_shifted(rows):
    whole, short = rows("l1,l2,l1_basic\n0.5,0.25,4\n0.25,4\n")
    assert whole.problem is None
    assert "2 cells under 3 headings" in short.problem


def test_a_file_may_have_the_habit_of_leaving_off_empty_last_cells(fields):
    assert fields("l1,lot\n0.5\n1,A\n0\n") == [{"l1": 0.5}, {"l1": 1, "lot": "A"}, {"l1": 0}]


def test_a_row_of_dashes_below_the_header_is_no_reading(fields):
    assert fields("lot,l1\n,-\nA,1\n") == [{"lot": "A", "l1": 1}]
