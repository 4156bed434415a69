"""The plant's shifts. Pure: no clock and no database. Instants come back in UTC."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, Self
from zoneinfo import ZoneInfo

from standards.errors import InputError
from standards.wording import either, refuse_unknown, shown

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_KEYS = ("name", "start", "end", "days")
_DAY = timedelta(days=1)
_LONGEST_NAME = 60


@dataclass(frozen=True)
class ShiftRule:
    """An `end` that is not after `start` lies on the next day."""

    name: str
    start: time
    end: time
    days: frozenset[int] = frozenset(range(7))
    """On which it starts; Monday is 0."""

    @classmethod
    def parse(cls, table: Any) -> Self:
        """Read one `[[shift]]` table."""
        if not isinstance(table, dict):
            raise InputError("write each shift as a [[shift]] table")
        refuse_unknown(table, _KEYS)
        name = table.get("name")
        if not (isinstance(name, str) and 0 < len(name) <= _LONGEST_NAME and name.isprintable()):
            raise InputError(f"each shift needs a name, of up to {_LONGEST_NAME} characters")
        days = table.get("days", list(_DAYS))
        if not isinstance(days, list) or not days:
            raise InputError(f'{name}: days must be a list like ["mon", "tue"]')
        start, end = (_time_of_day(table.get(key), f"{name}: {key}") for key in ("start", "end"))
        return cls(name, start, end, frozenset(_weekday(day, name) for day in days))

    def on(self, day: date) -> tuple[datetime, datetime]:
        """Start and end by the wall clock."""
        last_day = day if self.end > self.start else day + _DAY
        return datetime.combine(day, self.start), datetime.combine(last_day, self.end)


THREE_SHIFTS = (
    ShiftRule("early", time(6), time(14)),
    ShiftRule("late", time(14), time(22)),
    ShiftRule("night", time(22), time(6)),
)


@dataclass(frozen=True)
class Shift:
    """It holds its start, and not its end."""

    name: str
    day: date
    """The plant's date on which it starts."""
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Shifts:
    zone: ZoneInfo
    rules: Sequence[ShiftRule] = THREE_SHIFTS

    def __post_init__(self) -> None:
        if not self.rules:
            raise InputError("give at least one [[shift]], or leave the setting out")
        eight_days = (date.min + n * _DAY for n in range(8))
        spans = [(*rule.on(day), rule.name) for day in eight_days for rule in self._starting(day)]
        for (_, end, first), (start, _, second) in pairwise(spans):
            if start < end:
                raise InputError(
                    f"the shifts {first} and {second} overlap at {start:%H:%M on %A}s: "
                    "a reading can belong to one only"
                )

    def at(self, instant: datetime) -> Shift | None:
        """The shift that holds this instant."""
        return next(self.between(instant, instant.astimezone(UTC) + timedelta.resolution), None)

    def between(self, since: datetime, until: datetime) -> Iterator[Shift]:
        """Every shift with an instant from `since` up to but not including `until`, in order."""
        since, until = since.astimezone(UTC), until.astimezone(UTC)
        day = since.astimezone(self.zone).date() - _DAY
        while day <= until.astimezone(self.zone).date() + _DAY:
            for rule in self._starting(day):
                start, end = (first_instant(wall, self.zone) for wall in rule.on(day))
                if max(start, since) < min(end, until):
                    yield Shift(rule.name, day, start, end)
            day += _DAY

    def worked(self, since: datetime, until: datetime) -> timedelta:
        """How much of this span lies within shifts."""
        since, until = since.astimezone(UTC), until.astimezone(UTC)
        spans = (min(s.end, until) - max(s.start, since) for s in self.between(since, until))
        return sum(spans, timedelta())

    def _starting(self, day: date) -> list[ShiftRule]:
        return sorted((r for r in self.rules if day.weekday() in r.days), key=lambda r: r.start)


def first_instant(wall: datetime, zone: ZoneInfo) -> datetime:
    """When the plant's clocks first show this time, or jump past it."""
    while True:
        instant = wall.replace(tzinfo=zone).astimezone(UTC)
        if instant.astimezone(zone).replace(tzinfo=None) == wall:
            return instant
        wall = wall.replace(second=0, microsecond=0) + timedelta(minutes=1)


def _time_of_day(value: object, what: str) -> time:
    if isinstance(value, time):
        return value
    if value == "24:00":
        return time(0)
    if isinstance(value, str) and (match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", value)):
        return time(int(match[1]), int(match[2]))
    raise InputError(f'{what} must be a time like "06:00"')


def _weekday(value: object, shift: str) -> int:
    for number, day in enumerate(_DAYS):
        if isinstance(value, str) and len(value) >= 3 and day.startswith(value.lower()):
            return number
    raise InputError(f"{shift}: {shown(value)} is not {either(day[:3] for day in _DAYS)}")
