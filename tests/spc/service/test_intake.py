import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from db.listing import Selection, list_readings
from db.plans import current_plans, load_plans
from db.quarantine import count_waiting, held, list_quarantine, waiting
from spc.service.entries import Channel, Message, entries_of
from spc.service.intake import Intake
from spc.service.replay import release_stored, replay
from standards.plan import FeaturePlan
from tests.rig.service import EXAMPLE

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
ANONYMOUS = {name: value for name, value in EXAMPLE.items() if name not in ("id", "time")}
PORT = {"part": "tee", "thread": "3/8-18 NPTF", "side": "internal", "serial": "7"}


class Plant:
    def __init__(self, store):
        self.store = store
        self.intake = Intake(store, ZoneInfo("Europe/Berlin"), "1.2.3")

    def send(self, content, station="lathe-1", received=NOON, **how):
        payload = content if isinstance(content, bytes) else json.dumps(content).encode()
        return self.intake.take(entries_of(Message(payload, received, station, **how)))

    def results(self, *arguments, **how):
        return [verdict["result"] for verdict in self.send(*arguments, **how)]

    def look(self, query, *arguments):
        with self.store.reading() as connection:
            return query(connection, *arguments)

    def approve(self, **plan):
        with self.store.writing() as connection:
            load_plans(connection, [FeaturePlan(**plan)], author="op-17", reason="test")

    @property
    def stored(self):
        return self.look(list_readings, Selection(), 0, 10_000).items

    @property
    def quarantined(self):
        return self.look(list_quarantine, 0, 10_000).items


@pytest.fixture
def plant(store):
    return Plant(store)


def test_a_record_keeps_what_was_sent_with_limits_revision_and_version(plant):
    plant.send(EXAMPLE | {"cavity": [3, "b"], "result": "OK by me"})
    [item] = plant.stored
    assert item.items() >= EXAMPLE.items()
    assert (item["result"], item["lower"], item["upper"]) == ("pass", 8.862, 8.994)
    assert (item["plan_revision"], item["version"]) == (1, "1.2.3")
    assert (item["cavity"], item["sent_result"]) == ([3, "b"], "OK by me")
    assert item["received"] == "2026-03-02T12:00:00Z"


def test_the_columns_for_queries_hold_the_verdicts_size_and_limits(plant):
    plant.send(EXAMPLE)
    query = "SELECT lower, pitch_diameter, upper FROM reading"
    with plant.store.reading() as connection:
        assert connection.exec_driver_sql(query).one() == (8.862, 8.93104, 8.994)


def test_a_repeat_gets_the_stored_verdict_even_after_the_plan_changed(plant):
    [first, again] = plant.send([EXAMPLE, EXAMPLE])
    plant.approve(part="stud-40", thread="M10x1.5-4h")
    assert plant.send(dict(reversed(EXAMPLE.items()))) == [first] == [again]
    assert len(plant.stored) == 1


def test_the_same_id_with_other_content_is_rejected_but_not_from_another_station(plant):
    other = EXAMPLE | {"over_wires": 10.231}
    assert plant.results([EXAMPLE, other]) == ["pass", "rejected"]
    assert plant.results(other, "lathe-2") == ["pass"]
    assert "other content" in plant.quarantined[0]["reason"]


def test_without_an_id_a_timed_reading_is_known_by_its_content(plant):
    timed = ANONYMOUS | {"time": EXAMPLE["time"]}
    assert plant.send([timed, timed]) == plant.send([timed, timed])
    assert len(plant.stored) == 2


def test_with_neither_id_nor_time_equal_messages_are_separate_readings(plant):
    plant.send(ANONYMOUS)
    plant.send(ANONYMOUS)
    assert [item["time"] for item in plant.stored] == ["2026-03-02T12:00:00Z"] * 2


@pytest.mark.parametrize("heard_live", [True, False])
def test_a_retained_reading_is_stored_once_however_often_it_is_delivered(plant, heard_live):
    first = plant.send(ANONYMOUS, retained=not heard_live)
    assert plant.send(ANONYMOUS, retained=True) == plant.send(ANONYMOUS, retained=True) == first
    assert len(plant.stored) == 1


def test_a_first_reading_creates_an_unapproved_feature_and_a_rejected_one_does_not(plant):
    assert plant.results(EXAMPLE | {"thread": "M20-6g"}) == ["rejected"]
    assert plant.look(current_plans) == []
    bare = {"part": "stud-40", "value": 8.9}
    assert plant.results([EXAMPLE, bare, bare | {"thread": "M10x1-6g"}]) == [
        "pass",
        "pass",
        "rejected",
    ]
    assert [(s.plan.part, s.approved) for s in plant.look(current_plans)] == [("stud-40", False)]


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b"", "not valid JSON"),
        (b'{"part": "\xe9"}', "not UTF-8"),
        (b"42", "expected a JSON object"),
        (b"[" * 100_000, "nested"),
        (b'{"a":' * 20 + b"1" + b"}" * 20, "nested"),
        (b"[" + b"0," * 5000 + b"0]", "5,001 readings"),
        (json.dumps(EXAMPLE | {"part": None}).encode(), "part is missing"),
        (json.dumps(EXAMPLE | {"id": "x" * 201}).encode(), "200"),
        (json.dumps(EXAMPLE | {"id": "a\0\ud800"}).encode(), "id"),
        (json.dumps(EXAMPLE | {"time": "0001-01-01T00:00:00+01:00"}).encode(), "time"),
    ],
    ids=range(10),
)
def test_what_cannot_be_scored_is_kept_once_with_its_bytes_and_the_cause(plant, payload, cause):
    assert plant.results(payload) == plant.results(payload) == ["rejected"]
    [item] = plant.quarantined
    assert cause in item["reason"]
    assert plant.look(held, item["seq"]).payload == payload
    assert plant.stored == []


