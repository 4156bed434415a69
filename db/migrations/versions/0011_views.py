"""The views v1_readings, v1_alarms and v1_events, for outside tools."""

from alembic import op

from db.migrations.views_v1 import statements

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_index("gauge_by_reading", "reading_gauge", ["reading_seq"])
    connection = op.get_bind()
    for statement in statements(connection.dialect.name):
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
