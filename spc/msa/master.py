"""Repeated readings of one master: the bias study and the Type 1 study."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtr, stdtrit

from spc.arrays import Column, Floats, Result, as_floats, as_number, as_positive
from spc.errors import DataError
from spc.msa.grr import POOR_PERCENT, SPREAD
from spc.msa.resolution import coarseness, resolution_of, settled
from spc.msa.verdict import Rating, Verdict, beside, conclude

ALPHA = 0.05
CAPABLE = 1.33
_FEWEST, _USUAL_TYPE1 = 10, 25


@dataclass(frozen=True, eq=False)
class Bias(Result):
    """`t` and `p` test whether the bias is zero. `interval` is its 95% confidence interval."""

    count: int
    reference: float
    tolerance: float | None
    mean: float
    sd: float
    bias: float
    se: float
    t: float | None
    t_critical: float
    p: float | None
    interval: tuple[float, float]
    resolution: float | None
    values: Floats
    verdict: Verdict


@dataclass(frozen=True, eq=False)
class Type1(Bias):
    cg: float | None
    cgk: float | None
    percent: float
    spread: float


def bias_study(values: Column, *, reference: float, tolerance: float | None = None) -> Bias:
    """t = (mean − reference) / (s / √n), with the sample standard deviation.

    >>> round(bias_study([9, 10, 11, 12, 13], reference=10).t, 4)
    1.4142
    """
    found = _figures(values, reference, tolerance)
    low, high = found["interval"]
    size = f"{found['bias']:+.3g}"
    if found["tolerance"]:
        size += f" ({abs(found['bias']) / found['tolerance']:.1%} of the tolerance)"
    if found["p"] is not None and found["p"] < ALPHA:
        rating, finding = Rating.UNACCEPTABLE, f"The bias of {size} is more than chance explains."
        finding += f" The gauge reads {'high' if low > 0 else 'low'}: set it again."
    else:
        rating, finding = Rating.ACCEPTABLE, f"The bias of {size} cannot be told from zero."
        finding += f" It lies between {low:+.3g} and {high:+.3g}, with 95% confidence."
    doubts = [*_doubts(found, 0.1), *masking(found["sd"], found["tolerance"])]
    if len(np.unique(found["values"])) == 2:
        doubts.append("The readings take only two values: the gauge is too coarse for this test.")
    return Bias(**found, verdict=conclude(rating, finding, doubts))


def type1_study(
    values: Column, *, reference: float, tolerance: float, percent: float = 20, spread: float = 6
) -> Type1:
    """Cg = 0.2 T / 6 s and Cgk = (0.1 T − |bias|) / 3 s; `percent` and `spread` set 0.2 and 6.

    >>> study = type1_study([9, 10, 11], reference=9, tolerance=60)
    >>> study.cg, round(study.cgk, 3)
    (2.0, 1.667)
    """
    percent, spread = as_positive(percent, "percent"), as_positive(spread, "spread")
    if percent > 100:
        raise DataError(f"percent is a share of the tolerance, so at most 100, not {percent:g}")
    found = _figures(values, reference, as_positive(tolerance, "tolerance"))
    allowed, scatter = found["tolerance"] * percent / 100, found["sd"] * spread
    cg = cgk = None
    rating, finding = Rating.INCONCLUSIVE, ""
    if scatter:
        cg, cgk = allowed / scatter, (allowed - 2 * abs(found["bias"])) / scatter
        rating = Rating.ACCEPTABLE if cgk >= CAPABLE else Rating.UNACCEPTABLE
        finding = f"Cg is {beside(cg, 2, CAPABLE)} and Cgk is {beside(cgk, 2, CAPABLE)}; "
        finding += f"both {'' if cgk >= CAPABLE else 'must '}reach {CAPABLE}."
        if cg < CAPABLE:
            finding += " The gauge scatters too much for this tolerance."
        elif cgk < CAPABLE:
            finding += f" The gauge repeats well, but is off by {found['bias']:+.3g}: set it again."
    notes = []
    if _FEWEST <= found["count"] < _USUAL_TYPE1:
        notes.append(f"{found['count']} readings give rough figures; take {_USUAL_TYPE1} to 50.")
    verdict = conclude(rating, finding, _doubts(found, 0.05), notes)
    return Type1(**found, verdict=verdict, cg=cg, cgk=cgk, percent=percent, spread=spread)


def masking(sd: float, tolerance: float | None) -> Iterator[str]:
    """A gauge that scatters enough passes any test of its bias."""
    if tolerance and (percent := 100 * SPREAD * sd / tolerance) > POOR_PERCENT:
        yield f"Scatter takes up {percent:.0f}% of the tolerance, which is enough to hide a bias."


def two_sided(t: float, df: int) -> float:
    return 2 * float(stdtr(df, -abs(t)))


def critical_t(df: int) -> float:
    return float(stdtrit(df, 1 - ALPHA / 2))


def _figures(values: Column, reference: float, tolerance: float | None) -> dict[str, Any]:
    column, reference = as_floats(values), as_number(reference, "reference")
    if gaps := (np.flatnonzero(np.isnan(column)) + 1).tolist():
        named = ", ".join(map(str, gaps[:30])) + ", …" * (len(gaps) > 30)
        raise DataError(f"the study is incomplete: no value for reading {named}")
    if (count := len(column)) < 2:
        raise DataError(f"the study needs at least 2 readings, not {count}")
    mean = float(column.mean())
    sd = math.sqrt(float(np.sum(settled(column - mean, column) ** 2)) / (count - 1))
    bias = float(settled(np.array(mean - reference), column))
    se, critical = sd / math.sqrt(count), critical_t(count - 1)
    return {
        "count": count,
        "reference": reference,
        "tolerance": None if tolerance is None else as_positive(tolerance, "tolerance"),
        "mean": mean,
        "sd": sd,
        "bias": bias,
        "se": se,
        "t": bias / se if se else None,
        "t_critical": critical,
        "p": two_sided(bias / se, count - 1) if se else None,
        "interval": (bias - critical * se, bias + critical * se),
        "resolution": resolution_of(column),
        "values": column,
    }


def _doubts(found: dict[str, Any], share: float) -> Iterator[str]:
    yield from coarseness(found["sd"], found["resolution"], found["tolerance"], share, "tolerance")
    if found["count"] < _FEWEST:
        yield f"{found['count']} readings are too few to pass a gauge; take at least {_FEWEST}."
