"""What the database holds for a feature's charts: the baseline in force, and the points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import chain, pairwise

from sqlalchemy import Connection

from db import baselines, series
from db.baselines import Baseline, Limits
from db.plans import StoredPlan
from db.series import UNFILTERED, Filter, Happening, Point, Sort
from db.windows import Windows
from spc.service.grouping import Group, Grouping, week_start
from spc.service.judging import Excluded, Method, diameter_limits, failure_limits
from spc.service.points import pieces, times_of
from standards.plan import FeaturePlan
from standards.scoring import chart_limits
from standards.specification import specification
from standards.terms import Stage

DIAMETER, FAILURES = CHARTS = ("diameter", "failures")
_MOST_EVENTS = 2000
_MOST_BASELINE_READINGS = 20_000
# Readings fetched for each piece that a baseline needs: a piece may be gauged many times.
_READINGS_A_PIECE = 20


@dataclass(frozen=True)
class Track:
    """The points of one chart, with what they are judged by."""

    groups: Sequence[Group] = ()
    waiting: Sequence[Point] = ()  # the pieces of a subgroup that is not full yet
    limits: Limits | None = None
    provisional: bool = True
    excluded: Excluded = field(default_factory=frozenset)
    since: datetime | None = None  # earlier points belong to an earlier baseline

    @cached_property
    def pieces(self) -> list[Point]:
        return [*chain.from_iterable(self.groups), *self.waiting]

    @property
    def earlier(self) -> int:
        if not (since := self.since):
            return 0
        return sum(bool(g[-1].time and g[-1].time < since) for g in self.groups)


def baseline_in_force(connection: Connection, stored: StoredPlan) -> Baseline:
    """The newest recorded one, unless the plan has since changed what is charted or how."""
    found = baselines.newest_baseline(connection, stored.feature_id)
    if found and found.plan_revision >= stored.revision:
        return found
    first = found.plan_revision if found else 1
    revisions = baselines.revisions(connection, stored.feature_id, first, stored.revision)
    found = found or Baseline(None, 1, 1, None, revisions[0].time, "pitchline", "first readings")
    for old, new in pairwise(revisions):
        before, after = _setup(old.plan), _setup(new.plan)
        if changed := [name for name in after if after[name] != before[name]]:
            why = f"plan revision {new.number} changed the {' and the '.join(changed)}"
            kept = (
                (new.number, None) if "thread" in changed else (found.first_revision, found.since)
            )
            found = Baseline(None, new.number, *kept, new.time, new.author, why)
    return found


def _setup(plan: FeaturePlan) -> dict[str, object]:
    spec, grouping = specification(plan), Grouping.of(plan)
    return {
        "thread": (spec.thread, spec.stage or Stage.AFTER_COATING),
        "subgrouping": (grouping, plan.sample_size),
        "chart kind": (plan.chart or ("i-mr" if grouping.single else "xbar-r"), plan.wears),
        "baseline length": plan.baseline,
    }


class Record:
    """One feature at one stage: by default the plan's, or else that of its first reading."""

    def __init__(
        self, connection: Connection, stored: StoredPlan, stage: Stage | None = None
    ) -> None:
        self._connection, self._stored = connection, stored
        self.method = Method.of(stored.plan)
        self.baseline = baseline_in_force(connection, stored)
        planned, seq = specification(stored.plan).stage, self.baseline.seq
        self._unstated = planned or Stage.AFTER_COATING
        self.stage = (
            stage or planned or series.end_stage(connection, stored.feature_id) or self._unstated
        )
        self._frozen = baselines.limits_after(connection, stored.feature_id, seq) if seq else {}
        self._excluded = baselines.excluded_readings(connection, stored.feature_id)

    def frozen(self, chart: str) -> Limits | None:
        return self._frozen.get((chart, self.stage))

    def track(
        self,
        chart: str,
        history: int,
        among: Filter = UNFILTERED,
        grouping: Grouping | None = None,
        windows: Windows | None = None,
    ) -> Track:
        """The points that the newest `history` readings give. No argument moves their limits."""
        grouping = grouping or self._grouping(chart)
        history = max(history, self.method.baseline * grouping.size)
        if windows and not any(among):
            readings = windows.latest_points(self._connection, self._sort(chart), history)
        else:
            readings = series.latest_points(self._connection, self._sort(chart), history, among)
        if not readings:
            return Track()
        groups = self._gather(chart, grouping, pieces(readings), among)
        if len(readings) == history and len(groups) > 1 and not grouping.single:
            groups = groups[1:]  # its first readings may lie before the window
        charted = grouping.charted(groups)
        waiting = [piece for group in groups[len(charted) :] for piece in group]
        frozen = self.frozen(chart)
        limits, complete = (frozen, True) if frozen else self.limits_now(chart)
        return Track(charted, waiting, limits, not complete, self._excluded, self.baseline.since)

    def limits_now(self, chart: str, until: datetime | None = None) -> tuple[Limits | None, bool]:
        """Limits from the baseline's readings as they stand, and whether it is complete."""
        grouping, wanted = self._grouping(chart), self.method.baseline
        needed = wanted * grouping.size if grouping.counts else None
        most = _MOST_BASELINE_READINGS
        if needed:
            most = min(_READINGS_A_PIECE * needed, max(most, 2 * needed))
        sort, since = self._sort(chart), self.baseline.since
        readings = series.first_points(self._connection, sort, since, until, most)
        groups = self._gather(chart, grouping, pieces(readings, needed))
        # A subgroup that a new baseline cuts in two is still one of its points.
        complete = len(grouping.closed(groups)) >= wanted or len(readings) == most
        groups = grouping.charted(groups)[:wanted]
        if chart == FAILURES:
            limits = failure_limits(groups, self._excluded)
        else:
            members = [piece for group in groups for piece in group]
            events = self.events(members, bounded=True) if self.method.wears else []
            limits = diameter_limits(groups, events, self._excluded, self.method)
        return limits, complete and limits is not None

    def events(self, points: Sequence[Point], *, bounded: bool = False) -> list[Happening]:
        """Those from the first of the points on; if `bounded`, only up to the last."""
        if not (times := times_of(points)):
            return []
        plan, until = self._stored.plan, max(times) if bounded else None
        return series.happenings(
            self._connection, plan.part, plan.feature, min(times), until, _MOST_EVENTS
        )

    def _grouping(self, chart: str) -> Grouping:
        sample = Grouping(size=self._stored.plan.sample_size)
        return self.method.grouping if chart == DIAMETER else sample

    def _sort(self, chart: str) -> Sort:
        unit = chart_limits(self._stored.plan).unit if chart == DIAMETER else None
        unstated, first = self.stage is self._unstated, self.baseline.first_revision
        return Sort(self._stored.feature_id, unit, self.stage, unstated, first)

    def _gather(
        self, chart: str, grouping: Grouping, found: Sequence[Point], among: Filter = UNFILTERED
    ) -> list[Group]:
        counted = 0
        if grouping.counts and not grouping.single and found and (time := found[0].time):
            sort = self._sort(chart)
            counted = series.pieces_before(
                self._connection, sort, week_start(time), found[0], among
            )
        return grouping.gather(found, counted)
