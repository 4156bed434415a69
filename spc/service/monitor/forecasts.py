"""Tool nearly worn, and capability low: estimates that are made afresh as points come.

A study gives them for its last point. Within a batch they are also made for earlier points.
"""

from bisect import bisect_left
from functools import cache

import numpy as np

from spc.arrays import Floats
from spc.capability import SMALL_SAMPLE, Capability, capability
from spc.drift import Drift, drift
from spc.service.monitor.changes import AlarmKind
from spc.service.monitor.episodes import Episode, Finding
from spc.service.study import Study
from standards.plan import FeaturePlan

WINDOW = 200
LIFE_LEFT = 0.25
_FEWEST_READINGS = 12
# How far the trend must have moved, in σ. More is asked of a feature not known to wear.
_TRAVEL = {True: 2, False: 3}
_CAPABILITY_STEP = 25


def worn_tools(study: Study, plan: FeaturePlan, since: int) -> Finding:
    """Each tool run is an episode."""
    values, subject = _values(study), study.subject

    @cache
    def up_to(at: int) -> Drift:
        if study.drift and at == len(values) - 1 and study.drift.start <= at:
            return study.drift
        return drift(
            values[: at + 1],
            subject.lower,
            subject.upper,
            tool_changes=[change for change in study.run_starts if change <= at],
            parts_per_reading=plan.parts_per_reading,
        )

    def worn(at: int) -> bool:
        return _is_worn(up_to(at), plan)

    runs: list[Episode] = []
    end = len(values)
    stop = end if study.drift and study.drift.start >= end else None  # changed, not yet gauged
    while end > 0 and end >= since:
        start = up_to(end - 1).start
        new = range(max(start, since), end)
        hits = [new[bisect_left(new, True, key=worn)], end - 1] if new and worn(end - 1) else []
        runs.insert(0, Episode(start, stop, hits))
        end = stop = start
    return Finding(AlarmKind.TOOL_WORN, study.points, runs, lambda at: _wear_text(up_to(at), study))


def _is_worn(wear: Drift, plan: FeaturePlan) -> bool:
    if wear.parts_left is None or len(wear.trend) < _FEWEST_READINGS:
        return False
    if abs(wear.trend[-1] - wear.trend[0]) < _TRAVEL[plan.wears] * wear.sigma:
        return False
    life = len(wear.trend) * plan.parts_per_reading + wear.parts_left
    return wear.parts_left <= (plan.alarm_parts_left or LIFE_LEFT * life)


def _wear_text(wear: Drift, study: Study) -> str:
    soonest, latest = wear.parts_left_interval or (0, 0)
    left = f"about {wear.parts_left:,.0f} parts left ({soonest:,.0f} to {latest:,.0f})"
    subject = study.subject
    return (
        f"Tool nearly worn: {left if latest >= 1 else 'no parts left'} before the "
        f"{'upper' if wear.direction == 'up' else 'lower'} limit. Change it, or offset the "
        f"pitch diameter by {wear.offset:+.{subject.decimals or 4}f} {subject.unit}"
    )


def low_capability(
    study: Study, latest: Capability | None, plan: FeaturePlan, since: int, *, low: bool
) -> Finding:
    """Low once Cpk's whole interval is under the plan's figure, until Cpk itself is back at it."""
    values, subject = _values(study), study.subject
    found: dict[int, Capability] = {}
    if latest:
        # Earlier windows are rated only where that is the study's own calculation.
        plain = not study.wears and len(study.last_readings) == len(values) and not study.excluded
        first = max(since + _CAPABILITY_STEP, SMALL_SAMPLE) - 1
        for at in range(first, len(values) - 1, _CAPABILITY_STEP) if plain else ():
            found[at] = capability(values[: at + 1][-WINDOW:], subject.lower, subject.upper)
        found[len(values) - 1] = latest
    episodes: list[Episode] = []
    start, hits = 0 if low else None, []
    for at, each in found.items():
        if _is_low(each, plan):
            start = at if start is None else start
            hits.append(at)
        elif start is not None and (each.cpk is None or each.cpk >= plan.alarm_cpk):
            episodes.append(Episode(start, at, hits))
            start, hits = None, []
    if start is not None and len(values):
        episodes.append(Episode(start, None, hits))

    def text(at: int) -> str:
        least, most = found[at].intervals["cpk"]
        return (
            f"Capability is low: Cpk {found[at].cpk:.2f} ({least:.2f} to {most:.2f}) over the last "
            f"{found[at].count} pieces, and the plan asks for {plan.alarm_cpk:g}"
        )

    return Finding(AlarmKind.CAPABILITY_LOW, study.points, episodes if plan.alarm_cpk else (), text)


def _is_low(found: Capability, plan: FeaturePlan) -> bool:
    interval = found.intervals.get("cpk")
    return found.count >= SMALL_SAMPLE and interval is not None and interval[1] < plan.alarm_cpk


def _values(study: Study) -> Floats:
    return np.array([point.pitch_diameter for point in study.points], dtype=np.float64)
