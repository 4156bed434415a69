"""A job is a name, a timetable and a plain callable."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from spc.service.shifts import Shift, Shifts, first_instant

Turn = tuple[datetime, Callable[[], object]]
"""When a piece of work fell due, and the work."""

# Readings taken in a shift's last moments are still on their way when it ends.
SETTLING = timedelta(minutes=2)
_SKEW = timedelta(minutes=5)


@dataclass(frozen=True)
class Job:
    """A crash just after the work repeats that turn, so doing it twice must do no harm."""

    name: str
    """Names its watermark: a renamed job starts afresh."""
    turns: Callable[[datetime, datetime], Iterator[Turn]]
    """Those that fell due after the first instant and up to the second, in order."""


def every(name: str, interval: timedelta, work: Callable[[datetime], object]) -> Job:
    """`work` gets the present time. Missed turns fold into one."""

    def turns(done: datetime, now: datetime) -> Iterator[Turn]:
        # A watermark far ahead was set by a wrong clock, and must not stall the job.
        if now - done >= interval or done - now > max(interval, _SKEW):
            yield now, lambda: work(now)

    return Job(name, turns)


def after_each_shift(name: str, shifts: Shifts, work: Callable[[Shift], object]) -> Job:
    """Missed shifts are caught up one by one."""

    def turns(done: datetime, now: datetime) -> Iterator[Turn]:
        for shift in shifts.between(done - SETTLING, now):
            if shift.end + SETTLING <= now:
                yield shift.end + SETTLING, partial(work, shift)

    return Job(name, turns)


def daily(name: str, at: time, zone: ZoneInfo, work: Callable[[datetime], object]) -> Job:
    """`work` gets the present time. Missed days fold into one."""

    def turns(done: datetime, now: datetime) -> Iterator[Turn]:
        today = datetime.combine(now.astimezone(zone).date(), at)
        if any(done < first_instant(today - timedelta(days=n), zone) <= now for n in (0, 1)):
            yield now, lambda: work(now)

    return Job(name, turns)
