import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from db.tables import quarantine, readings
from pitchline import importing
from spc.service.intake import Intake
from tests.rig.command import as_file

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
STUD = ("--part", "stud", "--thread", "M10x1.5-6g")
TIMED = "time,value\n2026-03-02 06:15,8.93\n2026-03-02 06:15,8.93\n"


@pytest.fixture
def run(cli, tmp_path):
    def run(content, *flags):
        path = as_file(content, tmp_path)
        return cli("import", path, "--db", f"sqlite:///{tmp_path}/plant.db", *flags)

    return run


@pytest.fixture
def counts(run):
    def counts(content, *flags):
        summary = json.loads(run(content, "--json", *flags).out)
        return summary["stored"], summary["repeated"], summary["rejected"]

    return counts


@pytest.fixture
def column(tmp_path):
    def select(name, table=readings):
        with closing(sqlite3.connect(tmp_path / "plant.db")) as db:
            return [
                value for (value,) in db.execute(f"SELECT {name} FROM {table.name} ORDER BY seq")
            ]

    return select


@pytest.mark.parametrize("text", [TIMED, "value\n8.93\n8.93\n", "id,value\na,8.93\nb,8.93\n"])
def test_equal_rows_are_two_readings_and_a_second_import_adds_nothing(counts, column, text):
    assert counts(text, *STUD) == (2, 0, 0)
    assert counts(text, *STUD) == (0, 2, 0)
    assert column("imported") == [1, 1]


def test_a_timed_file_that_grew_adds_only_its_new_rows(counts):
    counts(TIMED, *STUD)
    assert counts(TIMED + "2026-03-02 06:15,8.93\n", "--part", "stud") == (1, 2, 0)


def test_an_id_that_comes_again_is_a_repeat_or_a_conflict(counts):
    assert counts("id,value\na,8.93\na,8.93\na,8.94\n", *STUD) == (1, 1, 1)


@pytest.mark.parametrize("text", [TIMED, "value\n8.93\n8.93\n"])
def test_rejected_rows_are_stored_once_the_missing_flag_is_given(counts, text):
    assert counts(text, "--part", "stud") == (0, 0, 2)
    assert counts(text, *STUD) == (2, 0, 0)


def test_a_bad_row_is_named_and_kept_once_with_its_text(run, column):
    for _ in range(2):
        outcome = run("value\n8.9x\n8.93\n", *STUD)
    assert (outcome.status, outcome.err) == (0, "row 2: value: '8.9x' is not a number\n")
    assert outcome.out == "2 rows: 0 stored, 1 repeated, 1 rejected\n"
    [payload] = column("payload", quarantine)
    assert json.loads(payload) == {"file": "readings.csv", "row": 2, "cells": {"value": "8.9x"}}


def test_a_file_that_proves_unreadable_at_its_end_stores_nothing(run, column, monkeypatch):
    monkeypatch.setattr(importing, "ROWS_A_TRANSACTION", 1)
    assert run(TIMED, *STUD, "--map", "Charge=lot").status == 2
    assert column("id") == []


def test_station_and_time_zone_come_from_the_flags(run, column):
    run(TIMED, *STUD, "--station", "lathe-1", "--timezone", "Asia/Tokyo")
    assert column("station") == ["lathe-1"] * 2
    assert column("time")[0].startswith("2026-03-01 21:15")


def test_a_second_run_completes_an_interrupted_one(run, counts, monkeypatch):
    take, calls = Intake.take, []

    def interrupted(intake, entries):
        calls.append(entries)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return take(intake, entries)

    monkeypatch.setattr(importing, "ROWS_A_TRANSACTION", 1)
    monkeypatch.setattr(Intake, "take", interrupted)
    outcome = run(TIMED, *STUD)
    assert outcome.status == 1
    assert "again to finish" in outcome.err
    assert counts(TIMED, *STUD) == (1, 1, 0)


@pytest.mark.parametrize("name", ["bench.csv", "wires.csv", "readings.jsonl"])
def test_import_stores_the_verdicts_that_score_gives(cli, run, column, name):
    def gist(verdicts):
        return [(v["result"], v["pitch_diameter"], v["reasons"]) for v in verdicts]

    scored = json.loads(cli("score", SAMPLES / name, "--json").out)
    run(SAMPLES / name)
    assert gist(map(json.loads, column("verdict"))) == gist(
        verdict for verdict in scored if verdict["result"] != "rejected"
    )


def test_rows_below_a_rejected_one_still_have_its_thread(counts):
    assert counts("part,thread,value\nstud,M10x1.5-6g,8.9x\nstud,,8.93\n") == (1, 0, 1)


def test_rows_of_another_thread_are_never_judged_by_the_first(counts):
    text = "part,thread,value\nstud,M10x1.5-6g,8.93\nstud,M10x1.5-6h,8.93\nstud,,8.93\n"
    assert [counts(text), counts(text)] == [(1, 0, 2), (0, 1, 2)]


def test_the_plan_ties_a_characteristic_and_the_others_are_named(cli, run, tmp_path):
    cli("plan", "load", SAMPLES / "plan.toml", "--db", f"sqlite:///{tmp_path}/plant.db")
    outcome = run(SAMPLES / "studs.dfq")
    assert outcome.out == "4 rows: 4 stored (4 pass), 0 repeated, 0 rejected\n"
    assert "/2 'Length'" in outcome.err


def test_any_characteristic_is_charted_against_the_files_limits(cli):
    outcome = cli("chart", SAMPLES / "studs.dfq", "--characteristic", "length")
    assert outcome.status == 0
    assert "39.8" in outcome.out
    assert "40.2" in outcome.out


def test_a_row_stops_waiting_in_quarantine_once_a_later_import_stores_it(counts, column):
    rows = "id,value\na1,89.3\na2,89.4\n"
    assert counts(rows, *STUD) == (0, 0, 2)
    assert counts(rows.replace("89.3", "8.93"), *STUD) == (1, 0, 1)
    assert column("replayed IS NULL", quarantine) == [0, 1]
