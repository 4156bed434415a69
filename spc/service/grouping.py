"""How pieces become the points of a chart: singly, or in subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import Self

from db.series import Point
from spc.errors import DataError
from standards.charting import SubgroupBy
from standards.plan import FeaturePlan

Group = Sequence[Point]

_A_MONDAY = datetime(2001, 1, 1, tzinfo=UTC)
_WEEK = timedelta(weeks=1)


@dataclass(frozen=True)
class Grouping:
    by: SubgroupBy = SubgroupBy.COUNT
    size: int = 1
    minutes: int | None = None
    weekly: bool = True
    """Counting starts afresh each week, so a boundary never depends on all history."""

    @classmethod
    def of(cls, plan: FeaturePlan) -> Self:
        return cls(plan.subgrouping, plan.subgroup_size, plan.subgroup_minutes)

    @property
    def counts(self) -> bool:
        return self.by is SubgroupBy.COUNT

    @property
    def single(self) -> bool:
        return self.counts and self.size == 1

    def gather(self, pieces: Sequence[Point], counted: int = 0) -> list[Group]:
        """`counted` pieces came before the first in its week."""
        if self.single:
            return [(piece,) for piece in pieces]
        if self.by is SubgroupBy.FIELD:
            return _by_label(pieces)
        if self.minutes:
            if not all(piece.time for piece in pieces):
                raise DataError("subgroups by time need a time on every reading")
            return _by_period(pieces, timedelta(minutes=self.minutes))
        groups: list[Group] = []
        for week in _by_period(pieces, _WEEK) if self.weekly else [pieces]:
            starts = range(-(counted % self.size), len(week), self.size)
            groups += [week[max(start, 0) : start + self.size] for start in starts]
            counted = 0
        return groups

    def closed(self, groups: list[Group]) -> list[Group]:
        """Without the last, if it may still grow."""
        sized = self.counts or (self.by is SubgroupBy.FIELD and self.size > 1)
        return groups if groups and sized and len(groups[-1]) >= self.size else groups[:-1]

    def charted(self, groups: list[Group]) -> list[Group]:
        """A subgroup of a set size waits until it is full. Any other is judged as it fills."""
        return self.closed(groups) if self.size > 1 else groups


def week_start(time: datetime) -> datetime:
    return time - (time - _A_MONDAY) % _WEEK


def _by_period(pieces: Sequence[Point], period: timedelta) -> list[Group]:
    periods = groupby(pieces, lambda piece: piece.time and (piece.time - _A_MONDAY) // period)
    return [list(members) for _, members in periods]


def _by_label(pieces: Sequence[Point]) -> list[Group]:
    """A subgroup ends when its station and machine send another label, so labels may recur."""
    groups: list[Group] = []
    filling: dict[tuple[str | None, str | None], list[Point]] = {}
    for piece in pieces:
        source = (piece.station, piece.machine)
        if not (
            piece.subgroup and source in filling and filling[source][0].subgroup == piece.subgroup
        ):
            filling[source] = []
            groups.append(filling[source])
        filling[source].append(piece)
    return groups
