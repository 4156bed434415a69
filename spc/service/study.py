"""A feature's readings as a control chart, its capability and its drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter
from typing import Self

import numpy as np
from sqlalchemy import Connection

from db.baselines import Baseline
from db.plans import StoredPlan
from db.series import UNFILTERED, Filter, Happening, Point
from db.windows import Windows
from spc.arrays import Column, Floats, as_floats
from spc.capability import Capability, capability
from spc.chart import KINDS, ControlChart, control_chart
from spc.drift import Drift, drift
from spc.errors import DataError
from spc.kinds.subgroups import Subgroups
from spc.service import judging
from spc.service.grouping import Group, Grouping
from spc.service.judging import Method, Series
from spc.service.points import Mark, first_on_new_tool, marks, pieces, times_of
from spc.service.record import DIAMETER, FAILURES, Record, Track
from spc.wear import wear_trend
from standards.plan import FeaturePlan
from standards.scoring import chart_limits
from standards.terms import Stage

__all__ = ["HISTORY", "Failures", "Method", "Study", "Subject", "study_feature", "times_of"]

# The readings that a study looks back over, however few it shows. A longer tool run is fitted
# over this much of its end.
HISTORY = 2000


@dataclass(frozen=True)
class Subject:
    """What is charted, and its tolerance."""

    quantity: str
    plan: FeaturePlan | None = None
    unit: str = ""
    decimals: int | None = None
    lower: float | None = None
    upper: float | None = None
    tolerance: str = "Tolerance"
    stage: Stage | None = None

    @classmethod
    def of(cls, plan: FeaturePlan, stage: Stage | None = None) -> Self:
        unit, lower, upper, decimals, label = chart_limits(plan, stage)
        return cls("Pitch diameter", plan, unit, decimals, lower, upper, label, stage)

    @property
    def parts_per_reading(self) -> float:
        return self.plan.parts_per_reading if self.plan else 1


@dataclass(frozen=True, eq=False)
class Failures:
    """The p chart of the checks that give no diameter. Each point is a sample of pieces."""

    chart: ControlChart
    last_readings: Sequence[Point]
    sizes: Sequence[int]
    provisional: bool
    marks: Sequence[Mark]
    excluded: Sequence[int]


@dataclass(frozen=True, eq=False)
class Study:
    """Points are counted from the first one shown. Without a diameter there is no `chart`."""

    subject: Subject
    chart: ControlChart | None = None
    capability: Capability | None = None
    drift: Drift | None = None  # counts `points`, not subgroups
    provisional: bool = False
    wears: bool = False
    points: Sequence[Point] = ()  # one a piece; none where the values are a bare column
    last_readings: Sequence[Point] = ()  # for each point of the chart, the one that completed it
    groups: Sequence[Group] = ()  # for each point of the chart, its pieces
    rated: Sequence[Point] = ()  # the pieces that `capability` rests on
    column: Floats | None = None  # the values of a bare column, without its gaps
    marks: Sequence[Mark] = ()
    run_starts: Sequence[int] = ()  # those of `points` that follow a tool change or an offset
    excluded: Sequence[int] = ()
    baseline: Baseline | None = None
    gauged: Sequence[Point] = ()  # the pieces that gave an outcome and no diameter
    gauged_marks: Sequence[Mark] = ()
    failures: Failures | None = None

    @property
    def tool_changes(self) -> list[int]:
        return sorted({mark.point for mark in self.marks if mark.kind == "tool_change"})


def study_feature(
    connection: Connection,
    stored: StoredPlan,
    shown: int,
    stage: Stage | None = None,
    *,
    kind: str | None = None,
    among: Filter = UNFILTERED,
    history: int = HISTORY,
    windows: Windows | None = None,
) -> Study:
    """The last `shown` points of a stored feature, judged by its baseline."""
    record = Record(connection, stored, stage)
    method = record.method.as_kind(kind)
    measured = record.track(DIAMETER, history, among, method.grouping, windows)
    gauged = record.track(FAILURES, history, among, windows=windows)
    events = record.events([*measured.pieces[:1], *gauged.pieces[:1]])
    events = [event for event in events if not among.until or event.time < among.until]
    subject = Subject.of(stored.plan, record.stage)
    study = _study(subject, method, measured, gauged, events, shown, HISTORY)
    return replace(study, baseline=record.baseline)


def study_points(subject: Subject, readings: Sequence[Point], method: Method) -> Study:
    """Study readings that are in the order taken, with the first points as the baseline."""
    groups = method.grouping.gather(pieces(p for p in readings if p.pitch_diameter is not None))
    first = groups[: method.baseline]
    limits = judging.diameter_limits(first, (), (), method)
    measured = Track(groups, (), limits, len(groups) < method.baseline)
    sampling = Grouping(size=subject.plan.sample_size if subject.plan else 1, weekly=False)
    samples = sampling.gather(pieces(p for p in readings if p.pitch_diameter is None))
    limits = judging.failure_limits(samples[: method.baseline], ())
    gauged = Track(samples, (), limits, len(samples) < method.baseline)
    return _study(subject, method, measured, gauged, (), max(len(readings), 1))


def study_values(subject: Subject, column: Column, method: Method) -> Study:
    """Study bare numbers. Counts have neither capability nor drift."""
    values = as_floats(column)
    counts = method.kind in KINDS and "sigma" in KINDS[method.kind or ""].refuses
    if counts and method.wears:
        raise DataError("only measured values can be charted around a wear trend, not counts")
    trend = None
    if method.wears:
        labels = 1 if method.subgroups is None else method.subgroups
        trend = wear_trend(Subgroups.gather(values, labels).means)
    if len(values) == 1 and method.kind in (None, "i-mr") and method.subgroups is None:
        chart = judging.without_limits(control_chart(values, sigma=1, baseline=method.baseline), 1)
    else:
        chart = control_chart(
            values,
            method.kind,
            baseline=method.baseline,
            rules=method.rules,
            subgroups=method.subgroups,
            sizes=method.sizes,
            center=trend,
        )
    study = Study(
        subject,
        chart,
        provisional=len(chart.values) < method.baseline,
        column=values[~np.isnan(values)],
    )
    if counts:
        return study
    able = _capability(subject, values, method.subgroups, trend)
    return replace(
        study, capability=able, drift=_drift(subject, values, (), ()), wears=method.wears
    )


def _study(
    subject: Subject,
    method: Method,
    measured: Track,
    gauged: Track,
    events: Sequence[Happening],
    shown: int,
    fitted: int | None = None,
) -> Study:
    """The drift is looked for in the newest `fitted` pieces."""
    outcomes = gauged.pieces[-shown:]
    study = Study(
        subject,
        gauged=outcomes,
        gauged_marks=marks([(piece,) for piece in outcomes], events),
        failures=_failures(gauged, events, shown),
    )
    if not (points := measured.pieces):
        return study
    if not measured.groups:  # the first subgroup is drawn while it fills
        measured = replace(measured, groups=[points], waiting=(), limits=None)
    groups, earlier = measured.groups, measured.earlier
    series = Series.of(groups, events, measured.excluded, wears=method.wears)
    trend = series.trend() if method.wears else None
    judged = replace(series, unjudged=series.unjudged | (np.arange(len(groups)) < earlier))
    chart = judging.diameter_chart(judged, method, measured.limits, trend)
    if measured.provisional:
        have = measured.limits.points if measured.limits else len(groups) - earlier
        note = _provisional(have, method.baseline)
        chart = replace(chart, warnings=(*chart.warnings, note))
    cut = max(len(groups) - shown, 0)
    hidden = sum(map(len, groups[:cut]))
    # Capability is that of the process since its baseline began.
    begins = max(cut, earlier)
    rated = series.point >= begins
    labels = None if method.grouping.single else series.point[rated]
    level = None if trend is None else trend[begins:]
    points = sorted(points, key=attrgetter("time")) if times_of(points) else points
    values = np.array([point.pitch_diameter for point in points], dtype=np.float64)
    starts = first_on_new_tool(points, events)
    older = max(len(points) - fitted, 0) if fitted else 0
    recent = [at - older for at in starts if at >= older]
    wear = _drift(subject, values[older:], times_of(points[older:]), recent)
    return replace(
        study,
        chart=judging.from_point(judging.without_limits(chart, earlier), cut),
        capability=_capability(subject, series.values[rated], labels, level),
        drift=_drift_from(wear, hidden - older),
        provisional=measured.provisional,
        wears=method.wears,
        points=points[hidden:],
        last_readings=[group[-1] for group in groups[cut:]],
        groups=groups[cut:],
        rated=[piece for group in groups[begins:] for piece in group],
        marks=_marks_from(groups, events, cut),
        run_starts=[at - hidden for at in starts if at > hidden],
        excluded=np.flatnonzero(judging.excluded_among(groups[cut:], measured.excluded)).tolist(),
    )


def _provisional(points: int, wanted: int) -> str:
    if points > wanted:
        return "There are no limits: the baseline has no subgroup of two or more readings."
    return f"The limits are provisional: the baseline has {points} of {wanted} points."


def _failures(track: Track, events: Sequence[Happening], shown: int) -> Failures | None:
    if not (samples := track.groups):
        return None
    cut, excluded = max(len(samples) - shown, 0), judging.excluded_among(samples, track.excluded)
    chart = judging.failure_chart(samples, excluded, track.limits)
    return Failures(
        judging.from_point(judging.without_limits(chart, track.earlier), cut),
        [sample[-1] for sample in samples[cut:]],
        [len(sample) for sample in samples[cut:]],
        track.provisional,
        _marks_from(samples, events, cut),
        np.flatnonzero(excluded[cut:]).tolist(),
    )


def _marks_from(groups: Sequence[Group], events: Sequence[Happening], cut: int) -> list[Mark]:
    return [m._replace(point=m.point - cut) for m in marks(groups, events) if m.point >= cut]


def _capability(
    subject: Subject, values: Floats, subgroups: Column | None, trend: Floats | None
) -> Capability | None:
    try:
        return capability(values, subject.lower, subject.upper, subgroups=subgroups, trend=trend)
    except DataError:  # no tolerance, or too few values
        return None


def _drift(
    subject: Subject, values: Floats, times: Sequence[datetime], new_tools: Sequence[int]
) -> Drift:
    return drift(
        values,
        subject.lower,
        subject.upper,
        times=times or None,
        tool_changes=new_tools,
        parts_per_reading=subject.parts_per_reading,
    )


def _drift_from(wear: Drift, first: int) -> Drift:
    """The same forecast, with points counted from `first`."""
    return replace(
        wear,
        start=max(wear.start - first, 0),
        trend=wear.trend[max(first - wear.start, 0) :],
        strays=tuple(point - first for point in wear.strays if point >= first),
    )
