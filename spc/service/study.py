"""A feature's readings as a control chart, its capability and its drift."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Self

import numpy as np
from sqlalchemy import Connection

from db import series
from db.plans import StoredPlan
from db.series import Point, ToolChange
from spc.arrays import Column, Floats, as_floats
from spc.capability import Capability, capability
from spc.chart import KINDS, ControlChart, control_chart
from spc.drift import Drift, drift
from spc.errors import DataError
from spc.service.points import first_on_new_tool, in_order_taken, pieces
from standards.plan import FeaturePlan
from standards.scoring import chart_limits

BASELINE = 25
# The readings that a study looks back over, however few it shows. A longer tool run is fitted
# over this much of its end.
HISTORY = 2000
# Among these the baseline is sought: pieces may have been gauged many times each.
_FIRST_READINGS = 20 * BASELINE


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

    @classmethod
    def of(cls, plan: FeaturePlan) -> Self:
        unit, lower, upper, decimals, label = chart_limits(plan)
        return cls("Pitch diameter", plan, unit, decimals, lower, upper, label)

    @property
    def parts_per_reading(self) -> float:
        return self.plan.parts_per_reading if self.plan else 1


@dataclass(frozen=True, eq=False)
class Method:
    """The choice of chart, as `control_chart` takes it."""

    kind: str | None = None
    baseline: int = BASELINE
    rules: str = "nelson"
    subgroups: Column | None = None
    sizes: Column | None = None


@dataclass(frozen=True, eq=False)
class Study:
    """Points are counted from the first one shown. Without a diameter there is no `chart`."""

    subject: Subject
    chart: ControlChart | None = None
    capability: Capability | None = None
    drift: Drift | None = None
    provisional: bool = False
    points: Sequence[Point] = ()  # one a value; none where the values are a bare column
    tool_changes: Sequence[int] = ()
    gauged: Sequence[Point] = ()  # the pieces that gave an outcome and no diameter
    gauged_tool_changes: Sequence[int] = ()


def study_feature(connection: Connection, stored: StoredPlan, shown: int) -> Study:
    """The last `shown` pieces of a stored feature, judged by the limits of its first."""
    plan, unit = stored.plan, chart_limits(stored.plan).unit
    recent = in_order_taken(series.latest_points(connection, stored.feature_id, unit, HISTORY))
    first: list[Point] = []
    changes: list[ToolChange] = []
    if any(point.pitch_diameter is not None for point in recent):
        first = series.first_diameters(connection, stored.feature_id, unit, _FIRST_READINGS)
    if times := times_of(recent):
        changes = series.tool_changes(connection, plan.part or "", plan.feature, times[0], HISTORY)
    baseline = _diameters(pieces(first, BASELINE))
    return study_points(Subject.of(plan), recent, Method(), changes, baseline, shown)


def study_points(
    subject: Subject,
    readings: Sequence[Point],
    method: Method,
    changes: Sequence[ToolChange] = (),
    baseline: Floats | None = None,
    shown: int | None = None,
) -> Study:
    """Study readings that are in the order taken. `baseline` holds earlier values to set limits."""
    points = measured_pieces(readings)
    gauged = pieces(point for point in readings if point.pitch_diameter is None)[-(shown or 0) :]
    study = Study(subject, gauged=gauged, gauged_tool_changes=first_on_new_tool(gauged, changes))
    if not points:
        return study
    values, new_tools = _diameters(points), first_on_new_tool(points, changes)
    hidden = max(len(points) - (shown or len(points)), 0)
    if baseline is None:
        chart = _chart(values, method)
        provisional = len(chart.values) < method.baseline
    else:
        chart = _chart_after(baseline, values, method, len(points) - hidden)
        provisional = len(baseline) < method.baseline
    wear = _drift(subject, values, times_of(points), new_tools)
    return replace(
        study,
        chart=chart,
        capability=_capability(subject, values[hidden:], method),
        drift=_drift_from(wear, hidden),
        provisional=provisional,
        points=points[hidden:],
        tool_changes=[at - hidden for at in new_tools if at > hidden],
    )


def study_values(subject: Subject, column: Column, method: Method) -> Study:
    """Study bare numbers. Counts have neither capability nor drift."""
    values = as_floats(column)
    chart = _chart(values, method)
    study = Study(subject, chart, provisional=len(chart.values) < method.baseline)
    if "sigma" in KINDS[chart.kind].refuses:
        return study
    wear = _drift(subject, values, (), ())
    return replace(study, capability=_capability(subject, values, method), drift=wear)


def measured_pieces(readings: Iterable[Point]) -> list[Point]:
    return pieces(point for point in readings if point.pitch_diameter is not None)


def times_of(points: Sequence[Point]) -> list[datetime]:
    """Every point's time, or none at all."""
    times = [point.time for point in points if point.time]
    return times if len(times) == len(points) else []


def _diameters(points: Sequence[Point]) -> Floats:
    return np.array([point.pitch_diameter for point in points], dtype=np.float64)


def _chart(values: Floats, method: Method) -> ControlChart:
    if len(values) == 1 and method.kind in (None, "i-mr") and method.subgroups is None:
        return _without_limits(control_chart(values, sigma=1, baseline=method.baseline))
    return control_chart(
        values,
        method.kind,
        baseline=method.baseline,
        rules=method.rules,
        subgroups=method.subgroups,
        sizes=method.sizes,
    )


def _chart_after(baseline: Floats, values: Floats, method: Method, shown: int) -> ControlChart:
    """The last `shown` values, by the limits of `baseline`."""
    if len(baseline) < method.baseline:
        return _last(_chart(values, method), shown)
    # The gap keeps a moving range or a run from joining the two.
    return _last(_chart(np.concatenate([baseline, [np.nan], values]), method), shown)


def _without_limits(chart: ControlChart) -> ControlChart:
    """A first reading sets no limits, but it is still a point."""
    none = np.full(len(chart.values), np.nan)
    spread = chart.spread and _without_limits(chart.spread)
    return replace(chart, center=none, lower=none, upper=none, sigma=np.nan, spread=spread)


def _last(chart: ControlChart, count: int) -> ControlChart:
    cut = len(chart.values) - count
    signals = chart.signals[chart.signals["point"] >= cut].reset_index(drop=True)
    return replace(
        chart,
        values=chart.values[cut:],
        center=chart.center[cut:],
        lower=chart.lower[cut:],
        upper=chart.upper[cut:],
        signals=signals.assign(point=signals["point"] - cut),
        spread=chart.spread and _last(chart.spread, count),
    )


def _capability(subject: Subject, values: Floats, method: Method) -> Capability | None:
    try:
        return capability(values, subject.lower, subject.upper, subgroups=method.subgroups)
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
