import re
import zipfile
from datetime import date, datetime, time

import pytest
from openpyxl import Workbook

from daq.files import DecimalMark, FileOptions, read_column, read_rows
from standards.errors import InputError


@pytest.fixture
def book(tmp_path):
    def write(*rows, merged=(), formats=None, others=None):
        workbook = Workbook()
        for row in rows:
            workbook.active.append(row)
        for cells in merged:
            workbook.active.merge_cells(cells)
        for cell, shown in (formats or {}).items():
            workbook.active[cell].number_format = shown
        for title, other_rows in (others or {}).items():
            sheet = workbook.create_sheet(title, 0)
            for row in other_rows:
                sheet.append(row)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(re.search(old, content) for content in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, re.sub(old, new, content))


def test_typed_cells_under_a_merged_title_are_read_as_they_show(book):
    path = book(
        ["Final inspection"],
        [],
        ["Date", "Time", "S/N", "Over wires"],
        [date(2026, 3, 2), time(6, 15), 7, 10.234],
        [None, datetime(2026, 3, 2, 7, 0), 8, "10,230"],
        merged=["A1:D1"],
        formats={"C4": "000"},
    )
    rows = read_rows(path, FileOptions(decimal=DecimalMark.COMMA))
    assert [(row.number, row.fields) for row in rows] == [
        (4, {"time": "2026-03-02T06:15:00", "serial": "007", "over_wires": 10.234}),
        (5, {"time": "2026-03-02T07:00:00", "serial": "8", "over_wires": 10.23}),
    ]


def test_a_number_cell_is_never_in_doubt_about_its_point(book):
    rows = read_column(book(["load"], [1.234], [500]), "load")
    assert [row.fields["load"] for row in rows] == [1.234, 500]


def test_a_part_merged_downwards_is_of_each_row(book):
    path = book(["l1", "part"], [0.5, "tee"], [0.25], [1], merged=["B2:B3"])
    assert [row.fields.get("part") for row in read_rows(path)] == ["tee", "tee", None]


def test_a_fraction_that_became_a_date_is_rejected(book):
    [row] = read_rows(book(["l1"], [date(2026, 1, 2)]))
    assert "is a date, not a number" in row.problem


def test_a_formula_counts_only_with_its_saved_result(book):
    path = book(["value", "lot", "spare"], ["=8+1"], ["=4+4"], [9, "=A1"], [9, None, "=A1"])
    rewrite(path, rb"<f>8\+1</f><v( ?/>|></v>)", b"<f>8+1</f><v>9</v>")
    saved, unsaved, text, unused = read_rows(path)
    assert saved.fields == {"value": 9}
    assert "no saved result" in unsaved.problem
    assert "no saved result" in text.problem
    assert unused.problem is None


def test_rows_past_a_wrongly_stated_size_are_read(book):
    path = book(["value"], [8], [9])
    rewrite(path, b'ref="A1:A3"', b'ref="A1:A1"')
    assert [row.fields["value"] for row in read_rows(path)] == [8, 9]


def test_the_one_sheet_with_readings_is_found_and_two_need_a_choice(book):
    [row] = read_rows(book(["value"], [9], others={"Cover": [["Report"]]}))
    assert row.fields == {"value": 9}
    path = book(["value"], [9], others={"Night": [["value"], [8]]})
    with pytest.raises(InputError, match="--sheet among 'Night', 'Sheet'"):
        list(read_rows(path))
    assert [row.fields for row in read_rows(path, FileOptions(sheet="night"))] == [{"value": 8}]


def test_a_zip_bomb_is_refused_unread(book):
    path = book(["value"], [9])
    rewrite(path, b"<sheetData>", b"<sheetData>" + b" " * (10 << 20))
    with pytest.raises(InputError, match="unpacks to 10 MiB"):
        list(read_rows(path))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("old.xls", b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        ("locked.xlsx", b"\xd0\xcf\x11\xe0", "password"),
        ("cut.xlsx", b"PK\x03\x04", "damaged"),
    ],
)
def test_a_workbook_that_cannot_be_read_says_why(rows, name, content, message):
    with pytest.raises(InputError, match=message):
        rows(content, name)
