"""Which schema a database has, and bringing it to the current one."""

from functools import cache
from pathlib import Path

from sqlalchemy import Connection, inspect, text

from db.errors import StoreError

_MIGRATIONS = Path(__file__).with_name("migrations")


class NewerSchemaError(StoreError):
    def __init__(self, schema: str) -> None:
        self.cause = (
            f"has schema {schema}, which this Pitchline does not know "
            f"(its newest is {known_schemas()[-1]}): upgrade Pitchline"
        )
        super().__init__(f"the database {self.cause}. The database was not changed")


@cache
def known_schemas() -> tuple[str, ...]:
    """Oldest first. A migration's file begins with its number."""
    scripts = _MIGRATIONS.glob("versions/[0-9]*.py")
    return tuple(sorted(script.name.partition("_")[0] for script in scripts))


def schema_of(connection: Connection) -> str | None:
    """None for a new database. One that a later Pitchline made is refused."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    schema: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if schema is not None and schema not in known_schemas():
        raise NewerSchemaError(schema)
    return schema


def upgrade(connection: Connection, to: str = "head") -> None:
    """Run the migrations that are due, inside the caller's transaction."""
    # Imported here, as it is slow to load and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, to)
