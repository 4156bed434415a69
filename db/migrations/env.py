"""Alembic's entry point. `db.schema.upgrade` hands in the connection."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
