"""Process capability: how the scatter of a process compares with its tolerance."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import bdtrc, chdtri, ndtr, ndtri

from spc.arrays import Column, Floats, Result, as_floats, as_number, as_tolerance, float_noise
from spc.chart import ControlChart, control_chart
from spc.coarse import gauge_step
from spc.errors import DataError
from spc.normality import natural_range, normality_p

SMALL_SAMPLE = 30
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Capability(Result):
    """An index is None where it is undefined, and `warnings` says why."""

    count: int
    mean: float
    sigma_within: float
    sigma_overall: float
    lower: float | None
    upper: float | None
    target: float | None
    confidence: float
    cp: float | None = None
    cpk: float | None = None
    pp: float | None = None
    ppk: float | None = None
    cpm: float | None = None
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by index
    ppm_within: float | None = None  # expected outside the tolerance, if normal
    ppm_overall: float | None = None
    normality_p: float | None = None
    percentile_pp: float | None = None  # given where the values fail the normality check
    percentile_ppk: float | None = None
    about_trend: bool = False  # Cp and Cpk are those of a wearing tool
    warnings: tuple[str, ...] = ()


def capability(
    values: Column,
    lower: float | None = None,
    upper: float | None = None,
    *,
    subgroups: Column | None = None,
    target: float | None = None,
    confidence: float = 0.95,
    trend: Column | None = None,
) -> Capability:
    """Cp and Cpk from σ within subgroups (or moving ranges); Pp and Ppk from the overall σ.

    Cp = (upper − lower) / 6σ; Cpk = the mean's distance from the nearer limit / 3σ;
    Cpm = (upper − lower) / 6√(σ² + (mean − target)²), with the middle as the default target.
    With a wear `trend` (one entry a point), σ is the scatter about it, and Cpk is taken where the
    trend comes nearest to a limit.

    >>> study = capability([9, 10, 11], upper=16)
    >>> study.ppk, round(study.cpk, 3), study.cp
    (2.0, 2.256, None)
    """
    readings = as_floats(values)
    present = readings[~np.isnan(readings)]
    lower, upper = as_tolerance(lower, upper)
    if lower is None and upper is None:
        raise DataError("capability needs a lower limit, an upper limit or both")
    if len(present) < 2:
        raise DataError(f"capability needs at least two values, not {len(present)}")
    confidence = as_number(confidence, "confidence")
    if not 0 < confidence < 1:
        raise DataError(f"confidence must lie between 0 and 1, not {confidence:g}")
    if target is not None:
        target = as_number(target, "target")
    elif lower is not None and upper is not None:
        target = (lower + upper) / 2
    chart = control_chart(readings, subgroups=subgroups, rules="limits", center=trend)
    mean, overall = float(present.mean()), float(present.std(ddof=1))
    study = Capability(len(present), mean, chart.sigma, overall, lower, upper, target, confidence)
    if not chart.sigma or overall <= float_noise(present):
        why = "The indices are undefined: the values do not vary, so there is no σ to divide by."
        return replace(study, sigma_within=0.0, sigma_overall=0.0, warnings=(why,))
    if trend is not None:
        study = _about_trend(study, chart.center[~np.isnan(chart.values)])
        return replace(study, warnings=tuple(_warnings(study, chart)))
    study = _with_shape(_with_intervals(_with_indices(study)), present)
    return replace(study, warnings=tuple(_warnings(study, chart)))


def _indices(
    study: Capability, middle: float, below: float, above: float
) -> tuple[float | None, float | None]:
    """The two-sided and the nearer-limit index of a process that reaches so far each way."""
    lower, upper = study.lower, study.upper
    sides = []
    if lower is not None and below > 0:
        sides.append((middle - lower) / below)
    if upper is not None and above > 0:
        sides.append((upper - middle) / above)
    both = (
        None if lower is None or upper is None or not sides else (upper - lower) / (below + above)
    )
    return both, min(sides, default=None)


def _ppm(study: Capability, sigma: float, mean: Floats | float) -> float:
    under = 0.0 if study.lower is None else ndtr((study.lower - mean) / sigma)
    over = 0.0 if study.upper is None else ndtr((mean - study.upper) / sigma)
    return 1e6 * float(np.mean(under + over))


def _off_target(study: Capability) -> float:
    """The square of the mean's distance from the target, in σ."""
    return 0.0 if study.target is None else ((study.mean - study.target) / study.sigma_within) ** 2


