"""Whether a gauge's bias changes over its range."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc

from spc.arrays import Column, Floats, Result, as_floats, as_positive, require_length
from spc.errors import DataError
from spc.msa.layout import lay_out
from spc.msa.master import ALPHA, critical_t, masking, two_sided
from spc.msa.resolution import coarseness, resolution_of, settled
from spc.msa.verdict import UNJUDGED, Rating, Verdict, conclude

_USUAL_REFERENCES, _USUAL_TRIALS = 5, 10


@dataclass(frozen=True, eq=False)
class Linearity(Result):
    """The line bias = intercept + slope × reference, fitted to every reading."""

    slope: float
    intercept: float
    s: float
    r_squared: float | None
    t_slope: float | None
    t_intercept: float | None
    p_slope: float | None
    p_lack_of_fit: float | None
    repeatability: float
    resolution: float | None
    tolerance: float | None
    levels: Floats
    """The distinct reference values, rising."""
    bias_by_reference: Floats
    references: Floats
    biases: Floats
    verdict: Verdict = UNJUDGED

    def band(self) -> tuple[Floats, Floats, Floats]:
        """Sizes across the range, the line at each, and the half width of its 95% band."""
        x, known = np.linspace(self.levels[0], self.levels[-1], 201), self.references
        leverage = (1 + (x - known.mean()) ** 2 / known.var()) / len(known)
        half = critical_t(len(known) - 2) * self.s * np.sqrt(leverage)
        return x, self.intercept + self.slope * x, half


def linearity_study(
    values: Column,
    references: Column,
    parts: Column | None = None,
    trials: Column | None = None,
    *,
    tolerance: float | None = None,
) -> Linearity:
    """Each master is measured equally often. Without `parts`, its reference value names it.

    >>> round(linearity_study([1, 3, 4, 6, 7, 9], [2, 2, 4, 4, 6, 6]).slope, 6)
    0.5
    """
    column, x = as_floats(values), as_floats(references, "references")
    require_length(len(x), len(column), "references")
    rows = _checked_rows(column, x, parts, trials)
    column, x = column[rows], x[rows]
    levels, level = np.unique(x, return_inverse=True)
    if len(levels) < 2:
        raise DataError("linearity needs at least 2 reference values; for one, study the bias")
    y, count = settled(column - x, column), len(x)
    means = np.bincount(level, y) / np.bincount(level)
    dx, dy = x - x.mean(), settled(y - y.mean(), column)
    sxx, total = float(dx @ dx), float(dy @ dy)
    slope = float(dx @ dy) / sxx
    intercept = float(y.mean() - slope * x.mean())
    residual = float(np.sum(settled(dy - slope * dx, column) ** 2))
    pure = float(np.sum(settled(y - means[level], column) ** 2))
    s, df_fit, df_pure = math.sqrt(residual / (count - 2)), len(levels) - 2, count - len(levels)
    t_slope = slope * math.sqrt(sxx) / s if s else None
    misfit = max(0.0, residual - pure) / df_fit / (pure / df_pure) if df_fit and pure else None
    steps = [resolution_of(column[level == at]) for at in range(len(levels))]
    study = Linearity(
        slope=slope,
        intercept=intercept,
        s=s,
        r_squared=1 - residual / total if total else None,
        t_slope=t_slope,
        t_intercept=intercept / s / math.sqrt(1 / count + x.mean() ** 2 / sxx) if s else None,
        p_slope=None if t_slope is None else two_sided(t_slope, count - 2),
        p_lack_of_fit=None if misfit is None else float(fdtrc(df_fit, df_pure, misfit)),
        repeatability=math.sqrt(pure / df_pure),
        resolution=min(filter(None, steps), default=None),
        tolerance=None if tolerance is None else as_positive(tolerance, "tolerance"),
        levels=levels,
        bias_by_reference=np.asarray(means, dtype=np.float64),
        references=x,
        biases=y,
    )
    return replace(study, verdict=conclude(*_finding(study), _doubts(study), _notes(study)))


def _checked_rows(
    column: Floats, references: Floats, parts: Column | None, trials: Column | None
) -> list[int]:
    if (gaps := np.isnan(references)).any():
        raise DataError(f"reading {gaps.argmax() + 1} has no reference value")
    layout = lay_out(~np.isnan(column), references if parts is None else parts, None, trials)
    for part, rows in zip(layout.parts, layout.rows, strict=True):
        if np.ptp(references[rows]):
            raise DataError(f"part {part} has more than one reference value")
    if layout.rows.shape[2] < 2:
        raise DataError("linearity needs at least 2 trials of each part")
    return [int(row) for row in layout.rows.ravel()]


def _finding(study: Linearity) -> tuple[Rating, str]:
    _, line, half = study.band()
    if study.p_slope is not None and study.p_slope < ALPHA:
        return Rating.UNACCEPTABLE, (
            f"The bias changes with size, from {line[0]:+.3g} at {study.levels[0]:g} "
            f"to {line[-1]:+.3g} at {study.levels[-1]:g}. One setting cannot correct that."
        )
    if study.p_lack_of_fit is not None and study.p_lack_of_fit < ALPHA:
        return Rating.UNACCEPTABLE, (
            "The bias differs from master to master, and not along a straight line. "
            "Check the gauge and the reference values."
        )
    if study.s and (np.abs(line) > half).any():
        return Rating.UNACCEPTABLE, (
            f"The bias does not change with size, but the gauge is off by about "
            f"{line.mean():+.3g}: set it again."
        )
    return Rating.ACCEPTABLE, "Over the whole range, the bias cannot be told from zero."


def _doubts(study: Linearity) -> Iterator[str]:
    yield from coarseness(study.repeatability, study.resolution, study.tolerance, 0.1, "tolerance")
    yield from masking(study.repeatability, study.tolerance)
    if len(study.levels) < 3:
        yield "Two reference values always lie on a line; measure at least 3."
    if len(study.biases) < _USUAL_TRIALS:
        yield f"{len(study.biases)} readings are too few to pass a gauge."


def _notes(study: Linearity) -> Iterator[str]:
    levels = len(study.levels)
    if levels < _USUAL_REFERENCES or len(study.biases) < _USUAL_TRIALS * levels:
        yield (
            f"The study is small: {_USUAL_REFERENCES} masters are usual, "
            f"each measured {_USUAL_TRIALS} times."
        )
