"""One point of a chart in full: its signals, and each of its readings with the arithmetic."""

import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row

from db import baselines
from db.scored import as_scored
from db.series import stored_reading
from spc.service.study import Study
from standards.errors import InputError
from standards.scoring.working import Line, working

_MOST_MEMBERS = 25


@dataclass(frozen=True)
class Detail:
    row: Row[Any]
    verdict: dict[str, Any]
    lines: list[Line]
    gauges: tuple[str, ...]
    signals: list[str]
    excluded: bool
    subgroup: list[tuple[int, float | None]]
    """The number and diameter of the pieces that share its point, if there are several."""
    mean: float | None


def detail(connection: Connection, feature_id: int, study: Study, seq: int) -> Detail:
    row = stored_reading(connection, feature_id, seq)
    if row is None:
        raise InputError(f"this feature has no reading number {seq}, or it was voided")
    reading = as_scored(row.sent, row.verdict)
    [revision] = baselines.revisions(connection, feature_id, row.plan_revision, row.plan_revision)
    at = next((at for at, group in enumerate(study.groups) for p in group if p.seq == seq), None)
    signals, group = [], study.groups[at] if at is not None else ()
    for chart, of in ((study.chart, ""), (study.chart and study.chart.spread, ", in the spread")):
        if chart and at is not None:
            broken = chart.breaches.rules_at(at)
            signals += [f"Rule {rule}{of}: {chart.rules[rule]}" for rule in broken]
    several = len(group) > 1
    return Detail(
        row,
        json.loads(row.verdict),
        working(reading, revision.plan, row.pitch_diameter, row.lower, row.upper),
        reading.gauge,
        signals,
        (row.station, row.id) in baselines.excluded_readings(connection, feature_id),
        [(p.seq, p.pitch_diameter) for p in group[-_MOST_MEMBERS:]] if several else [],
        sum(p.pitch_diameter or 0 for p in group) / len(group) if several else None,
    )
