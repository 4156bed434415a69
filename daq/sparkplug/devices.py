"""Which births, data and deaths show the stations to a host. No I/O."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from daq.sparkplug.history import StoredReading, Tally
from daq.sparkplug.names import level
from daq.sparkplug.payload import REBIRTH, DataType, Metric

_FRESH = timedelta(minutes=1)


@dataclass(frozen=True)
class Message:
    kind: str
    station: str | None
    metrics: list[Metric]


class Tallies:
    """By station, then by part and feature."""

    def __init__(self, tallies: Iterable[Tally] = ()) -> None:
        self.stations: dict[str, dict[tuple[str, str], Tally]] = {}
        for tally in tallies:
            self.add(tally)

    def __iter__(self) -> Iterator[Tally]:
        for features in self.stations.values():
            yield from features.values()

    def of(self, reading: StoredReading) -> Tally | None:
        return self.stations.get(reading.station, {}).get((reading.part, reading.feature))

    def add(self, later: Tally) -> Tally:
        reading = later.newest
        if before := self.of(reading):
            newest = reading if reading.time >= before.newest.time else before.newest
            later = Tally(newest, before.count + later.count)
        self.stations.setdefault(reading.station, {})[reading.part, reading.feature] = later
        return later


class Devices:
    """What a host has been told on one connection."""

    def __init__(self, bd_seq: int, present: Tallies, backlog_end: int) -> None:
        """`present` covers the readings up to `backlog_end`, whether or not they were sent."""
        self._bd_seq = bd_seq
        self._present = present
        self._backlog_end = backlog_end
        self._born: set[str] = set()
        self._outdated = Tallies()  # live values that historical data has overtaken

    def births(self, now: datetime) -> Iterator[Message]:
        rebirth = Metric(REBIRTH, DataType.BOOLEAN, False, now)
        yield Message("NBIRTH", None, [bd_seq_metric(self._bd_seq, now), rebirth])
        for station in sorted(self._born):
            yield self._birth(station, now)

    def follow(self, online: Mapping[str, bool], now: datetime) -> Iterator[Message]:
        """Births and deaths. A station that reports no status counts as online."""
        for station in sorted(online.keys() | self._present.stations.keys()):
            alive = online.get(station, True)
            if alive and station not in self._born:
                yield self._birth(station, now)
            elif not alive and station in self._born:
                self._born.remove(station)
                yield Message("DDEATH", station, [])

    def data(self, reading: StoredReading, count: int, now: datetime) -> Iterator[Message]:
        """A reading, after any birth that it needs."""
        backlog = reading.seq <= self._backlog_end
        if not backlog:
            yield from self._announce(reading, now)
        if reading.station not in self._born:
            yield self._birth(reading.station, now)
        historical = True
        if not backlog and self._present.add(Tally(reading, 1)).newest is reading:
            historical = now - reading.time > _FRESH
            if historical or self._outdated.of(reading):
                self._outdated.add(Tally(reading, 1))
        metrics = _metrics(Tally(reading, count), historical=historical)
        yield Message("DDATA", reading.station, metrics)

    def refresh(self) -> Iterator[Message]:
        """A host keeps historical data out of its live values, so these follow the last of it."""
        outdated, self._outdated = self._outdated, Tallies()
        for reading in (tally.newest for tally in outdated):
            if reading.station in self._born and (present := self._present.of(reading)):
                yield Message("DDATA", reading.station, _metrics(present))

    def _announce(self, reading: StoredReading, now: datetime) -> Iterator[Message]:
        """Only a birth can declare a metric, or its unit."""
        known = self._present.of(reading)
        if known and known.newest.thread_unit == reading.thread_unit:
            return
        if known and reading.time < known.newest.time:
            return
        self._present.add(Tally(reading, 0))
        if reading.station in self._born:
            yield from self.births(now)

    def _birth(self, station: str, now: datetime) -> Message:
        self._born.add(station)
        metrics = [Metric("Properties/Station", DataType.STRING, station, now)]
        for tally in self._present.stations.get(station, {}).values():
            values = _metrics(tally)
            # The first reading follows as data, and a host should not see it twice.
            metrics += values if tally.count else [replace(each, value=None) for each in values]
        return Message("DBIRTH", station, metrics)


def bd_seq_metric(bd_seq: int, now: datetime) -> Metric:
    return Metric("bdSeq", DataType.INT64, bd_seq, now)


def _metrics(tally: Tally, *, historical: bool = False) -> list[Metric]:
    reading = tally.newest
    folder = f"Parts/{level(reading.part)}/{level(reading.feature)}"

    def metric(name: str, kind: DataType, value: float | str | None) -> Metric:
        unit = reading.thread_unit if kind is DataType.DOUBLE else None
        return Metric(f"{folder}/{name}", kind, value, reading.time, historical, unit)

    # Without a pitch diameter, the limits may be those of another diameter.
    measured = reading.pitch_diameter is not None
    return [
        metric("Pitch Diameter", DataType.DOUBLE, reading.pitch_diameter),
        metric("Lower Limit", DataType.DOUBLE, reading.lower if measured else None),
        metric("Upper Limit", DataType.DOUBLE, reading.upper if measured else None),
        metric("Unit", DataType.STRING, reading.thread_unit),
        metric("Result", DataType.STRING, reading.result),
        metric("Kind", DataType.STRING, reading.kind),
        metric("Serial", DataType.STRING, reading.serial),
        metric("Lot", DataType.STRING, reading.lot),
        metric("Reading Id", DataType.STRING, reading.id),
        # Last, so that a script that it triggers finds the other values in place.
        metric("Part Count", DataType.INT64, tally.count),
    ]
