"""A new database gets its schema by a replay of the SQL that the migrations gave once."""

from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy import event

from db.schema import schema_of, upgrade
from db.tables import installation

_MIGRATED_IN_FULL = Path(__file__).parents[1] / "db"
_recorded = {}


@pytest.fixture(autouse=True)
def _quick_schema(request, monkeypatch):
    if not request.path.is_relative_to(_MIGRATED_IN_FULL):
        monkeypatch.setattr("db.store.upgrade", _upgrade)


def _upgrade(connection):
    kind = connection.dialect.name
    if schema_of(connection):
        upgrade(connection)
    elif kind not in _recorded:
        _recorded[kind] = _record(connection)
    else:
        for statement, parameters in _recorded[kind]:
            literal = {"no_parameters": not parameters}  # a % is then no placeholder
            connection.exec_driver_sql(statement, parameters, literal)
        connection.execute(installation.update().values(id=uuid4().hex[:12]))


def _record(connection):
    changes = []

    def note(_connection, _cursor, statement, parameters, *_):
        if not statement.lstrip().startswith(("SELECT", "PRAGMA")):
            changes.append((statement, parameters))

    event.listen(connection, "before_cursor_execute", note)
    upgrade(connection)
    event.remove(connection, "before_cursor_execute", note)
    return changes
