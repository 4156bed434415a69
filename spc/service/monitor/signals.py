"""Rule broken, and GO/NOT GO failures rising: changes that chance explains badly."""

import numpy as np
from scipy.special import bdtrc

from spc.arrays import Flags, Floats
from spc.chart import ControlChart
from spc.service.monitor.changes import AlarmKind
from spc.service.monitor.episodes import Finding, episodes_of
from spc.service.study import HISTORY, Study
from standards.plan import FeaturePlan
from standards.terms import Result

CALM = 10
RECENT = 20
EARLIER = 150
FALSE_RISE = 0.002
_FIRST_POINTS = 25
_SPANS = (1, 2, 3, 5, 9)
_HOLD = 0.6  # of the threshold
_D2 = 1.128
_RUN_FOUND_AFTER = 4
_WITH_MEMORY = ("ewma", "cusum")


def broken_rules(study: Study, plan: FeaturePlan) -> Finding:
    chart, points = study.chart, study.last_readings
    if chart is None or study.provisional:
        return Finding(AlarmKind.RULE_BROKEN, points)
    hits, holds = _confirmed_signals(chart, plan)
    if len(study.points) < HISTORY // 2:  # else the chart's first points are not the feature's
        hits[: min(plan.baseline, _FIRST_POINTS)] = False
    delay = 1  # a subgroup may be known to be complete only when the next begins
    if study.wears and study.drift:
        delay = _RUN_FOUND_AFTER
        # A fall back against the wear may be a new tool, which takes a few points to tell.
        back = (chart.values - chart.center)[-delay:] * study.drift.slope < 0
        hits[-delay:] &= ~back

    def text(at: int) -> str:
        broken = [f"rule {rule}, {chart.rules[rule]}" for rule in chart.breaches.rules_at(at)]
        return f"Out of control: {'; '.join(broken) or 'the scatter is beyond its control limit'}"

    return Finding(AlarmKind.RULE_BROKEN, points, episodes_of(hits, holds, CALM), text, delay)


def _confirmed_signals(chart: ControlChart, plan: FeaturePlan) -> tuple[Flags, Flags]:
    """The chart's signals that raise an alarm, and those that keep its episode going."""
    hits, holds = np.zeros((2, len(chart.values)), dtype=bool)
    judged = [(chart, np.inf if chart.kind in _WITH_MEMORY else _shift(chart, plan.baseline))]
    if (spread := chart.spread) and chart.kind.startswith("xbar"):
        # Ranges are skewed: a step of 4σ here is about as rare as one of 3σ in a mean.
        judged.append((spread, 0.75 * (spread.values - spread.center) / _error(spread)))
    for each, evidence in judged:
        signal = np.zeros_like(hits)
        signal[each.breaches.point] = True
        hits |= signal & (evidence >= plan.alarm_sigmas)
        holds |= signal & (evidence >= _HOLD * plan.alarm_sigmas)
    return hits, holds


def _shift(chart: ControlChart, baseline: int) -> Floats:
    """How many standard errors the last few points lie off the centre line, at most.

    Limits from a short baseline are uncertain. So the centre line's own error is counted, and σ is
    raised where the moving ranges since show that the baseline happened to be calm.
    """
    z = np.nan_to_num((chart.values - chart.center) / _error(chart))
    ranges = np.abs(np.diff(z, prepend=z[:1]))
    ranges_before = np.clip(np.arange(len(z)) - 1, 1, EARLIER)
    scale = np.maximum(_sum_of_last(ranges, EARLIER, skip=1) / ranges_before / _D2, 1)
    shifts = [np.abs(_sum_of_last(z, n)) / n / np.sqrt(1 / n + 1 / baseline) for n in _SPANS]
    return np.asarray(np.max(shifts, axis=0) / scale)


def _error(chart: ControlChart) -> Floats:
    return np.where(chart.upper > chart.center, (chart.upper - chart.center) / 3, np.nan)


def rising_failures(study: Study, plan: FeaturePlan) -> Finding:
    """Compare the last pieces with those before, by the exact test for two rates."""
    failed = np.array([point.result is Result.FAIL for point in study.gauged], dtype=np.float64)
    if not failed.any():
        return Finding(AlarmKind.FAILURES_RISING, study.gauged)
    recent = _sum_of_last(failed, RECENT).astype(int)
    earlier = _sum_of_last(failed, EARLIER, skip=RECENT).astype(int)
    before = np.clip(np.arange(len(failed)) + 1 - RECENT, 0, EARLIER)
    chance = bdtrc(recent - 1, recent + earlier, RECENT / (RECENT + before))
    holds = recent >= min(plan.alarm_failures, RECENT)
    hits = holds & (failed > 0) & (chance < FALSE_RISE)

    def text(at: int) -> str:
        return (
            f"Failures are rising: {recent[at]} of the last {RECENT} pieces, "
            f"against {earlier[at]} of the {before[at]} before"
        )

    return Finding(AlarmKind.FAILURES_RISING, study.gauged, episodes_of(hits, holds, CALM), text)


def _sum_of_last(values: Floats, count: int, skip: int = 0) -> Floats:
    """At each point, the sum of the `count` values that end `skip` points before it."""
    return np.asarray(np.convolve(values, np.repeat([0.0, 1.0], [skip, count]))[: len(values)])
