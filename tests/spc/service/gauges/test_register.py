import json
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest

from daq.collector.receipt import receipt
from db.lots import of_serial, taken
from spc.service.entries import Entry
from spc.service.gauges import acts
from spc.service.gauges.due import warn_of_due
from spc.service.gauges.recall import recall
from spc.service.gauges.sheet import gauge_sheet
from spc.service.intake import Intake
from standards.calibration.gauge import Gauge
from standards.errors import InputError
from standards.scoring import score
from tests.rig.shop import Shop

ZONE = ZoneInfo("UTC")
NOW = datetime.now(UTC)
SIGNED = {"who": "op-17", "why": "test"}
PLUG = {"type": "plug", "thread": "M8-6H", "role": "go"}
HOLE = {"thread": "M8-6H", "go_enters": True, "nogo_enters": False, "gauge": "g"}
NPTF = "3/8-18 NPTF-1"


def add(store, id="g", **keys):
    acts.add_gauge(store, Gauge.checked({"id": id} | keys), **SIGNED)


def ago(days):
    return NOW - timedelta(days=days)


def calibrate(store, days, passed=True, size=None):
    return acts.record_certificate(store, "g", time=ago(days), passed=passed, size=size, **SIGNED)


def take(store, *readings):
    entries = [
        Entry({"part": "p"} | each, "s", each.get("id", uuid4().hex), datetime.now(UTC))
        for each in readings
    ]
    return Intake(store, ZONE, "test").take(entries)


def hole(days, **fields):
    return HOLE | {"time": ago(days).isoformat()} | fields


def codes(verdicts):
    return [[flag["code"] for flag in verdict["gauge_flags"]] for verdict in verdicts]


def test_a_wire_set_gives_its_diameter_and_later_changes_leave_the_reading_alone(store):
    add(store, type="wires", diameter=0.867, unit="mm")
    sent = {"id": "a", "thread": "M10-6g", "over_wires": 10.23, "gauge": "g", "serial": "1"}
    inches = {"id": "c", "unit": "in", "over_wires": 10.23 / 25.4, "serial": "3"}
    first, own, other = take(
        store, sent, sent | {"id": "b", "wire": 0.866, "serial": "2"}, sent | inches
    )
    # 10.23 - 3 * 0.867 + 1.5 * cos 30°
    assert [each["pitch_diameter"] for each in (first, own, other)] == [8.92804] * 3
    assert "replaces the reading's own 0.866" in own["notes"][0]

    calibrate(store, 0, size=0.865)
    repeat, new = take(store, sent, sent | {"id": "d", "serial": "4"})
    assert (repeat, new["pitch_diameter"]) == (first, 8.93404)
    with store.reading() as connection:
        (stored,) = taken(connection, of_serial("1"), 5)
    assert "wire" not in json.loads(stored.sent)
    assert score(stored.reading, stored.stored.plan).pitch_diameter == 8.92804


def test_an_unknown_gauge_is_no_error_but_gives_no_wire(store):
    wires = {"part": "q", "thread": "M10-6g", "over_wires": 10.23, "gauge": "g"}
    gauged, measured = take(store, HOLE, wires)
    assert (gauged["result"], gauged["gauge_flags"]) == ("pass", [])
    assert "needs wire" in measured["reasons"][0]["text"]


def test_a_dryseal_gauge_that_goes_too_far_on_its_master_is_corrected_back(store):
    add(store, "plug", type="plug", thread=NPTF, role="l1", offset=0.25, basic_count=4)
    add(store, "ring", type="ring", thread=NPTF, role="l1", offset=-0.25)
    port = {"thread": NPTF, "side": "internal", "gauge": "plug", "l3": 1}
    end = {"part": "q", "thread": NPTF, "side": "external", "gauge": "ring", "l1": 1, "l2": 1}
    past, counted, small = take(store, port | {"l1": 1.25}, port | {"l1_engaged": 5.25}, end)
    for verdict in (past, counted):  # E1 + 1 turn of P/16
        assert verdict["result"] == "pass"
        assert verdict["pitch_diameter"] == pytest.approx(0.62701 + 1 / 288, abs=1e-5)
    assert small["reasons"][0]["code"] == "undersize"
    assert small["pitch_diameter"] == pytest.approx(0.61201 - 1.25 / 288, abs=1e-5)


def test_a_second_gauge_is_judged_against_the_earlier_l1_as_that_was_scored(store):
    add(store, type="plug", thread=NPTF, role="l1", offset=0.5)
    add(store, "l3", type="plug", thread=NPTF, role="l3", basic_count=7)
    port = {"thread": NPTF, "side": "internal", "serial": "1"}
    take(store, port | {"l1": 0.5, "gauge": "g"})
    acts.change_gauge(store, "g", {"offset": None}, **SIGNED)
    (second,) = take(store, port | {"l3_engaged": 6.5, "gauge": "l3"})
    assert (second["result"], second["from_register"]) == ("pass", {"l3_engaged": None, "l3": -0.5})


def test_flags_go_by_the_time_taken(store):
    add(store, **PLUG, interval_days=30)
    calibrate(store, 100)
    calibrate(store, 20, passed=False)
    calibrate(store, 10)
    acts.withdraw_gauge(store, "g", who="op-17", why="dropped")
    verdicts = take(store, hole(71), hole(69), hole(15), hole(5), HOLE)
    assert codes(verdicts) == [[], ["overdue"], ["failed"], [], ["withdrawn"]]
    assert {verdict["result"] for verdict in verdicts} == {"pass"}
    assert verdicts[-1]["notes"][0] == "gauge g is withdrawn: dropped"
    entry = SimpleNamespace(body=json.dumps(hole(0)), topic="readings")
    assert "CHECK GAUGE: gauge g is withdrawn" in receipt(entry, verdicts[-1])
    acts.return_gauge(store, "g", **SIGNED)
    assert codes(take(store, HOLE)) == [[]]


