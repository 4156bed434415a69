import random
from datetime import UTC, datetime, timedelta

import pytest

from db import windows
from db.series import Sort, latest_points
from db.windows import Windows
from standards.terms import Stage, Unit
from tests.rig.shop import BAD, GOOD, Shop

SORT = Sort(1, Unit.MM, Stage.AFTER_COATING, unstated=True, first_revision=1)


@pytest.fixture
def shop(store):
    shop = Shop(store)
    shop.windows = Windows(most=10)
    return shop


def window(shop, count=5):
    """Checked against a fresh query."""
    with shop.store.reading() as connection:
        points = shop.windows.latest_points(connection, SORT, count)
        assert points == latest_points(connection, SORT, count)
    return points


def test_a_window_follows_new_late_and_voided_readings_and_no_others(shop):
    chance, ids = random.Random(1), shop.gauge([GOOD] * 8)
    late = (datetime.now(UTC) - timedelta(hours=2, seconds=-5)).isoformat()
    acts = [
        lambda: ids.extend(shop.gauge([GOOD, BAD])),
        lambda: ids.extend(shop.gauge([GOOD] * 7)),
        lambda: shop.gauge([GOOD], time=late),
        lambda: shop.gauge([GOOD], time=window(shop)[2].time.isoformat()),
        lambda: shop.gauge([GOOD], part="other"),
        lambda: shop.gauge([True]),
        lambda: shop.event("void", reading=ids.pop(-2), text="misread"),
    ]
    for act in chance.sample(acts * 4, 4 * len(acts)):
        act()
        assert len(window(shop)) == 5


def test_a_window_ends_where_a_fresh_search_would(shop):
    shop.gauge([GOOD] * 2)
    sizes = []
    for _ in range(11):
        sizes.append(len(window(shop, 2)))
        shop.gauge([GOOD] * 2, stage="before_coating")
    assert sizes == [2] * 10 + [1]


def test_only_new_readings_are_fetched(shop):
    shop.gauge([GOOD] * 8)
    before = window(shop)
    shop.gauge([GOOD])
    assert window(shop)[0] is before[1]


def test_a_reading_stored_during_a_fetch_counts_once(shop, monkeypatch):
    def overtaken(*query):
        shop.gauge([GOOD])
        return latest_points(*query)

    shop.gauge([GOOD] * 8)
    with monkeypatch.context() as patch:
        patch.setattr(windows, "latest_points", overtaken)
        window(shop)
    assert [point.id for point in window(shop)] == ["r4", "r5", "r6", "r7", "r8"]


def test_the_least_recently_used_window_makes_room(shop):
    shop.gauge([GOOD] * 8)
    five, four = window(shop, 5), window(shop, 4)
    window(shop, 5)
    window(shop, 3)
    assert window(shop, 5)[0] is five[0]
    assert window(shop, 4)[0] is not four[0]
