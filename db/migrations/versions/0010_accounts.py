"""Accounts, tokens, sessions and attempts to sign in."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import TIME, needed, optional

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "account",
        sa.Column("name", sa.String, primary_key=True),
        *needed(sa.String, "role", "password_hash"),
        *needed(TIME, "created"),
    )
    op.create_table(
        "token",
        sa.Column("digest", sa.String, primary_key=True),
        *needed(sa.String, "id", "label"),
        *optional(sa.String, "account", "station"),
        *needed(TIME, "created"),
    )
    op.create_table(
        "web_session",
        sa.Column("digest", sa.String, primary_key=True),
        *needed(sa.String, "account"),
        *needed(TIME, "expires"),
    )
    op.create_table(
        "sign_in_attempt",
        sa.Column("id", sa.String, primary_key=True),
        *needed(sa.String, "name_key", "address"),
        *needed(TIME, "time"),
    )
