"""An empty database of each kind."""

import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from db.store import Store
from db.transfer import tables_of
from pitchline.drills.servers import Postgres
from tests.rig.servers import or_skip

# No test needs it to outlive a crash, or to be kept tidy.
_THROWAWAY = {
    "fsync": "off",
    "full_page_writes": "off",
    "wal_level": "minimal",
    "max_wal_senders": 0,
    "autovacuum": "off",
}
_EMPTY = """
SELECT pg_terminate_backend(pid) FROM pg_stat_activity
WHERE datname = current_database() AND pid <> pg_backend_pid();
DROP SCHEMA public CASCADE;
CREATE SCHEMA public
"""


@pytest.fixture(scope="session")
def postgres():
    # pytest's own temporary folders are closed to other users.
    with tempfile.TemporaryDirectory() as folder:
        server = or_skip(Postgres, Path(folder), **_THROWAWAY)
        server.start()
        yield server
        server.stop()


@pytest.fixture(scope="session")
def _reused(postgres):
    """To empty a database takes a quarter of the time to make one and delete its files."""
    return postgres.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """The URL of an empty database."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/test.db"
    url = request.getfixturevalue("_reused")
    with psycopg.connect(url) as connection:
        connection.execute(_EMPTY)
    return url


@pytest.fixture
def store(database):
    opened = Store.open(database)
    yield opened
    opened.close()


def all_rows(url):
    """Every table's rows in the order of their keys, without migrating."""
    with closing(Store.connect(url)) as store, store.reading() as connection:
        return {
            name: [row._asdict() for row in connection.execute(t.select().order_by(*t.primary_key))]
            for name, t in tables_of(connection).items()
        }
