"""Dates and times as people and spreadsheets spell them. The order is never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property

from daq.files.options import DateOrder
from standards.errors import InputError

_MONTH_NAMES = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?|_|^)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(z|utc|gmt)? ?(?:([-+])(\d{1,2}):?(\d\d)?)?(?: utc)?$"
)
_PART = r"(\d{1,4}|[^\W\d]{3,})(?:st|nd|rd|th)?"
_DATE = re.compile(rf"{_PART}[-/., 年]+{_PART}[-/., 月]+{_PART}[.日]?")
_ISO = re.compile(r"\d{4}-?\d\d-?\d\d(?:[T ]\d\d(?::?\d\d){1,2}(?:[.,]\d+)?(?:Z|[-+][\d:]+)?)?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)

Candidates = dict[DateOrder, datetime]


class UnsettledOrder(InputError):
    """Nothing in the file or the flags says which way round a date is."""


class Calendar:
    """Reads one file's times. A date that reads two ways takes the order of the file's others."""

    def __init__(self, order: DateOrder | None, every_time: Callable[[], Iterable[str]]) -> None:
        self._order = order
        self._every_time = every_time

    def parse(self, text: str) -> datetime:
        if _ISO.fullmatch(text):
            try:
                return datetime.fromisoformat(text)
            except ValueError:
                pass  # The message comes from below.
        found = _candidates(text, any_year=self._order is not None)
        if not found and _CLOCK.fullmatch(text.lower()):
            raise InputError(f"{text!r} has no date; add a date column, or --set date=2026-03-02")
        if not found:
            raise InputError(f"{text[:60]!r} is not a date and time such as 2026-03-02 06:15")
        if self._order:
            if self._order not in found:
                raise InputError(f"{text!r} is not a date in the order {self._order}")
            return found[self._order]
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        fitting = {moment for order, moment in found.items() if order in self._orders_that_fit}
        if len(fitting) != 1:
            ways = " or ".join(f"{day.day} {day:%B %Y} ({order})" for order, day in found.items())
            raise UnsettledOrder(f"{text!r} could be {ways}; say which with --date-order")
        return fitting.pop()

    @cached_property
    def _orders_that_fit(self) -> set[DateOrder]:
        """Costs a second pass over the file, so it waits until a date needs it."""
        orders = set(DateOrder)
        for text in self._every_time():
            orders.intersection_update(_candidates(text) or orders)
        return orders


def _candidates(text: str, *, any_year: bool = False) -> Candidates:
    """What the text means in each order that makes sense of it."""
    if len(text) > 60:
        return {}
    try:
        if moment := _machine_written(text):
            return dict.fromkeys(DateOrder, moment)
        text = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", text).lower().split()))
        clock = _CLOCK.search(text)
        days = _days(text[: clock.start()] if clock else text, any_year)
        hour = _time_of_day(clock) if clock else time()
    except ValueError:
        return {}
    return {order: datetime.combine(day, hour) for order, day in days.items()}


def _machine_written(text: str) -> datetime | None:
    if _ISO.fullmatch(text):
        return datetime.fromisoformat(text)
    if re.fullmatch(r"20\d{12}", text):
        return datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    if re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):  # A spreadsheet's count of days.
        seconds = round(float(text.replace(",", ".")) * 86400)
        return _SPREADSHEET_EPOCH + timedelta(seconds=seconds)
    if re.fullmatch(r"1\d{9}(?:\.\d+)?", text):
        return datetime.fromtimestamp(float(text), UTC)
    if re.fullmatch(r"1\d{12}", text):
        return datetime.fromtimestamp(int(text) / 1000, UTC)
    return None


def _time_of_day(clock: re.Match[str]) -> time:
    hours, minutes, seconds, fraction, half, utc, sign, zone_hours, zone_minutes = clock.groups()
    hour = int(hours)
    if half:
        if hour > 12:
            raise ValueError(clock[0])
        hour = hour % 12 + (12 if half == "p" else 0)
    zone = UTC if utc else None
    if sign:
        offset = timedelta(hours=int(zone_hours), minutes=int(zone_minutes or 0))
        zone = timezone(-offset if sign == "-" else offset)
    microseconds = int((fraction or "").ljust(6, "0")[:6])
    return time(hour, int(minutes), int(seconds or 0), microseconds, zone)


def _days(text: str, any_year: bool) -> dict[DateOrder, date]:
    found = _DATE.fullmatch(text)
    if not found:
        return {}
    first, _, last = parts = found.groups()
    days = {}
    for order in DateOrder:
        with suppress(ValueError):
            days[order] = _date(**dict(zip(order, parts, strict=True)))
    year_like = first.isdigit() and (any_year or int(first) >= 20)
    if len(days) > 1 and len(last) == 2 and not year_like:
        days.pop(DateOrder.YMD, None)  # 13/03/26 is not a day of 2013.
    if len(days) == 1 and (len(first) == 4 or not "".join(parts).isdigit()):
        return dict.fromkeys(DateOrder, *days.values())  # Plain in any order, and proof of none.
    return days


def _date(y: str, m: str, d: str) -> date:
    if len(y) not in (2, 4) or len(d) > 2:
        raise ValueError(y)
    year = int(y) if len(y) == 4 else int(y) + (2000 if int(y) < 70 else 1900)
    return date(year, int(m) if m.isdigit() else _month(m), int(d))


def _month(word: str) -> int:
    [number] = (
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(word) for name in names.split())
    )
    return number
