"""A simulated plant in a temporary folder: servers, service processes, stations and their load."""

import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import httpx
from sqlalchemy import text

from db.store import Store
from pitchline.drills.cable import Cable
from pitchline.drills.checks import Evidence, Piece
from pitchline.drills.processes import PATIENCE, Process, free_port, pitchline, until
from pitchline.drills.servers import Mosquitto, Postgres
from pitchline.drills.stations import CollectorStation, PlainStation

_TICK_SECONDS = 0.1
_ALARMS = "FROM alarm JOIN reading ON reading.seq = alarm.reading_seq"


@dataclass(frozen=True)
class Layout:
    mosquitto: bool = False
    postgres: bool = False
    """With two `intake` workers, in place of one service on SQLite."""

    def __str__(self) -> str:
        broker = "Mosquitto" if self.mosquitto else "embedded broker"
        return f"{broker}, {'PostgreSQL, 2 workers' if self.postgres else 'SQLite'}"


class Plant:
    """Whatever it starts is ended by `stack`."""

    def __init__(self, stack: ExitStack, layout: Layout, *, quick: bool) -> None:
        self.stack, self.quick = stack, quick
        self.folder = self._new_folder()
        self.plain_may_lose = False
        """A broker was killed, and what it held with it."""
        self.remarks: list[str] = []
        self.memory: dict[str, int] = {}
        self.services: dict[Process, int] = {}
        self.collectors: list[CollectorStation] = []
        self.publishers: list[PlainStation] = []
        # A connection that is kept can be closed by the server just as it is used again.
        fresh = httpx.Limits(max_keepalive_connections=0)
        self.http = httpx.Client(timeout=PATIENCE, trust_env=False, limits=fresh)
        stack.enter_context(self.http)
        self._failed: list[Piece] = []
        self._layout = layout

    def start(self) -> None:
        database = f"sqlite:///{self.folder / 'pitchline.db'}"
        if self._layout.postgres:
            self.postgres = Postgres(self._new_folder())
            self.stack.callback(self.postgres.stop)
            self.postgres.start()
            database = self.postgres.new_database()
            Store.open(database).close()  # or one worker may tire of waiting for the other's turn
        flags: list[object] = ["--db", database, "--data", self.folder, "--timezone", "UTC"]
        if self._layout.mosquitto:
            self.mosquitto = Mosquitto(self.folder, "max_queued_messages 0\n")
            self.stack.callback(self.mosquitto.stop)
            self.mosquitto.start()
            self.broker_port = self.mosquitto.port
            flags += ["--broker", self.mosquitto.url]
        else:
            self.broker_port = free_port()
            flags += ["--mqtt-port", self.broker_port]
        for name in ("worker-1", "worker-2") if self._layout.postgres else ("service",):
            role = ["--role", "intake", "--worker", name] if self._layout.postgres else []
            port = free_port()
            service = pitchline(self.folder / f"{name}.log", "serve", "--port", port, *flags, *role)
            self.services[service] = port
            self.stack.callback(service.stop)
            service.start()
        self.wait_healthy()
        self.cable = self.stack.enter_context(closing(Cable(self.broker_port)))
        for name, port in (("bench-1", self.cable.port), ("bench-2", self.broker_port)):
            collector = CollectorStation(name, self.folder, port)
            self.collectors.append(self.stack.enter_context(closing(collector)))
            collector.process.start()
        for collector in self.collectors:
            collector.wait_ready()
        self.store = self.stack.enter_context(closing(Store.connect(database)))
        self.add_publisher("plc")

    @property
    def service(self) -> Process:
        return next(iter(self.services))

    @property
    def stations(self) -> list[CollectorStation | PlainStation]:
        return [*self.collectors, *self.publishers]

    def add_publisher(self, name: str, clock_error: timedelta = timedelta()) -> PlainStation:
        station = self.stack.enter_context(
            closing(PlainStation(name, self.broker_port, clock_error))
        )
        station.wait_ready()
        self.publishers.append(station)
        return station

    def kill(self, process: Process) -> None:
        self._note_memory(process)
        process.stop(signal.SIGKILL)

    def health(self, service: Process) -> int | None:
        service.check_alive()
        with suppress(httpx.TransportError):
            return self.http.get(f"http://127.0.0.1:{self.services[service]}/healthz").status_code
        return None

    def wait_healthy(self) -> None:
        until(lambda: all(self.health(s) == 200 for s in self.services), "/healthz to say 200")

    def wait_unhealthy(self) -> None:
        until(lambda: self.health(self.service) == 503, "/healthz to say 503")

    @contextmanager
    def under_load(self) -> Iterator[None]:
        """Each station takes 50 readings a second; 20 in a quick drill."""
        over = threading.Event()

        def work() -> None:
            with suppress(OSError):  # a collector has died, which the checks will say
                while not over.wait(_TICK_SECONDS):
                    for station in self.stations:
                        station.send(2 if self.quick else 5)

        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        try:
            until(lambda: all(len(s.answered()) > 30 for s in self.stations), "first verdicts")
            yield
        finally:
            over.set()
        thread.join()

    def hold(self, seconds: float) -> None:
        """Let a fault last."""
        time.sleep(seconds / 10 if self.quick else seconds)

    def wait_recovered(self) -> None:
        """Until all that is owed is stored, and a new reading of each station has its verdict."""
        self.wait_healthy()
        for publisher in self.publishers:
            publisher.wait_ready()
        for station in self.stations:
            station.send(1)
        until(lambda: all(s.sent - 1 in s.answered() for s in self.stations), "verdicts", pause=0.5)
        until(lambda: self._owed() <= set(self.stored()), "the backlog to be stored", pause=0.5)

    def wait_alarms(self) -> None:
        """Until the monitor has seen every reading."""
        # Noted first: a reading that is not owed may yet be stored, with its alarm still to come.
        self._failed = self.stored("WHERE result = 'fail'")
        behind = (
            "SELECT 1 FROM reading"
            " WHERE seq > coalesce((SELECT value FROM mark WHERE name = 'monitor'), 0) LIMIT 1"
        )
        until(lambda: not self.rows(behind), "the monitor", pause=0.5)

    def rows(self, query: str) -> list[Any]:
        """Plain SQL, as an auditor would ask."""
        with self.store.reading() as connection:
            return list(connection.execute(text(query)))

    def stored(self, where: str = "") -> list[Piece]:
        rows = self.rows(f"SELECT station, serial FROM reading {where}")
        return [(station, int(serial)) for station, serial in rows]

    def evidence(self) -> Evidence:
        for process in (*self.services, *(collector.process for collector in self.collectors)):
            self._note_memory(process)
        answered = {(s.name, number) for s in self.stations for number in s.answered()}
        alarms = self.rows(f"SELECT alarm.kind, reading.station, serial {_ALARMS}")
        return Evidence(
            owed=self._owed(),
            answered=answered,
            stored=self.stored(),
            failed=self._failed,
            alarms=[(kind, (station, int(serial))) for kind, station, serial in alarms],
            memory=self.memory,
        )

    def _owed(self) -> set[Piece]:
        stations = self.collectors if self.plain_may_lose else self.stations
        return {(station.name, number) for station in stations for number in range(station.sent)}

    def _note_memory(self, process: Process) -> None:
        self.memory[process.name] = max(self.memory.get(process.name, 0), process.peak_memory())

    def _new_folder(self) -> Path:
        return Path(self.stack.enter_context(tempfile.TemporaryDirectory(prefix="pitchline-drill")))