def _with_indices(study: Capability) -> Capability:
    within, overall = study.sigma_within, study.sigma_overall
    cp, cpk = _indices(study, study.mean, 3 * within, 3 * within)
    pp, ppk = _indices(study, study.mean, 3 * overall, 3 * overall)
    return replace(
        study,
        cp=cp,
        cpk=cpk,
        pp=pp,
        ppk=ppk,
        cpm=None if cp is None else cp / math.sqrt(1 + _off_target(study)),
        ppm_within=_ppm(study, within, study.mean),
        ppm_overall=_ppm(study, overall, study.mean),
    )


def _about_trend(study: Capability, trend: Floats) -> Capability:
    """A sawtooth is not normal about one mean, so the ppm is averaged along the trend."""
    sigma = study.sigma_within
    ends = [
        _indices(study, float(end), 3 * sigma, 3 * sigma)[1] for end in (trend.min(), trend.max())
    ]
    cpk = min((index for index in ends if index is not None), default=None)
    ppm = _ppm(study, sigma, trend)
    study = replace(_with_indices(study), cpk=cpk, cpm=None, ppm_within=ppm, ppm_overall=ppm)
    intervals = _with_intervals(study).intervals
    kept = {name: intervals[name] for name in ("cp", "cpk") if name in intervals}
    return replace(study, intervals=kept, about_trend=True)


def _with_intervals(study: Capability) -> Capability:
    """χ² intervals for Cp and Pp, Boyles' for Cpm, and Bissell's for Cpk and Ppk."""
    count, tail, off = study.count, (1 - study.confidence) / 2, _off_target(study)
    intervals = {}
    for name, index, freedom in (
        ("cp", study.cp, count - 1),
        ("pp", study.pp, count - 1),
        ("cpm", study.cpm, count * (1 + off) * ((1 + off) / (1 + 2 * off))),
    ):
        if index is not None:
            low, high = (index * math.sqrt(chdtri(freedom, p) / freedom) for p in (1 - tail, tail))
            intervals[name] = (low, high)
    for name, index in (("cpk", study.cpk), ("ppk", study.ppk)):
        if index is not None:
            error = math.hypot(1 / math.sqrt(9 * count), index / math.sqrt(2 * (count - 1)))
            half = float(ndtri(1 - tail)) * error
            intervals[name] = (index - half, index + half)
    return replace(study, intervals=intervals)


def _with_shape(study: Capability, values: Floats) -> Capability:
    p = normality_p(values, gauge_step(np.sort(values)))
    if p is None or p >= SIGNIFICANCE:
        return replace(study, normality_p=p)
    low, median, high = natural_range(values)
    pp, ppk = _indices(study, median, median - low, high - median)
    return replace(study, normality_p=p, percentile_pp=pp, percentile_ppk=ppk)


def _is_unstable(study: Capability, chart: ControlChart) -> bool:
    """More points beyond the limits, or more scatter overall than within, than chance gives."""
    points, beyond = int(np.count_nonzero(~np.isnan(chart.values))), len(chart.breaches)
    if beyond and bdtrc(beyond - 1, points, 2 * ndtr(-3)) < SIGNIFICANCE:
        return True
    return study.sigma_overall / study.sigma_within > max(1.1, 1 + 2 / math.sqrt(study.count))


def _warnings(study: Capability, chart: ControlChart) -> Iterator[str]:
    if study.cp is None:
        yield "Cp, Pp and Cpm are undefined: the tolerance has only one limit."
    if study.count < SMALL_SAMPLE:
        yield f"The sample is small: {study.count} values give only rough indices."
    if chart.resolution:
        yield f"The gauge is too coarse for firm indices: its steps are {chart.resolution:.3g}."
    if study.about_trend:
        yield (
            "The tool wears: Cpk is for the scatter about the trend, where that came nearest to a "
            "limit. Ppk counts the wear as scatter, so it understates a sawtooth."
        )
    elif _is_unstable(study, chart):
        yield "The process is unstable, so Cp and Cpk promise more than it delivers: go by Ppk."
    if study.normality_p is not None and study.normality_p < SIGNIFICANCE:
        yield "The values are not normal, so the ppm is unsure: see the percentile indices."
