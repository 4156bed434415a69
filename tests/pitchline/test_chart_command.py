import json
from pathlib import Path

import pytest

from tests.rig.command import as_file

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
TWO_PARTS = "part,thread,value\na,M10-6g,8.93\nb,M8-6g,7.10\na,M10x1.5-6g,8.94\nb,M8-6g,oops\n"


@pytest.fixture
def chart(cli, tmp_path):
    def run(content, *flags):
        return cli("chart", as_file(content, tmp_path), *flags)

    return run


def answer(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_sample_file_gives_a_forecast_and_a_picture(cli, tmp_path, name, start):
    outcome = cli("chart", SAMPLES / "wires.csv", "-o", tmp_path / name)
    assert (outcome.status, outcome.err) == (0, "")
    assert "parts left on this tool" in outcome.out and "8.862 to 8.994 mm" in outcome.out
    assert (tmp_path / name).read_bytes().startswith(start)


def test_any_column_is_charted_by_its_baseline(chart):
    flags = ("--column", "x", "--baseline", 6, "--upper", 20, "--json")
    found = answer(chart("x\n10\n12\n10\n12\n10\n12\n17\n", *flags))
    assert (found["lower"][0], found["upper"][0]) == pytest.approx((5.6809, 16.3191), abs=2e-3)
    assert found["signals"] == [{"point": 6, "rule": 1}]
    assert (found["capability"]["upper"], found["capability"]["cp"]) == (20, None)


def test_a_bad_cell_is_a_gap_and_is_named(chart):
    outcome = chart("n,x\n1,10\n2,12\n3,oops\n4,20\n5,22\n", "--column", "x", "--json")
    found = answer(outcome)
    assert found["values"] == [10, 12, None, 20, 22]
    assert found["sigma"] == pytest.approx(1.773, abs=1e-3)
    assert "row 4 is left out" in outcome.err and found["left_out"][0]["row"] == 4


def test_values_that_never_vary_show_no_nan(chart, tmp_path):
    flags = ("--column", "x", "--lower", 4, "--upper", 6, "-o", tmp_path / "flat.svg")
    outcome = chart("x\n" + "5\n" * 6, *flags)
    assert "undefined" in outcome.out and "nan" not in outcome.out.lower().split()


def test_counts_and_subgroups_come_from_other_columns(chart):
    table = "bad,n,lot\n1,10,1\n3,10,1\n2,20,2\n6,20,2\n"
    rates = answer(chart(table, "--column", "bad", "--kind", "p", "--sizes", "n", "--json"))
    assert (rates["center"], rates["drift"]) == (pytest.approx([0.2] * 4), None)
    means = answer(chart(table, "--column", "bad", "--subgroups", "lot", "--json"))
    assert (means["kind"], means["values"]) == ("xbar-r", [2, 4])


def test_readings_form_subgroups_by_their_field(chart, tmp_path):
    table = "subgroup,value\nA,8.92\nA,8.94\nB,8.93\nB,8.95\n"
    flags = ("--thread", "M10-6g", "--kind", "xbar-s", "--json", "-o", tmp_path / "x.svg")
    assert answer(chart(table, *flags))["values"] == pytest.approx([8.93, 8.94])


def test_a_part_is_chosen_from_several(chart):
    found = answer(chart(TWO_PARTS, "--part", "a", "--json"))
    assert (found["values"], found["tolerance"]["upper"]) == ([8.93, 8.94], 8.994)


def test_a_files_points_go_by_time_and_count_once(chart):
    rows = ("1,09:00,A,8.95", "2,07:00,,8.92", "2,07:00,,8.92", "3,08:00,A,8.99")
    table = "id,time,serial,value\n" + "\n".join(r.replace(",", ",2026-03-02 ", 1) for r in rows)
    found = answer(chart(table, "--thread", "M10-6g", "--timezone", "Asia/Tokyo", "--json"))
    assert found["values"] == [8.92, 8.95]
    assert found["points"][0]["time"] == "2026-03-02T07:00:00+09:00"


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (TWO_PARTS, (), "choose with --part and --feature"),
        (TWO_PARTS, ("--part", "c"), "no readings of that part"),
        (TWO_PARTS, ("--part", "a", "--kind", "pie"), "no chart of kind 'pie'"),
        (TWO_PARTS, ("--part", "a", "--kind", "p"), "needs --column"),
        (TWO_PARTS, ("--part", "a", "--lower", 9.5), "must be below the upper"),
        (TWO_PARTS, ("--part", "a", "-o", "chart.gif"), "must end in .png"),
        (TWO_PARTS, ("--part", "a", "--column", "value"), "takes no --plan, --part"),
        (TWO_PARTS, ("--column", "width"), "no column is headed 'width'"),
        (TWO_PARTS, ("--column", "part"), "no numbers under 'part'"),
        ("thread,value\nM10-6g,8.93\nM8-6g,7.1\n", (), "several threads"),
        ("value\n8.93\n", (), "no thread is named"),
    ],
)
def test_bad_input_is_refused_with_its_cause(chart, content, flags, cause):
    outcome = chart(content, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_subgroups_may_have_text_labels(chart):
    table = "x,lot\n1,early\n3,early\n2,late\n6,late\n"
    assert answer(chart(table, "--column", "x", "--subgroups", "lot", "--json"))["values"] == [2, 4]


def test_wears_puts_the_limits_around_the_trend(chart):
    table = "value\n" + "".join(f"{8.88 + n / 1000 + n % 3 / 1000:.3f}\n" for n in range(60))
    for flags in (("--column", "value"), ("--thread", "M10-6g")):
        assert answer(chart(table, *flags, "--rules", "1,2", "--json"))["signals"]
        assert not answer(chart(table, *flags, "--rules", "1,2", "--wears", "--json"))["signals"]


def test_a_short_run_is_in_percent_of_tolerance(chart):
    table = "thread,machine,value\nM10-6g,a,8.928\nM8-6g,a,7.160\nM8-6g,b,7.1\n"
    assert answer(chart(table, "--machine", "a", "--json"))["values"] == pytest.approx([50, 100])


def test_a_bare_column_is_told_which_flag_it_lacks(chart):
    assert "give --wire" in chart("over_wires\n10.23\n").err
    assert "give --thread" in chart("over_wires\n10.23\n", "--wire", "0.866").err


def test_a_full_disk_leaves_the_earlier_picture_whole(chart, tmp_path, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    (picture := tmp_path / "a.svg").write_text("earlier")
    monkeypatch.setattr("os.fsync", full)
    assert chart("x\n1\n2\n", "--column", "x", "-o", picture).status == 1
    assert picture.read_text() == "earlier"
    assert not list(tmp_path.glob(".*.part"))
