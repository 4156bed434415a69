"""The audit trail, which can only be added to."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, TIME, needed, optional

revision = "0009"
down_revision = "0008"

_REFUSAL = "'the audit trail can only be added to'"


def upgrade() -> None:
    op.create_table(
        "audit",
        sa.Column("seq", SEQ, primary_key=True),
        *needed(TIME, "time"),
        *needed(sa.String, "who", "action", "subject", "why"),
        *optional(sa.String, "before", "after"),
    )
    op.create_index("audit_by_subject", "audit", ["subject", "seq"])
    if op.get_bind().dialect.name == "sqlite":
        for verb in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER audit_no_{verb} BEFORE {verb} ON audit "
                f"BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
            )
        return
    op.execute(
        "CREATE OR REPLACE FUNCTION audit_refusal() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = {_REFUSAL}; END $$"
    )
    op.execute(
        "CREATE TRIGGER audit_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit "
        "EXECUTE FUNCTION audit_refusal()"
    )
