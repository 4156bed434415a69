"""The Prometheus page. No query here reads the history."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from prometheus_client import Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

from db.errors import StoreError
from db.marks import read_mark
from db.quarantine import count_waiting, keep_count
from db.sequence import last_seq
from db.stations import State, station_rows
from db.store import Store
from spc.service.gateway import Gateway
from spc.service.health import Probe
from spc.service.monitor.worker import MARK
from spc.service.writer import Writer


@dataclass(frozen=True)
class _Collected:
    families: Iterable[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.families


class Metrics:
    def __init__(self, writer: Writer, gateway: Gateway | None) -> None:
        with writer.intake.store.writing() as connection:
            keep_count(connection)  # a database from an earlier release has none yet
        self._meters, self._gateway = writer.meters, gateway
        self._plant = Probe(partial(_of_plant, writer.intake.store))
        self._process = ProcessCollector(registry=None)

    async def __call__(self) -> bytes:
        """Without the database, its figures are left out and the rest still come."""
        try:
            plant = await self._plant.ask()
        except StoreError:
            plant = []
        own = [_gauge("database_up", "Whether the database can be read", bool(plant))]
        if gateway := self._gateway:
            own += [
                _gauge("broker_up", "Whether intake is subscribed", not gateway.trouble),
                _gauge(
                    "gateway_queue_messages", "Received, not yet with the writer", gateway.backlog
                ),
            ]
        families = [*self._meters.registry.collect(), *own, *plant, *self._process.collect()]
        return generate_latest(_Collected(families))


def _of_plant(store: Store) -> list[Metric]:
    with store.reading() as connection:
        studied, newest = read_mark(connection, MARK), last_seq(connection)
        quarantined, stations = count_waiting(connection), station_rows(connection)
    backlog = GaugeMetricFamily(
        "pitchline_station_backlog", "In a station's outbox, as last reported", labels=["station"]
    )
    online = GaugeMetricFamily(
        "pitchline_station_online", "Whether a station is on the broker", labels=["station"]
    )
    for station in stations:
        if station.backlog is not None:
            backlog.add_metric([station.name], station.backlog)
        if station.state:
            online.add_metric([station.name], station.state == State.ONLINE)
    return [
        CounterMetricFamily("pitchline_records", "Records stored, by all processes", newest),
        _gauge("quarantine_waiting", "In quarantine, neither replayed nor dismissed", quarantined),
        _gauge("monitor_lag_records", "Records not yet studied for alarms", newest - studied),
        backlog,
        online,
    ]


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"pitchline_{name}", meaning, value)
