import json

from sqlalchemy import func

from db import rescoring
from db.tables import readings
from tests.fixtures.make_release import fill
from tests.rig.shop import BAD, GOOD, Shop


def test_later_revisions_voids_and_calibrations_change_no_verdict(
    store, database, cli, monkeypatch
):
    monkeypatch.setattr(rescoring, "_ROWS_A_QUERY", 7)
    fill(store)
    outcome = cli("verify", "--db", database)
    assert (outcome.status, outcome.out) == (0, "Readings rescored: 35. Verdicts that differ: 0.\n")


def test_each_altered_row_is_found(store, database, cli):
    Shop(store).gauge([BAD, GOOD, GOOD, BAD, GOOD, GOOD, GOOD])
    altered = {
        "r0": {"result": "pass"},
        "r1": {"sent": func.replace(readings.c.sent, "8.928", "8.93")},
        "r2": {"upper": 9.5},
        "r3": {"verdict": func.replace(readings.c.verdict, '"code":"', '"code":"x')},
        "r4": {"sent": "{"},
        "r5": {"plan_revision": 9},
    }
    with store.writing() as connection:
        for id_, values in altered.items():
            connection.execute(readings.update().where(readings.c.id == id_).values(values))
    outcome = cli("verify", "--db", database, "--json")
    found = {
        reading["id"]: [tuple(each.values()) for each in reading["differences"]]
        for reading in json.loads(outcome.out)["differing"]
    }
    assert (outcome.status, list(found)) == (1, list(altered))
    assert found["r0"] == [("result", "pass", "fail")]
    assert found["r1"] == [("pitch_diameter", 8.928, 8.93)]
    assert found["r2"] == [("upper", 9.5, 8.994)]
    assert found["r3"][0][0] == "reasons"
    assert found["r5"] == [("result", "pass", "unreadable: plan revision 9 is missing")]
    assert "  result: stored pass, rescored fail\n" in cli("verify", "--db", database).out
