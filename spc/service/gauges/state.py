"""Whether a gauge is fit for use at a given time."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from zoneinfo import ZoneInfo

from db.calibrations import Calibrated
from db.gauges import Act, Registered

_MOST_NOTICE = timedelta(days=14)
_NOTICE_SHARE = 0.25  # of an interval in days, where that is shorter
_USES_SHARE = 0.9


class State(StrEnum):
    """The gravest first."""

    WITHDRAWN = "withdrawn"
    FAILED = "failed"
    OVERDUE = "overdue"
    DUE = "due"
    IN_SERVICE = "in_service"


UNFIT = (State.WITHDRAWN, State.FAILED, State.OVERDUE)


@dataclass(frozen=True)
class Condition:
    last: Calibrated | None
    due: datetime | None
    uses: int
    """Since `last`, or since it was added."""
    troubles: dict[State, str]
    """The gravest first, each as words that follow the gauge's id."""

    @property
    def state(self) -> State:
        return next(iter(self.troubles), State.IN_SERVICE)


def last_calibration(entry: Registered, time: datetime) -> Calibrated | None:
    return next((each for each in reversed(entry.calibrations) if each.time <= time), None)


def withdrawal(entry: Registered, time: datetime) -> str | None:
    """The reason, if it was withdrawn at that time."""
    for change in reversed(entry.changes):
        if change.act in (Act.WITHDRAWN, Act.RETURNED) and change.time <= time:
            return change.why if change.act is Act.WITHDRAWN else None
    return None


def condition(entry: Registered, time: datetime, zone: ZoneInfo, uncounted: int = 0) -> Condition:
    """For its next use. The interval of a gauge that was never calibrated runs from its adding."""
    gauge, last = entry.gauge, last_calibration(entry, time)
    uses, due, troubles = (last or entry).uses + uncounted, None, {}
    if why := withdrawal(entry, time):
        troubles[State.WITHDRAWN] = f"is withdrawn: {why}"
    if last and not last.passed:
        troubles[State.FAILED] = f"failed its calibration of {last.time.astimezone(zone).date()}"
    late, soon = [], []
    if gauge.interval_days:
        interval = timedelta(days=gauge.interval_days)
        due = (last.time if last else entry.added) + interval
        if time > due:
            late.append(f"it was due on {due.astimezone(zone).date()}")
        elif due - time <= min(_MOST_NOTICE, interval * _NOTICE_SHARE):
            soon.append(f"on {due.astimezone(zone).date()}")
    if allowed := gauge.interval_uses:
        if uses >= allowed:
            late.append(f"its {allowed:,} uses are spent")
        elif uses >= _USES_SHARE * allowed:
            soon.append(f"after {allowed - uses:,} more of its {allowed:,} uses")
    if late:
        troubles[State.OVERDUE] = f"is overdue for calibration: {' and '.join(late)}"
    elif soon:
        troubles[State.DUE] = f"falls due for calibration {' or '.join(soon)}"
    return Condition(last, due, uses, troubles)
