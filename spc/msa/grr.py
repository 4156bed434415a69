"""Gauge repeatability and reproducibility, from a crossed study."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spc.arrays import Column, Floats, Result, as_floats, as_positive
from spc.constants import exact_range_moments
from spc.errors import DataError
from spc.msa import variance as split
from spc.msa.layout import lay_out
from spc.msa.resolution import coarseness, resolution_of, settled
from spc.msa.variance import Source, Variance
from spc.msa.verdict import UNJUDGED, Rating, Verdict, beside, conclude

METHODS = ("anova", "average-range")
SPREAD = 6
GOOD_PERCENT, POOR_PERCENT = 10, 30
ENOUGH_CATEGORIES = 5
_USUAL_PARTS = 10
_MOST_NAMED = 5
_MEANINGS = {
    Rating.ACCEPTABLE: f"under {GOOD_PERCENT}%",
    Rating.MARGINAL: f"between {GOOD_PERCENT}% and {POOR_PERCENT}%: it may serve if the "
    "customer agrees",
    Rating.UNACCEPTABLE: f"over {POOR_PERCENT}%",
}


@dataclass(frozen=True, eq=False)
class GaugeRR(Result):
    """`sigma` and the percentages have the components, `reproducibility`, `grr` and `total`."""

    method: str
    variance: Variance
    percent_grr: float | None
    """Of the study variation, whether or not there is a tolerance."""
    ndc: int | None
    sigma: dict[str, float]
    percent_study: dict[str, float]
    percent_contribution: dict[str, float]
    percent_tolerance: dict[str, float]
    tolerance: float | None
    anova: dict[str, Source] | None
    pooled: bool
    resolution: float | None
    range_limit: float
    average_margin: float
    """The range chart's upper limit, and the average chart's limits about its centre."""
    parts: tuple[str, ...]
    appraisers: tuple[str, ...]
    trials: int
    readings: Floats
    """By part, appraiser and trial."""
    verdict: Verdict = UNJUDGED

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in super().as_dict().items() if name != "readings"}


def gauge_rr(
    values: Column,
    parts: Column,
    appraisers: Column,
    trials: Column | None = None,
    *,
    method: str = "anova",
    tolerance: float | None = None,
    keep_interaction: bool = False,
) -> GaugeRR:
    """Every appraiser measures every part equally often. `tolerance` is the tolerance's width.

    >>> study = gauge_rr([1, 3, 3, 5, 11, 13, 13, 15], list("11112222"), list("AABBAABB"))
    >>> round(study.variance.repeatability, 6), round(study.variance.part, 6), study.ndc
    (1.6, 49.6, 5)
    """
    if method not in METHODS:
        raise DataError(f"method must be {' or '.join(METHODS)}, not {method!r}")
    if keep_interaction and method != "anova":
        raise DataError("only the ANOVA method has an interaction to keep")
    tolerance = None if tolerance is None else as_positive(tolerance, "tolerance")
    column = as_floats(values)
    layout = lay_out(~np.isnan(column), parts, appraisers, trials)
    readings = column[layout.rows]
    if len(layout.parts) < 2:
        raise DataError("gauge R&R needs at least 2 parts; for one part, make a Type 1 study")
    if readings.shape[2] < 2:
        raise DataError("gauge R&R needs at least 2 trials of each part by each appraiser")

    table, pooled = None, False
    if method == "anova":
        table = split.anova_table(readings)
        pooled = not keep_interaction and split.is_negligible(table["interaction"])
        variance = split.by_anova(table, readings.shape, pooled)
    else:
        variance = split.by_average_and_range(readings)
    sigma = {name: math.sqrt(value) for name, value in _components(variance).items()}
    of_study = _percent(sigma, sigma["total"])
    d2, d3 = exact_range_moments(readings.shape[2])
    within = float(_ranges(readings).mean()) / d2
    study = GaugeRR(
        method=method,
        variance=variance,
        percent_grr=of_study.get("grr"),
        ndc=max(1, int(1.41 * sigma["part"] / sigma["grr"])) if sigma["grr"] else None,
        sigma=sigma,
        percent_study=of_study,
        percent_contribution={name: share**2 / 100 for name, share in of_study.items()},
        percent_tolerance=_percent(sigma, (tolerance or 0) / SPREAD),
        tolerance=tolerance,
        anova=table,
        pooled=pooled,
        resolution=resolution_of(readings),
        range_limit=within * (d2 + 3 * d3),
        average_margin=3 * within / math.sqrt(readings.shape[2]),
        parts=layout.parts,
        appraisers=layout.appraisers,
        trials=readings.shape[2],
        readings=readings,
    )
    return replace(study, verdict=_verdict(study))


def _components(variance: Variance) -> dict[str, float]:
    return {
        "grr": variance.grr,
        "repeatability": variance.repeatability,
        "reproducibility": variance.appraiser + variance.interaction,
        "appraiser": variance.appraiser,
        "interaction": variance.interaction,
        "part": variance.part,
        "total": variance.grr + variance.part,
    }


def _percent(sigma: dict[str, float], whole: float) -> dict[str, float]:
    return {name: 100 * value / whole for name, value in sigma.items()} if whole else {}


def _ranges(readings: Floats) -> Floats:
    return settled(np.ptp(readings, axis=2), readings)


def _rating(percent: float) -> Rating:
    if percent < GOOD_PERCENT:
        return Rating.ACCEPTABLE
    return Rating.MARGINAL if percent <= POOR_PERCENT else Rating.UNACCEPTABLE


def _verdict(study: GaugeRR) -> Verdict:
    if study.percent_grr is None:
        text = "All readings are the same: the gauge is too coarse for these parts, or is stuck."
        return Verdict(Rating.INCONCLUSIVE, text)
    basis = "tolerance" if study.tolerance else "study variation"
    span = study.tolerance or SPREAD * study.sigma["total"]
    percent = 100 * SPREAD * study.sigma["grr"] / span
    rating = _rating(percent)
    finding = (
        f"Measuring takes up {beside(percent, 1, GOOD_PERCENT, POOR_PERCENT)}% of the {basis}, "
        f"which is {_MEANINGS[rating]}."
    )
    if rating is not Rating.ACCEPTABLE:
        finding += (
            " Most of it is scatter between repeats: look at the gauge and how the part is held."
            if study.sigma["repeatability"] >= study.sigma["reproducibility"]
            else " Most of it is difference between appraisers: look at their method."
        )
    return conclude(rating, finding, _doubts(study, rating, span, basis), _notes(study))


def _doubts(study: GaugeRR, rating: Rating, span: float, basis: str) -> Iterator[str]:
    if len(study.appraisers) < 2:
        yield "With one appraiser, reproducibility is unknown: the figures are repeatability alone."
    coarse = list(coarseness(study.range_limit, study.resolution, span, 0.1, basis))
    yield from coarse
    # Rounding to a step has the variance step² / 12, which equal repeats can hide.
    hidden = max(0.0, (study.resolution or 0) ** 2 / 12 - study.variance.repeatability)
    if (
        not coarse
        and _rating(100 * SPREAD * math.sqrt(study.variance.grr + hidden) / span) != rating
    ):
        yield (
            f"The gauge is too coarse: rounding to steps of {study.resolution:g} hides scatter "
            "that would change the verdict."
        )


def _notes(study: GaugeRR) -> Iterator[str]:
    if study.ndc is not None and study.ndc < ENOUGH_CATEGORIES:
        yield (
            f"The number of distinct categories is {study.ndc}, and a control chart needs "
            f"{ENOUGH_CATEGORIES}. Check that the parts span the process."
        )
    if len(study.parts) < _USUAL_PARTS:
        yield f"With {len(study.parts)} parts the figures are rough; {_USUAL_PARTS} are usual."
    if wild := np.argwhere(_ranges(study.readings) > study.range_limit).tolist():
        named = [f"part {study.parts[p]} by {study.appraisers[a]}" for p, a in wild[:_MOST_NAMED]]
        more = f" and {len(wild) - _MOST_NAMED} more" if len(wild) > _MOST_NAMED else ""
        yield f"Repeats differ unusually for {', '.join(named)}{more}. Check those readings."
    if study.anova is None and len(study.appraisers) > 1:
        interaction = split.anova_table(study.readings)["interaction"]
        if interaction.ss and (interaction.p or 0) < 0.05:
            yield "Appraisers differ from part to part. This method cannot see that; use ANOVA."
