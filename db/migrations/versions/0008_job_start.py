"""Where in the record a job starts, and each station's readings in order."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("job", sa.Column("after_seq", SEQ))
    op.create_index("reading_by_station", "reading", ["station", "seq"])
