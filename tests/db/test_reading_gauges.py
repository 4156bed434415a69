from importlib import import_module

from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import select

from db.tables import reading_gauges
from tests.rig.shop import GOOD, Shop


def test_an_upgrade_finds_the_same_gauges_that_intake_records(store):
    shop = Shop(store)
    for gauge in ("ring-1", None, ["ring-2", 7, "ring-2"]):
        shop.gauge([GOOD], gauge=gauge)
    used = {("ring-1", 1), ("ring-2", 3), ("7", 3)}
    with store.writing() as connection, Operations.context(MigrationContext.configure(connection)):
        assert set(connection.execute(select(reading_gauges))) == used
        reading_gauges.drop(connection)
        for column in ("plan_revision", "seen", "stage", "outcomes"):
            connection.exec_driver_sql(f"ALTER TABLE feature_state DROP COLUMN {column}")
        import_module("db.migrations.versions.0006_reading_gauges").upgrade()
        assert set(connection.execute(select(reading_gauges))) == used
