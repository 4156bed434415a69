"""When a quarantined record was dismissed, and why a station ignored its job."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import TIME

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("quarantine", sa.Column("dismissed", TIME))
    op.add_column("station", sa.Column("job_fault", sa.String))
