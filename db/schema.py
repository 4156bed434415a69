"""Which schema a database has, and bringing it to the current one."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from db.errors import StoreError


class NewerSchemaError(StoreError):
    def __init__(self, schema: str) -> None:
        self.cause = (
            f"has schema {schema}, which this Pitchline does not know "
            f"(its newest is {known_schemas()[-1]}): upgrade Pitchline"
        )
        super().__init__(f"the database {self.cause}. The database was not changed")


@cache
def known_schemas() -> tuple[str, ...]:
    """Oldest first."""
    scripts = ScriptDirectory.from_config(_config()).walk_revisions()
    return tuple(script.revision for script in scripts)[::-1]


def schema_of(connection: Connection) -> str | None:
    """None for a new database. One that a later Pitchline made is refused."""
    schema = MigrationContext.configure(connection).get_current_revision()
    if schema is not None and schema not in known_schemas():
        raise NewerSchemaError(schema)
    return schema


def upgrade(connection: Connection, to: str = "head") -> None:
    """Run the migrations that are due, inside the caller's transaction."""
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, to)


def _config() -> Config:
    config, folder = Config(), Path(__file__).with_name("migrations")
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config
