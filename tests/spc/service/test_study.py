import json
from datetime import UTC, datetime, timedelta
from itertools import islice
from random import Random
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import select

from daq.simulator.processes import LATHE
from dashboards import study_json, summary
from db.freshness import newest_version, touched
from db.plans import current_plan, load_plans
from db.store import Store
from db.tables import frozen_limits
from spc.service import baseline
from spc.service import study as studies
from spc.service.baseline import baseline_history, exclude_point, freeze_if_due, start_baseline
from spc.service.entries import Channel, Entry
from spc.service.intake import Intake
from spc.service.machine import study_machine
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.terms import Stage

START = datetime(2026, 3, 2, 6, tzinfo=UTC)


class Shop:
    def __init__(self, store):
        self.store = store

    def send(self, records, channel=Channel.READINGS, station="lathe-1"):
        entries = [Entry(fields, station, fields["id"], START, channel) for fields in records]
        answers = Intake(self.store, ZoneInfo("UTC"), "test").take(entries)
        assert "rejected" not in [answer["result"] for answer in answers], answers

    def event(self, minute, kind, station="lathe-1", **fields):
        event = {"id": f"e{minute}", "time": at(minute), "kind": kind, **fields}
        self.send([event], Channel.EVENTS, station)

    def study(self, shown=200, part="p", stage=None):
        with self.store.reading() as connection:
            stored = current_plan(connection, part, "thread")
            return studies.study_feature(connection, stored, shown, stage)

    def plan(self, **keys):
        plan = FeaturePlan.model_validate({"part": "p", "thread": "M10x1.5-6g"} | keys)
        with self.store.writing() as connection:
            load_plans(connection, [plan], author="qe-1", reason="test")

    def freeze(self):
        with self.store.reading() as connection:
            stored = current_plan(connection, "p", "thread")
        return freeze_if_due(self.store, stored)


@pytest.fixture
def shop(tmp_path):
    store = Store.open(f"sqlite:///{tmp_path}/shop.db")
    yield Shop(store)
    store.close()


def at(minute):
    return (START + timedelta(minutes=minute)).isoformat()


def reading(minute, value=None, **fields):
    measured = {} if value is None else {"value": round(value, 4)}
    named = {"id": f"r{minute}", "time": at(minute), "part": "p", "thread": "M10x1.5-6g"}
    return named | measured | fields


def steady(count):
    return [reading(minute, 8.93 + 0.002 * (minute % 2)) for minute in range(count)]


def wearing(count):
    return [reading(minute, 8.88 + 0.0005 * minute) for minute in range(count)]


def test_points_go_by_time_taken_without_voids_and_each_piece_once(store):
    shop = Shop(store)
    shop.send([reading(5, 8.95), reading(3, 8.93, serial="A"), reading(4, 8.94), reading(2, 8.92)])
    shop.send([reading(1, 8.91, serial="A"), reading(6, 8.96, serial="A")])
    shop.event(7, "void", reading="r4")
    assert shop.study().chart.values.tolist() == [8.92, 8.95, 8.96]
    shop.event(8, "void", reading="r6")
    shop.event(4.5, "tool_change")
    study = shop.study()
    assert study.chart.values.tolist() == [8.92, 8.93, 8.95]
    assert study.tool_changes == [2]


def test_a_feature_is_touched_by_its_own_readings_and_by_events(store):
    shop = Shop(store)
    shop.send([reading(1, 8.93), reading(2, 8.93, part="other")])
    with store.reading() as connection:
        feature = current_plan(connection, "p", "thread").feature_id
        assert newest_version(connection).startswith("2-")
        assert [touched(connection, feature, seq) for seq in (0, 1)] == [True, False]
    shop.event(3, "void", reading="r1")
    with store.reading() as connection:
        assert touched(connection, feature, 2)


def test_one_reading_is_a_point_without_limits(shop):
    shop.send(steady(1))
    found = json.loads(json.dumps(study_json.as_dict(shop.study(), UTC), allow_nan=False))
    assert (found["values"], found["upper"], found["provisional"]) == ([8.93], [None], True)


def test_limits_are_provisional_until_the_25th_point(shop):
    shop.send(steady(24))
    assert shop.study().provisional
    shop.send(steady(25))
    assert not shop.study().provisional
    assert not any("provisional" in warning for warning in shop.study().chart.warnings)


