"""The register as one transaction of the intake sees it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from db.calibrations import add_uses
from db.gauges import Registered, registered
from spc.service.gauges.fitting import misfit
from spc.service.gauges.state import UNFIT, condition, last_calibration
from standards.calibration.gauge import Gauge
from standards.limits import Limits
from standards.verdict import GaugeFlag


class GaugesInUse:
    """Each gauge is looked up once, and its uses are added in one step."""

    def __init__(self, connection: Connection, zone: ZoneInfo) -> None:
        self._connection, self._zone = connection, zone
        self._looked_up: dict[str, Registered | None] = {}
        self._misfits: dict[tuple[str, str], GaugeFlag | None] = {}
        self._uses: Counter[tuple[str, int | None]] = Counter()

    def known(self, ids: Iterable[str]) -> list[Gauge]:
        return [entry.gauge for entry in self._entries(ids)]

    def as_registered(self, ids: Iterable[str]) -> list[str]:
        """Each id once, in the register's letter case where it has the gauge."""
        spelt = (entry.gauge.id if (entry := self._entry(id_)) else id_ for id_ in ids)
        return list(dict.fromkeys(spelt))

    def use(self, ids: Iterable[str], time: datetime, thread: Limits) -> tuple[GaugeFlag, ...]:
        """Count a reading taken at `time`, and say which of its gauges were unfit for it."""
        flags = []
        for entry in self._entries(ids):
            id_, last = entry.gauge.id, last_calibration(entry, time)
            period = (id_, last.number if last else None)
            troubles = condition(entry, time, self._zone, self._uses[period]).troubles
            flags += [
                GaugeFlag(id_, state.value, f"gauge {id_} {words}")
                for state, words in troubles.items()
                if state in UNFIT
            ]
            if (key := (id_, thread.designation)) not in self._misfits:
                self._misfits[key] = misfit(entry.gauge, thread)
            if wrong := self._misfits[key]:
                flags.append(wrong)
            self._uses[period] += 1
        return tuple(flags)

    def flush(self) -> None:
        for (id_, number), uses in self._uses.items():
            add_uses(self._connection, id_, number, uses)

    def _entries(self, ids: Iterable[str]) -> Iterator[Registered]:
        return filter(None, map(self._entry, self.as_registered(ids)))

    def _entry(self, id_: str) -> Registered | None:
        if id_ not in self._looked_up:
            self._looked_up[id_] = registered(self._connection, id_)
        return self._looked_up[id_]
