"""An empty database of each kind."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing
from glob import glob
from itertools import count
from pathlib import Path

import psycopg
import pytest

from db.store import Store
from db.transfer import tables_of
from tests.rig.servers import program
from tests.rig.waiting import free_port, until


class Postgres:
    def __init__(self, folder):
        self._data = folder / "data"
        self._names = count()
        self._port = free_port()
        # PostgreSQL refuses to run as root.
        self._as_user = {"user": "nobody", "cwd": folder} if os.geteuid() == 0 else {}
        if self._as_user:
            shutil.chown(folder, "nobody")
        initdb = [_program("initdb"), "-D", self._data, "-U", "pitchline", "-A", "trust"]
        initdb += ["-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run(initdb, check=True, capture_output=True, **self._as_user)

    def start(self):
        command = [_program("postgres"), "-D", self._data, "-p", str(self._port), "-k", ""]
        command += ["-h", "127.0.0.1", "-F"]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **self._as_user)
        until(self._answers)

    def stop(self):
        self._process.send_signal(signal.SIGINT)
        self._process.wait()

    def new_database(self):
        name = f"test_{next(self._names)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://pitchline@127.0.0.1:{self._port}/{name}"

    def _answers(self):
        try:
            psycopg.connect(self._url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True


def _program(name):
    debian = sorted(glob(f"/usr/lib/postgresql/*/bin/{name}"))  # noqa: PTH207
    return debian[-1] if debian else program(name)


@pytest.fixture(scope="session")
def postgres():
    # pytest's own temporary folders are closed to other users.
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder))
        server.start()
        yield server
        server.stop()


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """The URL of an empty database."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/test.db"
    return request.getfixturevalue("postgres").new_database()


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
