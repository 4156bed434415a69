"""An exclusion can be undone, and a quarantined record can be found by its id."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    excluded = sa.Column("excluded", sa.Boolean, nullable=False, server_default=sa.true())
    op.add_column("exclusion", excluded)
    op.create_index("quarantine_by_id", "quarantine", ["station", "id"])
