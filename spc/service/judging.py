"""Limits from a baseline's points, and later points judged by them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy.special import bdtr, ndtr

from db.baselines import Limits
from db.series import Happening
from spc.arrays import Column, Flags, Floats, Indices
from spc.chart import ControlChart, control_chart
from spc.coarse import LEAST_SIGMA, gauge_step
from spc.errors import DataError
from spc.service.grouping import Group, Grouping
from spc.service.points import level_starts, of_two_levels
from spc.wear import wear_trend
from standards.plan import FeaturePlan
from standards.terms import Result

USUAL_SUBGROUP = 5

Excluded = Collection[tuple[str | None, str | None]]


@dataclass(frozen=True, eq=False)
class Method:
    """The choice of chart. Readings take `grouping`; bare numbers, `subgroups` and `sizes`."""

    kind: str | None = None
    baseline: int = 25
    rules: str | tuple[int, ...] = "nelson"
    wears: bool = False
    grouping: Grouping = field(default_factory=Grouping)
    subgroups: Column | None = None
    sizes: Column | None = None

    @classmethod
    def of(cls, plan: FeaturePlan) -> Self:
        return cls(plan.chart, plan.baseline, plan.rules, plan.wears, Grouping.of(plan))

    def as_kind(self, kind: str | None) -> Self:
        """The same feature on another kind of chart, regrouped where that kind demands it."""
        if kind == "i-mr":
            return replace(self, kind=kind, grouping=Grouping())
        if kind in ("xbar-r", "xbar-s") and self.grouping.single:
            return replace(self, kind=kind, grouping=Grouping(size=USUAL_SUBGROUP))
        return replace(self, kind=kind or self.kind)


@dataclass(frozen=True, eq=False)
class Series:
    """Values, and the point of the chart that each belongs to."""

    values: Floats
    point: Indices
    starts: Sequence[int]  # the points that follow a tool change or an offset
    unjudged: Flags  # points that are drawn, but are gaps to the limits and the rules

    @classmethod
    def of(
        cls,
        groups: Sequence[Group],
        events: Sequence[Happening] = (),
        excluded: Excluded = (),
        *,
        wears: bool = False,
    ) -> Self:
        values = np.array([p.pitch_diameter for group in groups for p in group], dtype=np.float64)
        point = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        unjudged = excluded_among(groups, excluded)
        if not wears:
            return cls(values, point, (), unjudged)
        # A subgroup of two tools fits the trend of neither. Where that is usual, it is the process.
        if 2 * len(mixed := of_two_levels(groups, events)) < len(groups):
            unjudged[mixed] = True
        return cls(values, point, level_starts(groups, events), unjudged)

    def means(self) -> Floats:
        return np.asarray(np.bincount(self.point, self.values) / np.bincount(self.point))

    def trend(self) -> Floats:
        return wear_trend(np.where(self.unjudged, np.nan, self.means()), self.starts)

    def chart(self, method: Method, **known: Any) -> ControlChart:
        values = np.where(self.unjudged[self.point], np.nan, self.values)
        subgroups = None if method.grouping.single else self.point
        return control_chart(values, method.kind, subgroups=subgroups, rules=method.rules, **known)


def excluded_among(groups: Sequence[Group], excluded: Excluded) -> Flags:
    if not excluded:
        return np.zeros(len(groups), dtype=bool)
    return np.array([any((p.station, p.id) in excluded for p in g) for g in groups], dtype=bool)


def diameter_limits(
    groups: Sequence[Group], events: Sequence[Happening], excluded: Excluded, method: Method
) -> Limits | None:
    """None while the points are too few to show any scatter."""
    series = Series.of(groups, events, excluded, wears=method.wears)
    if series.unjudged.all():
        return None
    try:
        chart = series.chart(method, center=series.trend() if method.wears else None)
    except DataError:
        return None
    center = float(series.values[~series.unjudged[series.point]].mean())
    return Limits(center, chart.sigma, chart.resolution, len(groups), groups[-1][-1].time)


def diameter_chart(
    series: Series, method: Method, limits: Limits | None, trend: Floats | None = None
) -> ControlChart:
    """The limits lie around `trend`, if there is one."""
    if limits is None or series.unjudged.all():
        drawn = replace(series, unjudged=np.zeros_like(series.unjudged))
        return without_limits(drawn.chart(method, sigma=1), len(series.unjudged))
    sigma, step = limits.sigma, limits.resolution
    # A baseline with no scatter at all leaves later readings to show the gauge's step.
    if not sigma and (step := gauge_step(np.append(limits.center, series.values), ties=0)):
        sigma = LEAST_SIGMA * step
    center = limits.center if trend is None else trend
    chart = series.chart(method, center=center, sigma=sigma or None, resolution=step)
    return chart if chart.kind in ("ewma", "cusum") else replace(chart, values=series.means())


def failure_limits(samples: Sequence[Group], excluded: Excluded) -> Limits | None:
    failed, sizes = _counts(samples)
    used = ~excluded_among(samples, excluded)
    if not used.any():
        return None
    # Half a failure, or half a pass, keeps a spotless baseline from giving limits of no width.
    total = sizes[used].sum()
    rate = float(np.clip(failed[used].sum(), 0.5, total - 0.5) / total)
    return Limits(rate, (rate * (1 - rate)) ** 0.5, None, len(samples), samples[-1][-1].time)


def failure_chart(samples: Sequence[Group], unjudged: Flags, limits: Limits | None) -> ControlChart:
    """A p chart. Failures are rare, so its upper limit is at least the exact binomial one."""
    failed, sizes = _counts(samples)
    if limits is None:
        return without_limits(control_chart(failed, "p", sizes=sizes, center=0.5), len(samples))
    chart = control_chart(failed, "p", sizes=sizes, center=limits.center, rules="limits")
    counts = np.minimum(np.arange(sizes.max() + 1), sizes[:, None])
    most = (bdtr(counts, sizes[:, None].astype(int), limits.center) < ndtr(3)).sum(axis=1)
    upper = np.maximum(chart.upper, most / sizes)
    beyond = (chart.values > upper) & ~unjudged
    return replace(chart, upper=upper, breaches=chart.breaches.only(beyond[chart.breaches.point]))


def _counts(samples: Sequence[Group]) -> tuple[Floats, Floats]:
    failed = [sum(piece.result is Result.FAIL for piece in sample) for sample in samples]
    return np.array(failed, dtype=np.float64), np.array(list(map(len, samples)), dtype=np.float64)


def without_limits(chart: ControlChart, count: int) -> ControlChart:
    """The first `count` points have no limits, and so no signals."""
    if not count:
        return chart
    none = np.where(np.arange(len(chart.values)) < count, np.nan, 0)
    return replace(
        chart,
        center=chart.center + none,
        lower=chart.lower + none,
        upper=chart.upper + none,
        sigma=chart.sigma + float(none[-1]),
        breaches=chart.breaches.since(count),
        spread=chart.spread and without_limits(chart.spread, count),
    )


def from_point(chart: ControlChart, cut: int) -> ControlChart:
    return replace(
        chart,
        values=chart.values[cut:],
        low_values=None if chart.low_values is None else chart.low_values[cut:],
        center=chart.center[cut:],
        lower=chart.lower[cut:],
        upper=chart.upper[cut:],
        breaches=chart.breaches.counted_from(cut),
        spread=chart.spread and from_point(chart.spread, cut),
    )
