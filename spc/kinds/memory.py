"""Charts that remember earlier points, to find small shifts: EWMA and CUSUM."""

from dataclasses import replace

import numpy as np

from spc.arrays import Floats
from spc.kinds.plot import Plot, Request
from spc.kinds.variables import individuals, means_and_ranges


def ewma(request: Request) -> Plot:
    """zᵢ = λxᵢ + (1 − λ)zᵢ₋₁ from the centre line, with exact limits that open from the start."""
    plot, weight = _shewhart(request), request.weight
    deviation = plot.values - plot.center
    variance = np.where(np.isnan(deviation), np.nan, plot.error**2) * weight / (2 - weight)
    error = np.sqrt(_smooth(variance, weight * (2 - weight))) * request.width / 3
    values = np.where(np.isnan(deviation), np.nan, plot.center + _smooth(deviation, weight))
    return replace(plot, kind="ewma", values=values, error=error, limits_only=True)


def cusum(request: Request) -> Plot:
    """The upper and lower tabular sums, in standard errors. A signal does not reset them."""
    plot = _shewhart(request)
    z = (plot.values - plot.center) / np.where(plot.error > 0, plot.error, np.inf)
    return replace(
        plot,
        kind="cusum",
        values=_sum_above_zero(z - request.allowance, request.head_start),
        low_values=0.0 - _sum_above_zero(-z - request.allowance, request.head_start),
        center=np.zeros(1),
        error=np.array([request.interval / 3]),
        limits_only=True,
    )


def _shewhart(request: Request) -> Plot:
    return individuals(request) if request.subgroups is None else means_and_ranges(request)


def _smooth(values: Floats, weight: float) -> Floats:
    """The weighted mean that starts from 0 and holds its value over a gap."""
    known = ~np.isnan(values)
    means = np.append(0.0, weight * values[known])
    # Each pass doubles the number of earlier points that every mean has taken in.
    lag = 1
    while lag < len(means) and (share := (1 - weight) ** lag):
        means[lag:] += share * means[:-lag]
        lag *= 2
    return np.asarray(means[np.cumsum(known)])


def _sum_above_zero(steps: Floats, start: float) -> Floats:
    """Sᵢ = max(0, Sᵢ₋₁ + stepᵢ), which is the running total less its lowest point so far."""
    total = start + np.nancumsum(steps)
    return np.where(np.isnan(steps), np.nan, total - np.minimum.accumulate(np.minimum(total, 0)))