def test_one_bad_reading_does_not_spoil_its_neighbours(plant):
    message = [EXAMPLE, None, EXAMPLE | {"id": "a2", "wire": float("nan")}, EXAMPLE | {"id": "a3"}]
    assert plant.results(message) == ["pass", "rejected", "rejected", "pass"]


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=3,
)


@settings(max_examples=80)
@given(
    changes=st.dictionaries(
        st.sampled_from([*EXAMPLE, "station", "serial", "reading", "other"]), anything, max_size=2
    ),
    channel=st.sampled_from(Channel),
)
def test_any_json_gets_one_answer(plant, changes, channel):
    base = ANONYMOUS if channel is Channel.READINGS else {"kind": "note"}
    [answer] = plant.send(base | changes, station=None, channel=channel)
    assert answer["result"] in ("pass", "fail", "rejected", "recorded")


def test_replay_stores_once_under_the_mended_plan_as_of_the_first_arrival(plant):
    unplanned = {"part": "stud-40", "value": 8.9}
    plant.send(unplanned)
    plant.send(unplanned)
    numbers = plant.look(waiting)
    assert replay(plant.intake, numbers[0])[0]["result"] == "rejected"
    assert plant.look(waiting) == numbers
    plant.approve(part="stud-40", thread="M10x1.5-6g")
    assert [replay(plant.intake, n)[0]["result"] for n in numbers * 2] == ["pass"] * 4
    assert [item["time"] for item in plant.stored] == ["2026-03-02T12:00:00Z"] * 2
    assert plant.look(waiting) == []


def test_what_a_resend_has_stored_stops_waiting_but_a_clash_of_ids_does_not(plant):
    unplanned = {"id": "a1", "part": "stud-40", "value": 8.9}
    plant.send(unplanned)
    plant.send(unplanned, station="lathe-2")
    plant.send({"id": "a1", "kind": "nonsense"}, channel=Channel.EVENTS)
    release_stored(plant.store)
    plant.approve(part="stud-40", thread="M10x1.5-6g")
    assert plant.results([unplanned, unplanned | {"value": 8.91}]) == ["pass", "rejected"]
    resent, *others = plant.look(waiting)
    release_stored(plant.store)
    assert (plant.look(waiting), plant.look(count_waiting)) == (others, 3)
    assert plant.look(held, resent).replayed


def test_checks_sent_apart_complete_each_other_on_the_same_piece_only(plant):
    message = [PORT | {"l1": 0.5}, PORT | {"l3": 0.5, "serial": "8"}, PORT | {"l3": 0.5}]
    assert plant.results(message) == ["incomplete", "incomplete", "pass"]


def test_a_voided_reading_stays_on_record_and_completes_nothing(plant):
    plant.send(PORT | {"id": "r1", "l1": 0.5})
    note = {"id": "e0", "kind": "note", "reading": "r1"}
    assert plant.results(note, channel=Channel.EVENTS) == ["recorded"]
    assert not plant.stored[0]["void"]
    void = {"id": "e1", "kind": "void", "reading": "r1", "operator": "op-17", "reason": "slip"}
    assert plant.results([void, void], channel=Channel.EVENTS) == ["recorded"] * 2
    assert plant.stored[0]["void"]
    assert plant.results(PORT | {"l3": 0.5}) == ["incomplete"]


@pytest.mark.parametrize("event", [{"kind": "void"}, {"kind": "lunch"}, {}])
def test_an_unclear_event_is_quarantined(plant, event):
    assert plant.results(event | {"id": "e1"}, channel=Channel.EVENTS) == ["rejected"]
    assert plant.quarantined[0]["channel"] == "events"


@pytest.mark.parametrize(
    ("stated", "received", "stored", "note"),
    [
        ("2026-03-02T07:15:00", NOON, "2026-03-02T06:15:00Z", None),
        ("2025-03-02T07:15:00Z", NOON, "2025-03-02T07:15:00Z", None),
        ("2026-03-03T12:00:00Z", NOON, "2026-03-03T12:00:00Z", "1,440 minutes in the future"),
        ("2025-10-26T02:15:00", NOON, "2025-10-26T00:15:00Z", "clocks changed"),
        (
            "2025-10-26T02:15:00",
            datetime(2025, 10, 26, 1, 16, tzinfo=UTC),
            "2025-10-26T01:15:00Z",
            "clocks changed",
        ),
    ],
)
def test_times_are_stored_in_utc_and_doubts_are_noted(plant, stated, received, stored, note):
    plant.send({"part": "p", "thread": "M10-6g", "value": 8.9, "time": stated}, received=received)
    [item] = plant.stored
    assert item["time"] == stored
    doubts = [text for text in item["notes"] if "clock" in text]
    assert [note in text for text in doubts] == ([True] if note else [])