def test_uses_count_once_and_a_calibration_entered_late_takes_over_its_own(store):
    add(store, **PLUG, interval_uses=3)
    first = hole(9, id="a", gauge=["g", "g"])
    assert codes(take(store, first, first, hole(8))) == [[]] * 3
    assert codes(take(store, hole(2), hole(1))) == [[], ["overdue"]]
    calibrate(store, 5)
    sheet = gauge_sheet(store, "g", ZONE)
    assert (sheet.entry.uses, sheet.condition.uses) == (2, 2)
    assert codes(take(store, HOLE, HOLE)) == [[], ["overdue"]]


def test_a_gauge_that_falls_due_is_warned_of_once(store):
    add(store, **PLUG, interval_days=100)
    calibrate(store, 90)
    for days, raised in ((5, 0), (3, 1), (0, 1), (-20, 1)):
        warn_of_due(store, ZONE, ago(days))
        assert len(Shop(store).alarms("gauge_due")) == raised
    calibrate(store, 0)
    warn_of_due(store, ZONE, NOW)
    assert [alarm["open"] for alarm in Shop(store).alarms("gauge_due")] == [False]


def test_steady_wear_is_carried_on_to_the_wear_limit(store):
    add(store, **PLUG)
    for days, size in ((200, 7.2025), (100, 7.1975), (0, 7.1925)):
        calibrate(store, days, size=size)
    # 5 µm in 100 days, and 10 µm left to 7.1825
    assert abs(gauge_sheet(store, "g", ZONE).wear.worn_out - ago(-200)) < timedelta(minutes=1)
    with pytest.raises(InputError, match="cannot have passed"):
        calibrate(store, 0, size=7.182)
    calibrate(store, 0, passed=False, size=7.182)
    assert gauge_sheet(store, "g", ZONE).wear.text.startswith("Worn out: past")


def test_a_recall_lists_what_passed_since_the_last_good_calibration(store):
    add(store, **PLUG)
    Shop(store).plan(thread="M8-6H", checks=["go", "nogo", "minor"], gauge={"go": "g"})
    calibrate(store, 10)
    failure = calibrate(store, 2, passed=False)
    minor = {"value": 6.8, "element": "minor", "serial": "other check", "time": ago(4).isoformat()}
    take(
        store,
        hole(11, lot="old", serial="0"),
        hole(9, lot="A", serial="1"),
        hole(8, lot="A"),
        hole(7, lot="A", serial="failed", go_enters=False),
        hole(6, lot="B", serial="2", gauge=None),
        hole(5, lot="B", serial="other gauge", gauge="h"),
        minor,
    )

    def listed(*number):
        lots = recall(store, "g", *number).lots
        return [(lot.lot, lot.named_by, lot.serials, lot.without_serial) for lot in lots]

    expected = [("A", "reading", {"1"}, 1), ("B", "plan", {"2"}, 0)]
    assert listed() == expected
    calibrate(store, 1)
    take(store, HOLE | {"lot": "C"})
    assert (listed(), listed(failure)) == ([("C", "reading", set(), 1)], expected)


@pytest.mark.parametrize(
    ("gauge", "reading", "flags"),
    [
        (PLUG, HOLE | {"thread": "M8x1.25-6G"}, []),
        (PLUG, HOLE | {"thread": "M8x1-6H"}, ["wrong_thread"]),
        (PLUG, HOLE | {"thread": "M8-6g"}, ["wrong_thread"]),
        (PLUG | {"thread": "M6-6H"}, HOLE | {"thread": "M7-6H"}, ["wrong_thread"]),
        (PLUG | {"thread": NPTF, "role": "l1"}, {"thread": "3/8-18 NPSF", "l1": 0}, []),
        (
            PLUG | {"thread": NPTF, "role": "l1"},
            {"thread": "1/4-18 NPSF", "l1": 0},
            ["wrong_thread"],
        ),
    ],
)
def test_a_gauge_made_for_another_thread_is_flagged(store, gauge, reading, flags):
    add(store, **gauge)
    assert codes(take(store, reading | {"gauge": "g"})) == [flags]


def test_a_gauge_named_in_another_letter_case_is_flagged_counted_and_recalled(store):
    Shop(store).plan(part="q", thread="M8-6H", gauge="pG")
    take(store, hole(0, gauge="pg", serial="1"))
    add(store, "PG", **PLUG)
    acts.withdraw_gauge(store, "pg", **SIGNED)
    both, by_plan = {"gauge": ["Pg", "PG"], "serial": "2"}, {"part": "q", "gauge": None}
    assert codes(take(store, HOLE | both, HOLE | by_plan | {"serial": "3"})) == [["withdrawn"], []]
    assert [lot.serials for lot in recall(store, "PG").lots] == [{"1", "2"}, {"3"}]
    with store.reading() as connection:
        assert acts.find_gauge(connection, "PG").uses == 1
    with pytest.raises(InputError, match="has a gauge 'PG' already"):
        acts.load_gauges(store, [Gauge.checked({"id": "pg"} | PLUG)], **SIGNED)


def test_an_id_that_a_file_would_read_as_two_is_refused(store):
    with pytest.raises(InputError, match="cannot hold ', '"):
        add(store, "plug 7, GO", **PLUG)
