"""What a look at the readings decides, to be written later in one transaction."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection

from db.alarms import amend_alarm, open_alarm
from db.feature_states import FeatureState, save_states

PAGING_AGE = timedelta(hours=4)


class AlarmKind(StrEnum):
    OUT_OF_TOLERANCE = "out_of_tolerance"
    RULE_BROKEN = "rule_broken"
    TOOL_WORN = "tool_worn"
    FAILURES_RISING = "failures_rising"
    CAPABILITY_LOW = "capability_low"


@dataclass
class NewAlarm:
    """The arguments of `open_alarm`. Its episode may still grow or end before it is written."""

    kind: AlarmKind
    episode: str
    text: str
    time: datetime
    feature_id: int
    station: str | None
    machine: str | None
    quiet: bool
    reading_seq: int
    last_failure_seq: int | None = None
    ended: datetime | None = None


@dataclass
class Changes:
    now: datetime
    raised: list[NewAlarm] = field(default_factory=list)
    amended: dict[int, dict[str, Any]] = field(default_factory=dict)
    states: list[FeatureState] = field(default_factory=list)

    def is_old(self, taken: datetime) -> bool:
        return self.now - taken > PAGING_AGE

    def amend(self, alarm: int | NewAlarm, **columns: Any) -> None:
        """Change a stored alarm, given by its number, or one that is not yet written."""
        if isinstance(alarm, NewAlarm):
            vars(alarm).update(columns)
        else:
            freed = {"open_episode": None} if "ended" in columns else {}
            self.amended.setdefault(alarm, {}).update(columns | freed)

    def add(self, other: "Changes") -> None:
        self.raised += other.raised
        self.amended |= other.amended
        self.states += other.states

    def write(self, connection: Connection) -> None:
        for seq, columns in self.amended.items():
            amend_alarm(connection, seq, **columns)
        for alarm in sorted(self.raised, key=lambda alarm: (alarm.time, alarm.reading_seq)):
            open_alarm(connection, **vars(alarm))
        save_states(connection, self.states)