def test_limits_stay_when_the_first_points_have_left_the_window(shop, monkeypatch):
    monkeypatch.setattr(studies, "HISTORY", 30)
    shop.send([fields | {"serial": fields["id"]} for fields in steady(25)])
    shop.send([reading(minute, 8.97) for minute in range(25, 70)])
    shop.send([reading(70, 8.97, serial="r0")])
    chart = shop.study(shown=10).chart
    center = (13 * 8.930 + 12 * 8.932) / 25
    assert chart.center == pytest.approx([center] * 10)
    assert chart.upper == pytest.approx([center + 3 * 0.002 / 1.128] * 10, abs=5e-6)
    assert chart.spread.values.tolist() == [0] * 10
    # The run of nine began before the first point shown.
    assert {1, 2} <= set(chart.signals.query("point == 0")["rule"])


def test_the_forecast_does_not_depend_on_how_many_points_are_shown(shop):
    shop.send(wearing(86))
    whole, end = shop.study(), shop.study(shown=10)
    # (8.994 − 8.9225) / 0.0005 = 143
    assert summary.headline(whole).text == "About 140 parts left on this tool"
    assert "Growing 0.005 mm every 10 parts" in summary.headline(whole).detail
    assert end.drift.parts_left == whole.drift.parts_left
    assert end.drift.trend == pytest.approx(end.chart.values)


@pytest.mark.parametrize(
    ("count", "words", "tone"),
    [
        (3, "Too few readings on this tool to show a trend", "plain"),
        (209, "About 20 parts left on this tool", "warn"),
        (229, "No parts left on this tool: change it or set an offset", "bad"),
        (230, "The latest piece failed: oversize", "bad"),
    ],
)
def test_the_headline_follows_a_tool_through_its_life(shop, count, words, tone):
    shop.send(wearing(count))
    headline = summary.headline(shop.study())
    assert (headline.text, headline.tone) == (words, tone)


def test_a_tool_change_counts_only_where_it_was_made(shop):
    shop.send([fields | {"machine": "m1"} for fields in wearing(40)])
    shop.event(5.5, "tool_change", station="lathe-2")
    shop.event(10.5, "tool_change", part="other")
    shop.event(15.5, "tool_change", machine="m2")
    shop.event(20.5, "tool_change", station="office", machine="m1")
    shop.event(25.5, "tool_change", station="office", part="p")
    shop.event(30.5, "note", text="coolant")
    study = shop.study()
    assert (study.tool_changes, study.drift.start) == ([21, 26], 26)
    shop.event(50, "tool_change")
    assert summary.headline(shop.study()).text == "New tool, not gauged yet"


@pytest.mark.parametrize("change", [62, 152], ids=["in the baseline", "after it"])
def test_a_subgroup_that_a_tool_change_falls_within_is_drawn_but_not_judged(shop, change):
    shop.plan(wears=True, subgroup_size=5)
    scatter = Random(1)
    sizes = [8.88 + 0.0005 * (n % change) + scatter.gauss(0, 0.002) for n in range(change + 60)]
    shop.send([reading(n, round(size, 4)) for n, size in enumerate(sizes)])
    shop.event(change - 0.5, "tool_change")
    study, mixed = shop.study(), change // 5
    assert study.chart.values[mixed] == pytest.approx(sum(sizes[5 * mixed :][:5]) / 5, abs=1e-4)
    assert mixed not in [*study.chart.breaches.point, *study.chart.spread.breaches.point]
    assert study.chart.sigma == pytest.approx(0.002, rel=0.15)
    assert not study.excluded


def test_another_tool_on_the_same_machine_is_a_tool_change(shop):
    tools = [("m1", "T1"), ("m2", "T7"), ("m1", "T1"), ("m2", "T7"), ("m1", "T2")]
    shop.send([reading(n, 8.93, machine=m, tool=tool) for n, (m, tool) in enumerate(tools)])
    assert shop.study().tool_changes == [4]


def test_gauged_pieces_say_on_which_side_they_failed(shop):
    hole = {"thread": "M8-6H", "go_enters": True, "nogo_enters": False}
    shop.send(
        [
            reading(1, **hole | {"go_enters": False}),
            reading(2, **hole | {"nogo_enters": True}),
            reading(3, thread="M8-6H", serial="A", go_enters=True),
            reading(4, thread="M8-6H", serial="A", nogo_enters=False),
        ]
    )
    found = study_json.as_dict(shop.study(), UTC)
    outcomes = [point["outcome"] for point in found["outcomes"]["points"]]
    assert outcomes == ["undersize", "oversize", "pass"]
    assert (found["kind"], found["headline"]) == (None, "2 of the last 3 pieces failed")


