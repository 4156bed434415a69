import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from dashboards import summary
from db.plans import current_plan
from db.series import newest_version, touched
from db.store import Store
from spc.service import study as studies
from spc.service.entries import Channel, Entry
from spc.service.intake import Intake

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

    def study(self, shown=200):
        with self.store.reading() as connection:
            return studies.study_feature(connection, current_plan(connection, "p", "thread"), shown)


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
        assert newest_version(connection) == (2, 2)
        assert [touched(connection, feature, seq) for seq in (0, 1)] == [True, False]
    shop.event(3, "void", reading="r1")
    with store.reading() as connection:
        assert touched(connection, feature, 2)


def test_one_reading_is_a_point_without_limits(shop):
    shop.send(steady(1))
    found = json.loads(json.dumps(summary.as_dict(shop.study(), UTC), allow_nan=False))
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
    found = summary.as_dict(shop.study(), UTC)
    outcomes = [point["outcome"] for point in found["outcomes"]["points"]]
    assert outcomes == ["undersize", "oversize", "pass"]
    assert (found["kind"], found["headline"]) == (None, "2 of the last 3 pieces failed")


def test_a_piece_that_failed_one_check_is_not_shown_as_passing_by_another(shop):
    shop.send([reading(1, 9.5, element="major", serial="A"), reading(2, 8.93, serial="A")])
    assert summary.headline(shop.study()).text == "The latest piece failed: undersize"
