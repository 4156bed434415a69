"""Copying every table between two databases of the same schema, of either kind."""

from typing import Any

from sqlalchemy import Connection, DateTime, MetaData, Table, event, func, literal, select

from db.columns import UtcTime
from db.errors import StoreError

_ROWS = 500  # a quarantined message may be megabytes


def tables_of(connection: Connection) -> dict[str, Table]:
    """As the database itself describes them, each after those that it refers to."""
    found = MetaData()
    event.listen(found, "column_reflect", _zoned)
    found.reflect(connection)
    return {table.name: table for table in found.sorted_tables if table.name != "alembic_version"}


def has_rows(connection: Connection, table: Table) -> bool:
    return connection.scalar(select(literal(1)).select_from(table).limit(1)) is not None


def count_rows(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def copy_tables(source: Connection, target: Connection) -> None:
    """The source's rows take the place of the target's. Other programs' tables are left out."""
    given, tables = tables_of(source), tables_of(target)
    tables = {name: table for name, table in tables.items() if name in given}
    for table in reversed(tables.values()):
        if has_rows(target, table):
            target.execute(table.delete())
    for name, table in tables.items():
        query = select(given[name]).order_by(*given[name].primary_key)
        for rows in source.execute(query.execution_options(yield_per=_ROWS)).partitions():
            target.execute(table.insert(), [row._asdict() for row in rows])
        if (copied := count_rows(target, table)) != (due := count_rows(source, given[name])):
            raise StoreError(f"table {name} has {due:,} rows, but its copy has {copied:,}")
        if target.dialect.name == "postgresql":
            _continue_numbering(target, table)


def _continue_numbering(connection: Connection, table: Table) -> None:
    name = connection.dialect.identifier_preparer.format_table(table)
    for column in table.c:
        if sequence := connection.scalar(select(func.pg_get_serial_sequence(name, column.name))):
            following = (connection.scalar(select(func.max(column))) or 0) + 1
            connection.execute(select(func.setval(sequence, following, False)))


def _zoned(_inspector: object, _table: Table, column: dict[str, Any]) -> None:
    if isinstance(column["type"], DateTime):
        column["type"] = UtcTime()
