"""The SQL views hold what the API gives, on both databases."""

import re
from datetime import datetime
from pathlib import Path

import pytest

from db.events import list_events
from db.export import stream_readings
from db.listing import Selection
from db.reading_columns import COLUMNS, flat
from db.tables import events, readings
from tests.rig.shop import BAD, GOOD, NAMES, Shop

MANUAL = (Path(__file__).parents[2] / "docs/views.md").read_text()
TIMES = ("time", "received", "raised", "ended", "acknowledged", "void_time")
PIPE = {"part": "tee", "thread": "3/8-18 NPTF-2", "side": " External"}
ODD = {"\0": None, "\ud800": "", "path": "C:\\u0000 😀"}
SENT = [
    NAMES | {"value": BAD, "lot": "L'1", "gauge": ["b", "Z", "b"], "step": 3.0, "operator": 17},
    NAMES | {"over_wires": "\xa010.23 ", "wire": 0.866, "flank_errors": "0.25; −0.1"} | ODD,
    NAMES
    | {
        "over_wires": 10.23,
        "wire": 0.866,
        "force": 4,
        "temperature": " ",
        "pitch_error": "1e-999",
        "flank_errors": [0.1, "-0.2"],
        "lean_correction": "No",
    },
    NAMES | {"value": 0.388, "unit": "Inches", "element": "MAJOR", "step": "😀 1.0"},
    NAMES | {"value": 8.863, "element": "pitch diameter", "uncertainty": 0.002},
    NAMES | {"go_enters": "Yes", "nogo_enters": 0, "stage": "after plating"},
    NAMES | {"go_enters": False, "nogo_turns": 3.5},
    PIPE | {"l1": 0.5, "l2": "+.75", "crest": "mn", "root": "None"},
]


def rows(store, query):
    with store.reading() as connection:
        return [timed(row) for row in connection.exec_driver_sql(query).mappings()]


def timed(row):
    return {
        name: datetime.fromisoformat(value) if name in TIMES and isinstance(value, str) else value
        for name, value in row.items()
    }


@pytest.fixture
def shop(store):
    shop = Shop(store)
    shop.send(SENT)
    shop.event("void", reading="r1", operator="op-17", reason="dirty", text="x", odd="\0\udc00\\")
    shop.event("void", reading="r1", operator="op-9")
    shop.event("note", reading="r2", text="100% checked")
    return shop


def test_the_views_agree_with_the_listings_however_a_reading_was_spelt(shop, store):
    supplied = ',"from_register":{"wire":0.8662,"force":null}}'
    with store.writing() as connection:
        third = readings.c.id == "r2"
        verdict = connection.execute(readings.select().where(third)).one().verdict
        connection.execute(readings.update().where(third).values(verdict=verdict[:-1] + supplied))
    found = rows(store, "SELECT * FROM v1_readings ORDER BY seq")
    assert list(found[0]) == [column.name for column in COLUMNS]
    for row, item in zip(found, stream_readings(store, Selection()), strict=True):
        assert row == flat(item)
    assert (found[0]["reason_codes"], found[0]["gauge"], found[0]["step"]) == (
        "oversize",
        "Z; b",
        "3",
    )
    assert (found[1]["over_wires"], found[1]["flank_error_2"]) == (10.23, -0.1)
    assert (found[2]["wire"], found[2]["force"]) == (0.8662, None)

    alarms = [timed(alarm) for alarm in shop.alarms()]
    assert alarms
    assert rows(store, "SELECT * FROM v1_alarms ORDER BY seq") == alarms
    with store.reading() as connection:
        listed = list_events(connection, {}, None, None, 0, 10).items
    for row, item in zip(rows(store, "SELECT * FROM v1_events ORDER BY seq"), listed, strict=True):
        assert row.items() <= timed(item).items()
    for view in ("readings", "alarms", "events"):
        assert [
            n for n in rows(store, f"SELECT * FROM v1_{view}")[0] if f"`{n}`" not in MANUAL
        ] == []


def test_a_damaged_text_empties_its_own_fields_and_no_others(shop, store):
    with store.writing() as connection:
        connection.execute(
            readings.update().where(readings.c.id == "r0").values(sent="{", verdict="x")
        )
        connection.execute(events.update().values(sent="{"))
    found = rows(store, "SELECT * FROM v1_readings ORDER BY seq")
    assert (found[0]["value"], found[0]["pitch_diameter"], found[3]["value"]) == (None, BAD, 0.388)
    assert len(rows(store, "SELECT * FROM v1_events")) == 3


def test_the_manuals_query_runs(store):
    Shop(store).gauge([GOOD], part="stud-40")
    [row] = rows(store, re.search(r"```sql\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert (row["pitch_diameter"], row["lower"], row["upper"]) == (GOOD, 8.862, 8.994)