def test_a_piece_that_failed_one_check_is_not_shown_as_passing_by_another(shop):
    shop.send([reading(1, 9.5, element="major", serial="A"), reading(2, 8.93, serial="A")])
    assert summary.headline(shop.study()).text == "The latest piece failed: undersize"


def test_frozen_limits_move_only_by_a_recorded_act(store):
    shop = Shop(store)
    shop.send([*steady(24), reading(24, 8.96)])
    assert (shop.freeze(), shop.freeze()) == (True, False)
    upper = shop.study().chart.upper[-1]
    shop.send([reading(-1, 8.931)])
    shop.event(30, "void", reading="r3")
    assert shop.study().chart.upper[-1] == upper

    exclude_point(store, "p", "thread", "r24", who="qe-1", why="chip under a wire")
    study = shop.study()
    assert study.chart.upper[-1] < 8.937 < upper
    assert (study.excluded, study.chart.values[-1]) == ([24], 8.96)
    assert 24 not in study.chart.signals["point"].tolist()

    start_baseline(
        store, "p", "thread", who="qe-2", why="new dies", since=START + timedelta(hours=1)
    )
    assert shop.study().chart.signals.empty
    shop.send([reading(60, 8.90), reading(61, 8.902)])
    study = shop.study()
    assert (study.provisional, study.chart.center[-1]) == (True, pytest.approx(8.901))
    history = baseline_history(store, "p", "thread")
    assert [row["reason"] for row in history["baselines"]] == ["first readings", "new dies"]
    assert [row["author"] for row in history["exclusions"]] == ["qe-1"]


def test_undoing_an_exclusion_brings_the_frozen_limits_back_and_keeps_both_acts(store):
    shop = Shop(store)
    shop.send([*steady(24), reading(24, 8.96)])
    shop.freeze()
    upper = shop.study().chart.upper[-1]
    exclude_point(store, "p", "thread", "r24", who="qe-1", why="chip")
    exclude_point(store, "p", "thread", "r24", who="qe-2", why="no chip", excluded=False)
    study = shop.study()
    assert (study.excluded, study.chart.upper[-1]) == ([], upper)
    acts = baseline_history(store, "p", "thread")["exclusions"]
    assert [(act["author"], act["excluded"]) for act in acts] == [("qe-1", True), ("qe-2", False)]


def test_an_act_needs_a_reason_and_a_stored_reading(shop):
    shop.send(steady(3))
    with pytest.raises(InputError, match="why is empty"):
        start_baseline(shop.store, "p", "thread", who="qe-1", why=" ")
    with pytest.raises(InputError, match="no reading"):
        exclude_point(shop.store, "p", "thread", "r9", who="qe-1", why="typo")


def test_a_revision_starts_a_baseline_only_if_it_changes_the_chart(shop):
    shop.send(steady(30))
    shop.freeze()
    shop.plan(thread="M10-6g", rules=[1, 2], reaction="Stop")
    assert not shop.freeze()
    assert list(shop.study().chart.rules) == [1, 2]
    shop.plan(subgroup_size=4)
    shop.freeze()
    study = shop.study()
    assert (study.chart.kind, len(study.chart.values), study.provisional) == ("xbar-r", 7, True)
    shop.plan(thread="M12-6g", subgroup_size=4)
    shop.freeze()
    assert shop.study().chart is None
    assert [row["reason"] for row in baseline_history(shop.store, "p", "thread")["baselines"]] == [
        "first readings",
        "plan revision 3 changed the subgrouping and the chart kind",
        "plan revision 4 changed the thread",
    ]


