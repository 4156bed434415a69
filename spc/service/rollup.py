"""Readings summed up by the hour, the shift or the day of the plant's clocks."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from db.listing import Selection, outcomes
from db.summaries import COUNTS
from spc.service.shifts import Shifts, first_instant
from standards.errors import InputError

MOST_ROWS = 50_000
_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


class Per(StrEnum):
    HOUR = "hour"
    SHIFT = "shift"
    DAY = "day"


class Period(NamedTuple):
    """In UTC. It holds its start, and not its end."""

    start: datetime
    end: datetime
    day: date
    shift: str = ""


@dataclass
class _Tally:
    results: Counter[str] = field(default_factory=Counter)
    measured: int = 0
    mean: float = 0
    squares: float = 0
    least: float = math.inf
    most: float = -math.inf

    def add(self, result: str, value: float | None) -> None:
        self.results[result] += 1
        if value is not None:
            # Welford's update: a plain sum of squares loses microns against the diameter.
            self.measured += 1
            step = value - self.mean
            self.mean += step / self.measured
            self.squares += step * (value - self.mean)
            self.least, self.most = min(self.least, value), max(self.most, value)

    def as_dict(self) -> dict[str, Any]:
        count = self.measured
        return {
            "readings": self.results.total(),
            **{result: self.results[result] for result in COUNTS[1:]},
            "measured": count,
            "mean": self.mean if count else None,
            "deviation": math.sqrt(self.squares / (count - 1)) if count > 1 else None,
            "min": self.least if count else None,
            "max": self.most if count else None,
        }


def roll_up(
    connection: Connection, selection: Selection, per: Per, shifts: Shifts
) -> list[dict[str, Any]]:
    """One item for each period, feature and unit that has readings, oldest first."""
    if selection.void:
        raise InputError("roll-ups leave voided readings out, so void cannot be true")
    tallies: dict[tuple[Period, str, str, str], _Tally] = defaultdict(_Tally)
    period = None
    for part, feature, unit, taken, result, value in outcomes(connection, selection):
        if not (period and period.start <= taken < period.end):
            period = _PERIODS[per](taken, shifts)
        tallies[period, part, feature, unit].add(result, value)
        if len(tallies) > MOST_ROWS:
            raise InputError(f"that is over {MOST_ROWS:,} rows: narrow it with since and until")
    return [
        {
            "start": period.start.astimezone(shifts.zone).isoformat(),
            "end": period.end.astimezone(shifts.zone).isoformat(),
            "day": period.day.isoformat(),
            "shift": period.shift or None,
            "part": part,
            "feature": feature,
            "thread_unit": unit,
            **tally.as_dict(),
        }
        for (period, part, feature, unit), tally in sorted(tallies.items())
    ]


def _hour(instant: datetime, shifts: Shifts) -> Period:
    local = instant.astimezone(shifts.zone)
    start = local.replace(minute=0, second=0, microsecond=0, tzinfo=UTC) - _offset(
        instant, shifts.zone
    )
    end = start + _HOUR
    # Where the clocks change by half an hour, an hour is cut short at the change.
    while _offset(start, shifts.zone) != local.utcoffset():
        start += _MINUTE
    while _offset(end - timedelta.resolution, shifts.zone) != local.utcoffset():
        end -= _MINUTE
    return Period(start, end, local.date())


def _offset(instant: datetime, zone: ZoneInfo) -> timedelta:
    return instant.astimezone(zone).utcoffset() or timedelta()


def _day(instant: datetime, shifts: Shifts) -> Period:
    day = instant.astimezone(shifts.zone).date()
    start, end = (
        first_instant(datetime.combine(d, time()), shifts.zone) for d in (day, day + _DAY)
    )
    return Period(start, end, day)


def _shift(instant: datetime, shifts: Shifts) -> Period:
    """A reading outside every shift counts in the gap, which ends at midnight at the latest."""
    if shift := shifts.at(instant):
        return Period(shift.start, shift.end, shift.day, shift.name)
    day = _day(instant, shifts)
    start = max((each.end for each in shifts.between(day.start, instant)), default=day.start)
    end = min((each.start for each in shifts.between(instant, day.end)), default=day.end)
    return Period(start, end, day.day)


_PERIODS: dict[Per, Callable[[datetime, Shifts], Period]] = {
    Per.HOUR: _hour,
    Per.SHIFT: _shift,
    Per.DAY: _day,
}
