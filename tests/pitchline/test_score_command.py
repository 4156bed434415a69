import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from pitchline.offline import score_file
from tests.rig.command import as_file

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "docs" / "samples"
PLAN = SAMPLES / "plan.toml"


@pytest.fixture
def verdicts(cli, tmp_path):
    def run(content, *flags):
        path = as_file(content, tmp_path)
        outcome = cli("score", path, "--json", *flags)
        assert (outcome.status, outcome.err) == (0, "")
        return json.loads(outcome.out)

    return run


def results(verdicts):
    return [verdict["result"] for verdict in verdicts]


def why(verdict):
    return verdict["reasons"][0]["text"]


@pytest.mark.parametrize("flags", [(), ("--plan", PLAN)])
def test_the_samples_score_alike_with_and_without_their_plan(verdicts, flags):
    wires = verdicts(SAMPLES / "wires.csv", *flags)
    assert results(wires) == ["pass"] * 120
    # 10.204 over 0.866 wires: 10.204 - 3 × 0.866 + 0.866025 × 1.5.
    assert wires[0]["pitch_diameter"] == pytest.approx(8.90504, abs=1e-5)

    bench = verdicts(SAMPLES / "bench.csv", *flags)
    assert results(bench) == ["pass", "fail", "pass", "fail", "pass", "rejected"]
    assert [verdict["row"] for verdict in bench] == [4, 5, 6, 7, 8, 9]

    lines = verdicts(SAMPLES / "readings.jsonl", *flags)
    assert results(lines) == ["pass", "incomplete", "pass", "fail"]
    assert (lines[0]["id"], lines[0]["lower"], lines[0]["upper"]) == ("a1", 8.862, 8.994)


def test_the_manual_shows_what_the_command_prints(cli, monkeypatch):
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    command, shown = re.search(r"\$ pitchline (.*?)\n(.*?)```", manual, re.DOTALL).groups()
    monkeypatch.chdir(ROOT)
    assert cli(*shlex.split(command)).out == shown


def test_each_row_is_judged_by_its_own_thread_or_the_one_last_named(verdicts):
    found = verdicts(
        "part,thread,value\na,M10-6g,8.9\nb,M8-6g,7.1\na,,8.9\na,M8-6g,7.1\na,,7.1\nc,,7\n"
    )
    assert results(found) == ["pass"] * 5 + ["rejected"]
    assert [verdict["upper"] for verdict in found[:5]] == [8.994, 7.16, 8.994, 7.16, 7.16]
    assert "--thread" in why(found[5])


def test_a_rejected_row_still_names_the_thread_for_those_below(verdicts):
    found = verdicts("thread,value\nM10-6g,8.9\nM8-6g,x\n,7.1\nM1O,8.9\n,8.9\n")
    assert results(found) == ["pass", "rejected", "pass", "rejected", "rejected"]


def test_a_side_is_not_carried_over_to_a_row_that_names_its_own_thread(verdicts):
    found = verdicts("thread,side,l1,l3\n3/8 NPTF,internal,0,0\n,,0,0\n3/8 NPTF,,0,0\n")
    assert results(found) == ["pass", "pass", "rejected"]


def test_with_a_plan_a_contradicting_thread_is_rejected(verdicts):
    content = "part,thread,value\nstud-40,M8-6g,7.1\nstud-40,,8.9\nother,M8-6g,7.1\n"
    found = verdicts(content, "--plan", PLAN)
    assert results(found) == ["rejected", "pass", "pass"]
    assert "the plan has no part 'other'" in found[2]["notes"][-1]


def test_a_plan_of_one_feature_serves_rows_that_name_no_part(verdicts, tmp_path):
    plan = tmp_path / "plan.toml"
    plan.write_text('[[feature]]\npart = "a"\nthread = "M10-6g"\n', encoding="utf-16")
    assert results(verdicts("value\n8.9\n9.0\n", "--plan", plan)) == ["pass", "fail"]


