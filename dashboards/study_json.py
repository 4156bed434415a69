"""A study as the API and `pitchline chart --json` give it."""

from collections import Counter
from datetime import tzinfo
from typing import Any

from dashboards.summary import headline
from db.baselines import Baseline
from db.series import Point
from spc.service.points import Mark, Outcome, outcome
from spc.service.study import Failures, Study


def as_dict(study: Study, zone: tzinfo) -> dict[str, Any]:
    """Strict JSON. The chart's own fields stand at the top, and are empty where it has none."""
    subject, plan, words = study.subject, study.subject.plan, headline(study)
    no_chart = dict.fromkeys(("values", "center", "lower", "upper", "signals"), ())
    counts = Counter(map(outcome, study.gauged))
    return {
        "part": plan and plan.part,
        "feature": plan and plan.feature,
        "thread": plan and plan.thread,
        "unit": subject.unit or None,
        "tolerance": {"lower": subject.lower, "upper": subject.upper, "label": subject.tolerance},
        "headline": words.text,
        "detail": words.detail,
        **(study.chart.as_dict() if study.chart else {"kind": None, **no_chart}),
        "provisional": study.provisional,
        "points": [_point(point, zone) for point in study.points],
        "wears": study.wears,
        "stage": subject.stage and subject.stage.value,
        "last_readings": [_point(point, zone) for point in study.last_readings],
        "tool_changes": study.tool_changes,
        "events": [_mark(mark, zone) for mark in study.marks],
        "excluded": list(study.excluded),
        "baseline": study.baseline and _baseline(study.baseline, zone),
        "failures": study.failures and _failures(study.failures, zone),
        "capability": study.capability and study.capability.as_dict(),
        "drift": study.drift and study.drift.as_dict(),
        "outcomes": {
            "counts": {lane.value: counts[lane] for lane in Outcome},
            "points": [_point(point, zone) for point in study.gauged],
            "events": [_mark(mark, zone) for mark in study.gauged_marks],
        },
    }


def _failures(failures: Failures, zone: tzinfo) -> dict[str, Any]:
    return failures.chart.as_dict() | {
        "sizes": list(failures.sizes),
        "provisional": failures.provisional,
        "last_readings": [_point(point, zone) for point in failures.last_readings],
        "events": [_mark(mark, zone) for mark in failures.marks],
        "excluded": list(failures.excluded),
    }


def _baseline(baseline: Baseline, zone: tzinfo) -> dict[str, Any]:
    since = baseline.since and baseline.since.astimezone(zone).isoformat()
    return {"since": since, "author": baseline.author, "reason": baseline.reason}


def _mark(mark: Mark, zone: tzinfo) -> dict[str, Any]:
    return mark._asdict() | {"time": mark.time and mark.time.astimezone(zone).isoformat()}


def _point(point: Point, zone: tzinfo) -> dict[str, Any]:
    return {
        "id": point.id,
        "station": point.station,
        "time": point.time and point.time.astimezone(zone).isoformat(),
        "serial": point.serial,
        "pitch_diameter": point.pitch_diameter,
        "result": point.result.value,
        "outcome": outcome(point).value,
    }
