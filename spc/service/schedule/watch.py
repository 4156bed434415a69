"""Alarms about what did not happen: a station is silent, a check is overdue."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row

from db.alarms import close_alarm, open_alarm
from db.checks import changed_over, last_check, open_episodes
from db.marks import read_mark, set_mark
from db.plans import StoredPlan, current_plans
from db.sequence import last_seq
from db.stations import State, newest_by_station, record_reading, station_rows
from db.store import Store
from spc.service.clock import plant_time
from spc.service.shifts import Shifts

_MARK = "stations"
# A feature this far overdue, in shift time, is taken to be out of production.
_OUT_OF_PRODUCTION = timedelta(hours=24)
_LOOK_BACK = timedelta(days=62)
_LINK = {State.ONLINE: "; its collector is online", State.OFFLINE: "; its collector is offline"}


@dataclass(frozen=True)
class Watch:
    store: Store
    shifts: Shifts
    silence: timedelta
    """Zero: no station is ever called silent."""

    def stations(self, now: datetime) -> None:
        self._note_readings()
        with self.store.reading() as connection:
            intervals = {s.feature_id: _interval(s) for s in current_plans(connection)}
            found = {
                f"station_silent:{row.name}": self._silent(row, intervals.get(row.feature_id), now)
                for row in station_rows(connection)
            }
        settle(self.store, "station_silent", found, now)

    def checks(self, now: datetime) -> None:
        with self.store.reading() as connection:
            found = {
                f"check_overdue:{stored.feature_id}": self._overdue(connection, stored, now)
                for stored in current_plans(connection)
            }
        settle(self.store, "check_overdue", found, now)

    def _note_readings(self) -> None:
        with self.store.reading() as connection:
            after, newest = read_mark(connection, _MARK), last_seq(connection)
            senders = newest_by_station(connection, after, newest)
        if newest > after:
            with self.store.writing() as connection:
                for station, seq in senders.items():
                    record_reading(connection, station, seq)
                set_mark(connection, _MARK, newest)

    def _silent(
        self, row: Row[Any], interval: timedelta | None, now: datetime
    ) -> dict[str, Any] | None:
        since = max(filter(None, (row.received, row.started)), default=None)
        if since is None or not self.silence or row.state == State.STOPPED:
            return None
        # The pause between two planned checks is no silence.
        allowed = max(self.silence, 2 * (interval or timedelta()))
        long_gone = since < now - _LOOK_BACK
        if not long_gone and self.shifts.worked(since, now) <= allowed:
            return None
        text = f"{row.name} has sent no reading since {self._local(since)}"
        return {"station": row.name, "text": text + _LINK.get(row.state, ""), "quiet": long_gone}

    def _overdue(
        self, connection: Connection, stored: StoredPlan, now: datetime
    ) -> dict[str, Any] | None:
        interval, plan = _interval(stored), stored.plan
        if interval is None:
            return None
        check = last_check(connection, stored.feature_id, now - _LOOK_BACK, now)
        if check is None:
            return None
        late = self.shifts.worked(check.time, now) - interval
        if not timedelta() < late <= _OUT_OF_PRODUCTION or changed_over(
            connection, plan.part, check
        ):
            return None
        return {
            "feature_id": stored.feature_id,
            "station": check.station,
            "machine": check.machine,
            "text": f"Check overdue: last gauged {self._local(check.time)}, "
            f"and the plan asks for it every {plan.check_every_minutes:g} minutes",
        }

    def _local(self, time: datetime) -> str:
        return plant_time(time, self.shifts.zone)


def settle(store: Store, kind: str, found: dict[str, dict[str, Any] | None], now: datetime) -> None:
    """Raise the episodes that have an alarm and end the others."""
    with store.reading() as connection:
        raised = open_episodes(connection, kind)
    new = {episode: a for episode, a in found.items() if a and episode not in raised}
    over = [episode for episode in raised if not found.get(episode)]
    if new or over:
        with store.writing() as connection:
            for episode in over:
                close_alarm(connection, episode, now)
            for episode, alarm in new.items():
                open_alarm(connection, kind=kind, episode=episode, time=now, **alarm)


def _interval(stored: StoredPlan) -> timedelta | None:
    minutes = stored.plan.check_every_minutes
    return timedelta(minutes=min(minutes, _LOOK_BACK / timedelta(minutes=1))) if minutes else None
