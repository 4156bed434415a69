import pytest

from daq.files import DateOrder
from standards.errors import InputError


def table(*times):
    return "time;l1\n" + "".join(f"{time};0\n" for time in times)


@pytest.mark.parametrize(
    ("cell", "time"),
    [
        ("2026-03-02T18:15:00Z", "2026-03-02T18:15:00+00:00"),
        ("2026-03-02 18:15:00.25 +05:30", "2026-03-02T18:15:00.250000+05:30"),
        ("2026/3/2 18:15", "2026-03-02T18:15:00"),
        ("2026年3月2日 18:15", "2026-03-02T18:15:00"),
        ("20260302181500", "2026-03-02T18:15:00"),
        ("16.03.2026 18:15", "2026-03-16T18:15:00"),
        ("3/16/26 6:15 PM", "2026-03-16T18:15:00"),
        ("13/03/26 12:05 am", "2026-03-13T00:05:00"),
        ("03/03/2026", "2026-03-03T00:00:00"),
        ("2-Mar-26", "2026-03-02T00:00:00"),
        ("March 2nd, 2026, 6:15 p.m.", "2026-03-02T18:15:00"),
        ("2. März 2026", "2026-03-02T00:00:00"),
        ("Mon, 02 Mar 2026 18:15:00 GMT", "2026-03-02T18:15:00+00:00"),
        ("45658,75", "2025-01-01T18:00:00"),
        ("1700000000", "2023-11-14T22:13:20+00:00"),
    ],
)
def test_date_spellings(fields, cell, time):
    assert fields(table(cell))[0]["time"] == time


@pytest.mark.parametrize("cell", ["31/02/2026", "2026-13-02", "2026-03-02 06:15 CST", "####", "7"])
def test_what_is_no_date_is_a_problem(rows, cell):
    assert "is not a date" in rows(table(cell))[0].problem


def test_a_later_row_settles_the_order(fields):
    assert fields(table("02/03/2026", "13/03/2026"))[0]["time"].startswith("2026-03-02")
    assert fields(table("02/03/2026", "02/13/2026"))[0]["time"].startswith("2026-02-03")


@pytest.mark.parametrize("others", [(), ("13/03/2026", "03/14/2026"), ("2026-03-13",)])
def test_an_order_that_nothing_settles_stops_the_file(rows, others):
    with pytest.raises(InputError, match=r"row 2: .*2 March 2026.*3 February 2026.*--date-order"):
        rows(table("02/03/2026", *others))


def test_one_ambiguous_date_among_plain_ones_costs_only_its_row(rows):
    found = rows(table("2026-03-01", "02/03/2026", "2026-03-03"))
    assert [bool(row.problem) for row in found] == [False, True, False]


@pytest.mark.parametrize(
    ("order", "day"), [("dmy", "2004-03-02"), ("mdy", "2004-02-03"), ("ymd", "2002-03-04")]
)
def test_the_flag_settles_the_order(fields, order, day):
    found = fields(table("02/03/04", "2026-03-02"), date_order=DateOrder(order))
    assert [row["time"][:10] for row in found] == [day, "2026-03-02"]


def test_a_date_against_the_flag_is_a_problem(rows):
    assert "order mdy" in rows(table("13/03/2026"), date_order=DateOrder.MDY)[0].problem


def test_date_and_time_columns_are_joined_in_the_headings_zone(fields):
    found = fields("Date,Time (UTC),l1\n2026-03-02,6:15,0\n")
    assert found == [{"time": "2026-03-02T06:15:00+00:00", "l1": 0}]


def test_a_time_of_day_needs_a_date(rows, fields):
    assert "--set date=" in rows(table("06:15"))[0].problem
    assert (
        fields(table("06:15"), supplied={"date": "2026-03-02"})[0]["time"] == "2026-03-02T06:15:00"
    )
