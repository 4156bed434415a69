"""The shift summary. It is counted when asked for, so it follows late readings and voids."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from sqlalchemy import Connection

from dashboards.reports import readings as words
from dashboards.reports.document import (
    Banner,
    Block,
    Cell,
    Document,
    Facts,
    Heading,
    Letterhead,
    Signatures,
    Table,
    Text,
    Toned,
)
from db import lots
from db.alarms import AlarmSelection, list_alarms
from db.plans import StoredPlan, current_plans
from db.summaries import COUNTS, count_alarms, count_readings
from spc.service.shifts import Shift, Shifts
from standards.errors import InputError
from standards.specification import specification
from standards.terms import Element
from standards.wording import counted, either, shown

_MOST_LISTED = 500


def recent_shifts(shifts: Shifts, now: datetime) -> list[Shift]:
    """Those of the last eight days that have begun, the latest first."""
    return list(shifts.between(now - timedelta(days=8), now))[::-1]


def find_shift(shifts: Shifts, day: str | None, name: str | None, now: datetime) -> Shift:
    """The one of this name that starts on this day. Without a day, the latest that has ended."""
    if not day:
        among = [shift for shift in recent_shifts(shifts, now) if shift.end <= now]
    else:
        try:
            start = datetime.combine(date.fromisoformat(day), time(), shifts.zone)
            among = list(shifts.between(start, start + timedelta(days=1)))
        except (ValueError, OverflowError):
            raise InputError(f"write the day like 2026-03-02, not {shown(day)}") from None
        among = [shift for shift in among if shift.day == start.date()]
    if not among:
        raise InputError(f"no shift starts on {day}")
    found = [shift for shift in among if not name or shift.name.casefold() == name.casefold()]
    if not found or (day and len(found) > 1 and not name):
        raise InputError(f"choose the shift: {either(dict.fromkeys(s.name for s in among))}")
    if found[0].start > now:
        raise InputError(f"the {found[0].name} shift of {found[0].day} has not begun")
    return found[0]


def shift_report(connection: Connection, shift: Shift, letterhead: Letterhead) -> Document:
    blocks = list(_blocks(connection, shift, letterhead))
    return Document("Shift summary", f"{shift.day}, {shift.name} shift", blocks)


def _blocks(connection: Connection, shift: Shift, letterhead: Letterhead) -> Iterator[Block]:
    features = sorted(count_readings(connection, shift.start, shift.end), key=lambda f: -f["fail"])
    total = {count: sum(feature[count] for feature in features) for count in COUNTS}
    alarms = sum(count_alarms(connection, shift.start, shift.end).values())
    plans = {(s.plan.part, s.plan.feature): s for s in current_plans(connection)}
    ran = [plans[feature["part"], feature["feature"]] for feature in features]
    during = lots.during(shift.start, shift.end)
    yield _conclusion(total, alarms)
    if shift.end > datetime.now(UTC):
        yield Banner("This shift has not ended", "plain", "The figures are those so far.")
    yield from words.unapproved(ran)
    named = lots.lots_among(connection, during, _MOST_LISTED)
    yield Facts(
        {
            "From": letterhead.when(shift.start),
            "To": letterhead.when(shift.end),
            "Lots": words.listed(each.lot for each in named),
        }
    )
    if features:
        yield Heading("Readings by feature")
        numbers = [count.capitalize() for count in COUNTS]
        rows = [_row(stored, counts) for stored, counts in zip(ran, features, strict=True)]
        yield Table(("Feature", "Thread", "Plan revision", *numbers), rows, numbers)
        yield Heading("Limits in the current plan")
        yield Table(("Feature", "Pitch diameter", "Set by"), list(map(_limits, ran)))
    yield Signatures(("Handed over by", "Taken over by"))
    if alarms:
        yield Heading(f"Alarms ({alarms:,})")
        yield _alarms(connection, shift, letterhead)
    notable = lots.taken(connection, during & lots.notable(), _MOST_LISTED + 1)
    yield from words.exceptions(notable[:_MOST_LISTED], letterhead)
    if max(alarms, len(notable)) > _MOST_LISTED:
        yield Text(f"▲ The lists stop at {_MOST_LISTED} alarms and {_MOST_LISTED} readings.")


def _conclusion(total: dict[str, int], alarms: int) -> Banner:
    raised = f"{counted(alarms, 'alarm')}."
    if not total["readings"]:
        return Banner("No readings in this shift", "warn" if alarms else "plain", raised)
    detail = f"{total['pass']:,} passed, {total['incomplete']:,} incomplete. {raised}"
    readings = counted(total["readings"], "reading")
    if total["fail"]:
        return Banner(f"{total['fail']:,} of {readings} failed", "bad", detail)
    return Banner(f"{readings}, none failed", "warn" if alarms else "good", detail)


def _name(stored: StoredPlan) -> str:
    return f"{stored.plan.part} · {stored.plan.feature}"


def _row(stored: StoredPlan, counts: dict[str, Any]) -> list[Cell]:
    figures = (
        Toned(f"{counts[name]:,}", "bad")
        if name == "fail" and counts[name]
        else f"{counts[name]:,}"
        for name in COUNTS
    )
    return [_name(stored), stored.plan.thread, words.revision(stored), *figures]


def _limits(stored: StoredPlan) -> list[Cell]:
    spec = specification(stored.plan)
    band = spec.bands.get(Element.PITCH)
    return [_name(stored), words.pitch_limits(spec), band.clause if band else spec.limits.clause]


def _alarms(connection: Connection, shift: Shift, letterhead: Letterhead) -> Table:
    during = AlarmSelection(since=shift.start, until=shift.end)
    rows = [
        (
            letterhead.when(datetime.fromisoformat(alarm["time"])),
            " · ".join(filter(None, (alarm["part"], alarm["feature"]))) or alarm["station"] or "",
            alarm["text"],
            _answer(alarm),
        )
        for alarm in list_alarms(connection, during, 0, _MOST_LISTED).items
    ]
    return Table(("Time", "Where", "Alarm", "Cause and action"), sorted(rows, key=lambda r: r[0]))


def _answer(alarm: dict[str, Any]) -> Cell:
    if not alarm["acknowledged"]:
        return "Withdrawn" if alarm.get("withdrawn") else Toned("Not acknowledged", "warn")
    said = "; ".join(filter(None, (alarm["cause"], alarm["action"]))) or "Acknowledged"
    return f"{said} ({alarm['acknowledged_by']})"
