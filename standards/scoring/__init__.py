"""The one place that scores: a verdict for a reading, a disposition for a piece."""

from collections.abc import Iterable
from typing import NamedTuple

from standards.errors import InputError
from standards.misspelling import misspellings
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring.examination import adapted_to, examine
from standards.scoring.piece import disposition, judge, rounds
from standards.specification import PLAN_CLAUSE, Specification, specification
from standards.terms import Element, Result, Stage, Unit
from standards.verdict import Verdict, rejected
from standards.wording import either

__all__ = ["ChartLimits", "chart_limits", "disposition", "score", "score_against"]


def score(reading: Reading, plan: FeaturePlan, earlier: Iterable[Reading] = ()) -> Verdict:
    """Judge a reading; what cannot be scored comes back `rejected`.

    `earlier` is the same piece's earlier readings, oldest first. It is looked at only when the
    reading would be incomplete by itself, or holds a 6-step gauge that a measured flat overrules.
    """
    return score_against(reading, specification(plan), earlier)


def score_against(reading: Reading, planned: Specification, earlier: Iterable[Reading]) -> Verdict:
    """`score`, for a caller with many readings, who looks the plan's specification up once."""
    try:
        spec = adapted_to(reading, planned)
        found = examine(reading, spec, (reading,))
    except InputError as error:
        return rejected(str(error), id=reading.id, station=reading.station)
    result, reasons = judge((found,), spec)
    notes, marginal = found.notes, found.marginal

    if (result is Result.INCOMPLETE or found.overrulable) and earlier:
        *_, (_, findings) = rounds((*earlier, reading), planned.plan)
        if others := [check for other in findings[:-1] for check in other.checks]:
            result, reasons = judge(findings, spec)
            found, marginal = findings[-1], any(each.marginal for each in findings)
            notes = (
                f"judged together with this piece's earlier {either(others, 'and')}",
                *dict.fromkeys(note for each in findings for note in each.notes),
            )

    band, limits = found.band, spec.limits
    if band and band.clause == PLAN_CLAUSE:
        notes += (f"the limits of the {band.name} are the plan's, not the standard's",)
    else:
        notes += limits.notes
    if reading.model_extra:
        notes += tuple(misspellings(reading))
    return Verdict(
        reading.id,
        reading.station,
        result,
        limits.designation,
        limits.unit,
        None if found.pitch_diameter is None else round(float(found.pitch_diameter), 12),
        band.limits.min if band else None,
        band.limits.max if band else None,
        reasons,
        notes,
        marginal,
    )


class ChartLimits(NamedTuple):
    unit: Unit
    lower: float | None
    upper: float | None
    decimals: int
    label: str


def chart_limits(plan: FeaturePlan, stage: Stage | None = None) -> ChartLimits:
    """The pitch diameter's limits at a stage (the plan's own), and what a chart calls them."""
    spec = specification(plan)
    if stage and stage is not (spec.stage or Stage.AFTER_COATING):
        spec = specification(plan, stage)
    band = spec.bands[Element.PITCH]
    label = "plan limits" if band.clause == PLAN_CLAUSE else spec.limits.label
    return ChartLimits(band.unit, band.limits.min, band.limits.max, band.decimals, label)
