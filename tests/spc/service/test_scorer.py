"""The intake remembers scores. None of this may ever change a verdict."""

from datetime import UTC, datetime
from itertools import count
from zoneinfo import ZoneInfo

import pytest

from db.listing import Selection, list_readings
from spc.service import scorer
from spc.service.entries import Entry
from spc.service.gauges import acts
from spc.service.intake import Intake
from standards.calibration.gauge import Gauge
from standards.reading import LABELS, parse_reading, split_labels
from tests.rig.shop import NAMES, Shop

PORT = {"part": "tee", "thread": "3/8-18 NPTF-1", "side": "internal"}
SIGNED = {"who": "op-17", "why": "test"}


@pytest.fixture
def take(store):
    """One intake for all calls, as in a service."""
    intake, numbers = Intake(store, ZoneInfo("UTC"), "test"), count()

    def take(fields, **how):
        entry = Entry(fields, "s", f"r{next(numbers)}", datetime.now(UTC), **how)
        return intake.take([entry])[0]

    take.memory = intake.memory
    return take


def test_an_equal_value_is_scored_once_and_stored_with_its_own_labels(take, store, monkeypatch):
    take(NAMES | {"value": 9.0, "serial": "1", "lot": "A", "time": "2999-01-01T00:00Z"})
    monkeypatch.delattr(scorer, "score_against")
    second = take(NAMES | {"value": 9.0, "serial": 2, "lot": " ", "time": "2026-03-02T06:15Z"})
    assert (second["id"], second["result"]) == ("r1", "fail")
    assert "clock" not in str(second["notes"])
    with store.reading() as connection:
        items = list_readings(connection, Selection(serial="2"), 0, 10).items
        assert [item["id"] for item in items] == ["r1"]
        assert len(list_readings(connection, Selection(lot="A"), 0, 10).items) == 1


def test_a_revised_plan_judges_the_same_value_anew(take, store):
    assert [take(NAMES | {"value": 8.99})["result"] for _ in "ab"] == ["pass", "pass"]
    Shop(store).plan(limits={"pitch_diameter": [8.9, 8.95]})
    assert take(NAMES | {"value": 8.99})["result"] == "fail"


def test_a_gauge_that_enters_the_register_judges_the_same_value_anew(take, store):
    sent = NAMES | {"over_wires": 10.29, "wire": 0.866, "gauge": "w"}
    # d2 = M - 3w + 0.866025 P: 8.99104 with the stated wire, 8.99704 with the registered.
    assert take(sent)["result"] == "pass"
    wires = Gauge.checked({"id": "w", "type": "wires", "diameter": 0.864, "unit": "mm"})
    acts.add_gauge(store, wires, **SIGNED)
    assert [take(sent)["result"] for _ in "ab"] == ["fail", "fail"]


def test_what_an_export_supplies_is_neither_remembered_nor_overruled(take):
    sent = NAMES | {"over_wires": 10.29, "wire": 0.866}
    exported = {"from_register": {"wire": 0.864}}
    results = [take(sent, **how)["result"] for how in (exported, {}, exported)]
    assert results == ["fail", "pass", "fail"]


def test_a_check_that_completes_one_piece_does_not_pass_the_next(take):
    take(PORT | {"serial": "1", "l1": 0, "crest": "B", "root": "B"})
    results = [take(PORT | {"serial": serial, "l3": 0})["result"] for serial in "12"]
    assert results == ["pass", "incomplete"]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"nogo_turns": True}, "nogo_turns must be a number"),
        ({"time": "noon"}, "time must be written like"),
        ({"lot": ["A"]}, "lot must be text"),
    ],
)
def test_a_remembered_score_lets_no_bad_field_through(take, wrong, cause):
    sent = NAMES | {"go_enters": True, "nogo_turns": 1}
    assert take(sent)["result"] == "pass"
    (reason,) = take(sent | wrong)["reasons"]
    assert cause in reason["text"]


def test_the_memory_is_bounded(take, monkeypatch):
    monkeypatch.setattr(scorer, "_MOST_REMEMBERED", 3)
    for step in range(7):
        take(NAMES | {"value": 8.9 + step / 1000})
        assert 0 < len(take.memory) <= 3


@pytest.mark.parametrize("value", [" a ", 123.0, "", " ", None])
def test_labels_are_read_as_in_a_whole_reading(value):
    fields = dict.fromkeys(LABELS, value) | {"time": "2026-03-02t06:15z", "value": 9.0}
    labels, rest = split_labels(fields)
    reading = parse_reading(fields)
    assert rest == {"value": 9.0}
    assert {name: labels.get(name) for name in LABELS} == {n: getattr(reading, n) for n in LABELS}
