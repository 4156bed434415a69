import sqlite3
from contextlib import closing
from dataclasses import replace

import psutil
import pytest

from pitchline.drills import processes, runner
from pitchline.drills.checks import MOST_MEMORY, Evidence, breaches

A, B = ("bench", 1), ("bench", 2)
ALARM = ("out_of_tolerance", B)
SOUND = Evidence([A, B], [A, B], [A, B], [B], [ALARM], {"service": MOST_MEMORY})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"stored": [B], "owed": []}, "1 with a verdict, but not stored, first reading 1 of bench"),
        ({"stored": [B], "answered": []}, "1 sent, but not stored"),
        ({"stored": [A, B, A]}, "1 stored twice"),
        ({"alarms": [ALARM, ALARM]}, "1 with a doubled alarm"),
        ({"alarms": []}, "1 failed without an alarm"),
        ({"memory": {"service": 600 * 2**20}}, "service took 600 MiB"),
    ],
)
def test_each_check_can_fail(change, said):
    assert list(breaches(SOUND)) == []
    [breach] = breaches(replace(SOUND, **change))
    assert said in breach


def test_a_drill_notices_a_lost_record_and_leaves_nothing_behind(monkeypatch, tmp_path):
    monkeypatch.setenv("PITCHLINE_BROKER", "not a broker")
    folders = []

    def lose_a_record(plant):
        folders.append(plant.folder)
        plant.publishers[0].send(3)
        plant.wait_recovered()
        with closing(sqlite3.connect(plant.store.file, timeout=60)) as database, database:
            database.execute("DELETE FROM reading WHERE station = 'plc' AND id = '1'")
        raise processes.GaveUp("no recovery")

    before = set(psutil.Process().children())
    outcome = runner.run(runner.Drill("lossy", runner.ALONE, lose_a_record), quick=True)
    assert outcome.breaches == [
        "no recovery",
        "1 with a verdict, but not stored, first reading 1 of plc",
        "1 sent, but not stored, first reading 1 of plc",
    ]
    assert outcome.peak_mib > 20
    assert set(psutil.Process().children()) <= before
    assert not folders[0].exists()


def test_an_unknown_drill_is_refused_with_the_names(cli):
    refused = cli("drill", "fire")
    assert refused.status == 2 and "kill-service" in refused.err


def test_a_missing_program_is_named_before_anything_starts(cli, monkeypatch):
    monkeypatch.setattr(processes.shutil, "which", lambda *_, **__: None)
    refused = cli("drill")
    assert (refused.status, refused.out) == (1, "")
    assert "mosquitto is not installed" in refused.err and "lock-sqlite" in refused.err