def test_only_readings_of_one_piece_complete_each_other(verdicts):
    content = "part,serial,GO,NOT GO\na,007,OK,\na,7,,OK\nb,007,,OK\na,,OK,\na,,,OK\na,007,,OK\n"
    assert results(verdicts(content, "--thread", "M8-6H")) == ["incomplete"] * 5 + ["pass"]


def test_an_id_again_gets_its_verdict_again_unless_the_content_differs(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(
        "id,station,serial,thread,GO,NOT GO\n"
        "1,a,5,M8-6H,OK,\n2,a,5,,,OK\n1,a,5,M8-6H,OK,\n1,a,5,M8-6H,NOK,\n1,b,6,M8-6H,NOK,\n"
    )
    first, second, again, other, elsewhere = score_file(path)
    assert (first.verdict.result, second.verdict.result) == ("incomplete", "pass")
    assert (again.verdict, again.repeat) == (first.verdict, True)
    assert (other.verdict.result, other.verdict.id) == ("rejected", "1")
    assert "row 2 has the same id" in other.verdict.reasons[0].text
    assert elsewhere.verdict.result == "fail"


def test_a_serial_that_never_changes_is_scored_by_its_latest_readings(verdicts):
    content = "serial,GO,NOT GO\n" + "1,OK,OK\n" * 60 + "1,OK,\n1,,OK\n"
    assert results(verdicts(content, "--thread", "M10-6g")[-2:]) == ["incomplete", "pass"]


def test_flags_supply_and_map_columns(verdicts):
    flags = (
        "--thread M10x1.5-6g --wire 0,866 --map Maß=over_wires --date-order dmy --set station=s1"
    )
    [verdict] = verdicts("Date;Maß\n02/03/2026;10,230\n", *flags.split())
    assert (verdict["result"], verdict["station"]) == ("pass", "s1")
    assert verdict["pitch_diameter"] == pytest.approx(8.93104, abs=1e-5)


def test_a_header_alone_gives_an_empty_array(verdicts):
    assert verdicts("thread,value\n") == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent.csv", "absent.csv: No such file"),
        ("cut.json", "cut.json: not valid JSON at line 2"),
        ("good.csv --plan absent.toml", "absent.toml: No such file"),
        ("good.csv --plan good.csv", "good.csv: "),
        ("good.csv --map value", "HEADING=FIELD"),
        ("good.csv --set colour=red", "unknown field 'colour'"),
        ("good.csv --wire thin", "wire: 'thin' is not a number"),
        ("good.csv --unit feet", "neither mm nor in"),
    ],
)
def test_bad_input_is_one_line_and_no_half_answer(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    Path("good.csv").write_text("thread,value\nM10-6g,8.9\n")
    Path("cut.json").write_text('[{"thread": "M10-6g", "value": 8.9},\n{"thr')
    outcome = cli("score", "--json", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_a_cell_cannot_steer_the_terminal(cli, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("part,thread,value,Remark\n[red]\x1b[2J,M10-6g,8.9,x\n")
    printed = cli("score", path).out
    assert "[red]\\x1b[2J" in printed
    assert printed.endswith("play no part in a verdict: Remark\n")


def test_scoring_a_file_loads_no_pandas():
    script = (
        "import sys, pitchline.cli; from pitchline.offline import score_file;"
        "print(len(list(score_file(sys.argv[1]))), 'pandas' in sys.modules)"
    )
    command = [sys.executable, "-c", script, SAMPLES / "wires.csv"]
    assert subprocess.check_output(command, text=True).split() == ["120", "False"]


def test_an_uncertainty_in_micrometres_marks_a_reading_near_a_limit(cli, tmp_path):
    file = tmp_path / "near.csv"
    file.write_text("Value (mm),Uncertainty (µm)\n8.992,3\n8.990,3\n", encoding="utf-8")
    assert cli("score", file, "--thread", "M10-6g").out.count("marginal") == 1
