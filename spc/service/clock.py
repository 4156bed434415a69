"""When a reading was taken."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from standards.errors import InputError

_SKEW = timedelta(minutes=5)
_LIVE = timedelta(minutes=30)


def time_taken(
    stated: datetime | None, received: datetime, zone: ZoneInfo
) -> tuple[datetime, tuple[str, ...]]:
    """The time in UTC, with notes on anything doubtful about it."""
    if stated is None:
        return received, ()
    notes: tuple[str, ...] = ()
    if stated.tzinfo is None:
        first, second = (stated.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        stated = second if abs(received - second) < _LIVE else first
        if first != second:
            notes = (f"the clocks changed at this time in {zone}; taken as {stated:%H:%M} UTC",)
    # An old time may be a backlog, so only the future shows a wrong clock.
    if stated - received > _SKEW:
        minutes = (stated - received) // timedelta(minutes=1)
        notes += (f"the time is {minutes:,} minutes in the future: check the station's clock",)
    return stated.astimezone(UTC), notes


def plant_time(time: datetime, zone: tzinfo) -> str:
    """To the minute and with its zone, for people to read."""
    return f"{time.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def instant(text: str, zone: ZoneInfo, name: str) -> datetime:
    """Read a bound of a query, such as 2026-03-02 or 2026-03-02T06:15:00+01:00."""
    # An unescaped + in a URL arrives as a space.
    mended = re.sub(r"(?<=:\d\d)(\.\d+)? (?=\d\d:\d\d$)", r"\1+", text.strip().upper())
    try:
        time = datetime.fromisoformat(mended)
        return (time if time.tzinfo else time.replace(tzinfo=zone)).astimezone(UTC)
    except (ValueError, OverflowError):
        raise InputError(f"{name}: write a time like 2026-03-02T06:15:00Z, not {text!r}") from None
