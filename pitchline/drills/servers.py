"""Mosquitto and PostgreSQL of our own, on free loopback ports. Each can be started again."""

import getpass
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from sqlalchemy import NullPool, create_engine

from pitchline.drills.processes import (
    MissingProgram,
    Process,
    free_port,
    listening,
    own_environment,
    program,
)


class Mosquitto:
    """With its default limits, unless `more` has lines for its settings."""

    def __init__(self, folder: Path, more: str = "") -> None:
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.settings = folder / "mosquitto.conf"
        self.settings.write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
            f"user {getpass.getuser()}\n{more}"
        )
        command = [program("mosquitto"), "-c", self.settings]
        self._process = Process(command, folder / "mosquitto.log")

    def start(self) -> None:
        self._process.start()
        self._process.wait_until(lambda: listening(self.port))

    def stop(self, how: int = signal.SIGKILL) -> None:
        self._process.stop(how)


class Postgres:
    """`folder` must be one that other users can reach: PostgreSQL refuses to run as root."""

    def __init__(self, folder: Path, **settings: object) -> None:
        initdb, postgres = postgres_programs()
        data, self._port, self._names = folder / "data", free_port(), count()
        user: dict[str, Any] = {"user": "nobody"} if os.geteuid() == 0 else {}
        if user:
            shutil.chown(folder, "nobody")
        create = [initdb, "-D", str(data), "-U", "pitchline", "-A", "trust", "-E", "UTF8"]
        create += ["--no-locale", "--no-sync"]
        made = subprocess.run(
            create, capture_output=True, text=True, cwd=folder, env=own_environment(), **user
        )
        if made.returncode:
            raise ChildProcessError(f"initdb failed: {made.stderr.strip()}")
        command = [postgres, "-D", data, "-p", self._port, "-k", "", "-h", "127.0.0.1"]
        command += [f"--{name}={value}" for name, value in settings.items()]
        self._process = Process(command, folder / "postgres.log", **user)
        self._state = data / "postmaster.pid"

    def start(self) -> None:
        self._process.start()
        self._process.wait_until(self._ready)

    def stop(self, how: int = signal.SIGINT) -> None:
        self._process.stop(how)

    def _ready(self) -> bool:
        with suppress(FileNotFoundError):
            words = self._state.read_text().split()
            return "ready" in words and words[0] == str(self._process.pid)  # not a killed one's
        return False

    def new_database(self) -> str:
        name = f"database_{next(self._names)}"
        server = f"pitchline@127.0.0.1:{self._port}"
        engine = create_engine(f"postgresql+psycopg://{server}/postgres", poolclass=NullPool)
        with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name}")
        return f"postgresql://{server}/{name}"


def postgres_programs() -> tuple[str, str]:
    """Debian keeps them off the PATH."""
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    try:
        return program("initdb", *debian), program("postgres", *debian)
    except MissingProgram as error:
        raise MissingProgram(f"PostgreSQL's {error}") from None
