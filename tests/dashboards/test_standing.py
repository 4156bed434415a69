from dashboards.standing import standings
from db.freshness import newest_version
from db.series import UNFILTERED, latest_entries
from tests.rig.shop import BAD, GOOD, Shop


def test_a_voided_failure_leaves_the_overview_before_the_monitor_sees_it(store):
    shop = Shop(store)
    shop.gauge([GOOD], gauge="ring-1")
    [failed] = shop.gauge([BAD], gauge="ring-1")
    shop.alarms()
    shop.event("void", reading=failed, reason="wrong part")
    with store.reading() as connection:
        [row] = standings(connection, [])
        among = UNFILTERED._replace(gauge="ring-1")
        assert len(latest_entries(connection, row.stored.feature_id, 5, among)) == 1
        assert newest_version(connection).startswith("4-")
    assert (row.state.result, row.state.sparkline) == ("pass", (GOOD,))
