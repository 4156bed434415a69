"""Bringing a database to the current schema."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from db.errors import StoreError


def upgrade(connection: Connection) -> None:
    """Run the migrations that are due, inside the caller's transaction."""
    config = Config(attributes={"connection": connection})
    folder = Path(__file__).with_name("migrations")
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise StoreError(
            f"the database has schema {current}, which this Pitchline does not know "
            f"(its newest is {known[0]}): upgrade Pitchline. The database was not changed"
        )
    if current != known[0]:
        command.upgrade(config, "head")
