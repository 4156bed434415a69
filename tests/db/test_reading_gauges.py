from sqlalchemy import select

from db.tables import reading_gauges
from tests.rig.shop import GOOD, Shop


def test_each_gauge_that_a_reading_names_is_recorded_once(store):
    shop = Shop(store)
    for gauge in ("ring-1", None, ["ring-2", 7, "ring-2"]):
        shop.gauge([GOOD], gauge=gauge)
    with store.reading() as connection:
        used = set(connection.execute(select(reading_gauges)))
    assert used == {("ring-1", 1), ("ring-2", 3), ("7", 3)}
