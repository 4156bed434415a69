"""The end-of-shift summary."""

from typing import Any

from db.listing import stamp
from db.store import Store
from db.summaries import COUNTS, count_alarms, count_readings, store_summary
from spc.service.shifts import Shift
from standards.wording import one_line


def summarise(store: Store, shift: Shift) -> None:
    with store.reading() as connection:
        features = count_readings(connection, shift.start, shift.end)
        alarms = count_alarms(connection, shift.start, shift.end)
    summary = {
        "shift": shift.name,
        "day": shift.day.isoformat(),
        "start": stamp(shift.start),
        "end": stamp(shift.end),
        **{count: sum(feature[count] for feature in features) for count in COUNTS},
        "features": features,
        "alarms": alarms,
    }
    with store.writing() as connection:
        store_summary(connection, shift.end, summary)


def headline(summary: dict[str, Any]) -> str:
    return f"{summary['day']}, {summary['shift']} shift: {_counts(summary)}"


def in_words(summary: dict[str, Any]) -> str:
    """Features with the most failures come first."""
    features = sorted(summary["features"], key=lambda feature: -feature["fail"])
    alarms = ", ".join(f"{kind.replace('_', ' ')} {n:,}" for kind, n in summary["alarms"].items())
    lines = [
        headline(summary),
        *(f"  {each['part']} / {each['feature']}: {_counts(each)}" for each in features),
        f"  alarms: {alarms or 'none'}",
    ]
    return "\n".join(map(one_line, lines))


def _counts(counted: dict[str, Any]) -> str:
    return ", ".join(f"{count} {counted[count]:,}" for count in COUNTS)
