"""What a URL says about a feature's chart. The page and the chart routes read the same."""

from dataclasses import dataclass
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from fastapi import Query

from db.series import Filter
from spc.service.clock import instant
from standards.errors import InputError
from standards.terms import Stage

POINTS = 200
MOST_POINTS = 50_000

Name = Annotated[str | None, Query(max_length=200, pattern=r"^[^\x00]*$")]
ChartKind = Literal["i-mr", "xbar-r", "xbar-s", "ewma", "cusum"]


@dataclass(frozen=True)
class Choice:
    part: Name = None
    feature: Name = None
    stage: Stage | None = None
    kind: ChartKind | None = None
    points: Annotated[int | None, Query(ge=1, le=MOST_POINTS)] = None
    since: Name = None
    until: Name = None
    lot: Name = None
    machine: Name = None
    operator: Name = None
    gauge: Name = None

    @property
    def names(self) -> tuple[str, str]:
        return self.part or "", self.feature or "thread"

    @property
    def shown(self) -> int:
        """A range with a start is shown whole, unless `points` says otherwise."""
        return self.points or (MOST_POINTS if self.since else POINTS)

    def given(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if value}

    def among(self, zone: ZoneInfo) -> Filter:
        since = instant(self.since, zone, "since") if self.since else None
        until = instant(self.until, zone, "until") if self.until else None
        if since and until and until <= since:
            raise InputError(f"the range ends ({self.until}) before it begins ({self.since})")
        return Filter(since, until, self.lot, self.machine, self.operator, self.gauge)