@pytest.mark.parametrize(
    "keys",
    [
        {"wears": True},
        {"subgroup_size": 4},
        {"subgroup_size": 3, "chart": "cusum"},
        {"subgroup_by": "field", "chart": "xbar-s"},
        {"subgroup_minutes": 7},
    ],
)
def test_late_and_voided_readings_end_as_if_they_had_come_in_order(shop, keys):
    random = Random(str(keys))
    for part in ("tidy", "messy"):
        shop.plan(part=part, baseline=6, **keys)
    made = [
        reading(n, random.gauss(8.93 + 0.02 * (n > 70), 0.003), subgroup=n // 5 % 3)
        | {"serial": f"s{random.randrange(400)}"}
        for n in range(100)
    ]
    voided = random.sample(made, 9)
    shop.send([fields | {"part": "tidy"} for fields in made if fields not in voided], station="a")
    shop.send([fields | {"part": "messy"} for fields in random.sample(made, 100)], station="b")
    for n, fields in enumerate(voided):
        shop.event(n, "void", "b", reading=fields["id"])
    tidy, messy = shop.study(part="tidy"), shop.study(part="messy")
    assert len(tidy.chart.signals)
    assert messy.chart.as_dict() == tidy.chart.as_dict()
    assert [p.id for p in messy.last_readings] == [p.id for p in tidy.last_readings]


def test_subgroup_boundaries_stay_as_the_window_slides(store, monkeypatch):
    shop = Shop(store)
    shop.plan(subgroup_size=5, baseline=2)
    shop.send([fields | {"serial": fields["id"]} for fields in wearing(63)])
    shop.send([reading(63, 8.93, serial="r2")])
    shop.event(64, "void", reading="r7")
    whole = shop.study(shown=3)
    assert [point.id for point in whole.last_readings] == ["r51", "r56", "r61"]
    for history in range(23, 28):
        monkeypatch.setattr(studies, "HISTORY", history)
        assert shop.study(shown=3).chart.values.tolist() == whole.chart.values.tolist()


def test_a_wearing_lathe_is_quiet_until_it_jumps_and_an_offset_explains_the_jump(shop):
    shop.plan(wears=True)
    samples = enumerate(islice(LATHE.samples(), 240))
    made = [reading(n, wire=0.866, **sample.fields) for n, sample in samples]
    shop.send(made[:235])
    assert shop.study().chart.signals["point"].nunique() <= 8
    shop.send([fields | {"over_wires": fields["over_wires"] + 0.03} for fields in made[235:]])
    assert 195 in shop.study().chart.signals.query("rule == 1")["point"].tolist()
    shop.event(234.5, "offset", text="+0.03")
    study = shop.study()
    assert study.chart.signals.query("point >= 195").empty
    [event] = study_json.as_dict(study, UTC)["events"]
    assert (event["point"], event["kind"], event["text"]) == (195, "offset", "+0.03")


def test_stages_do_not_share_a_chart(shop):
    shop.send([reading(1, 8.91, stage="before_coating", serial="A"), reading(2, 8.93, serial="A")])
    assert shop.study().chart.values.tolist() == [8.91]
    assert shop.study(stage=Stage.AFTER_COATING).chart.values.tolist() == [8.93]


def test_a_burst_of_failures_signals_on_the_p_chart_and_one_failure_does_not(shop):
    shop.plan(sample_size=10, baseline=5)
    bad = (53, 61, 62, 65, 68)
    shop.send([reading(n, go_enters=n not in bad, nogo_enters=False) for n in range(73)])
    failures = shop.study().failures
    assert failures.chart.values.tolist() == [0, 0, 0, 0, 0, 0.1, 0.4]
    assert [failures.last_readings[at].id for at in failures.chart.signals["point"]] == ["r69"]


def test_a_machines_threads_share_a_chart_in_percent_of_tolerance(store):
    m8 = {"part": "q", "thread": "M8-6g", "machine": "m1"}
    made = [reading(1, 8.928, machine="m1"), reading(2, 7.16, **m8), reading(3, 8.9, machine="m2")]
    Shop(store).send(made)
    with store.reading() as connection:
        study = study_machine(connection, "m1", 10)
    assert study.chart.values == pytest.approx([50, 100])
    assert [mark.text for mark in study.marks] == ["p", "q"]


@pytest.mark.parametrize("act", ["freeze", "exclude"])
def test_limits_are_frozen_once_and_follow_an_act_that_comes_between(shop, monkeypatch, act):
    shop.send([*steady(24), reading(24, 8.99)])
    due = baseline._due

    def overtaken(*arguments):
        monkeypatch.setattr(baseline, "_due", due)
        found = due(*arguments)
        if act == "freeze":
            shop.freeze()
        else:
            exclude_point(shop.store, "p", "thread", "r24", who="op-17", why="burr")
        return found

    monkeypatch.setattr(baseline, "_due", overtaken)
    shop.freeze()
    with shop.store.reading() as connection:
        (center,) = connection.scalars(select(frozen_limits.c.center))
    assert center == pytest.approx((24 * 8.931 + 8.99) / 25 if act == "freeze" else 8.931)
