"""Whether values look normal, and where their tails lie if they do not."""

import math

import numpy as np
from scipy.special import gammaincinv, log_ndtr, ndtr

from spc.arrays import Floats

FEWEST_VALUES = 8
# With this many values, a few lie beyond each of the outer percentiles.
ENOUGH_FOR_TAILS = 3000
_SIGMAS = np.array([-3.0, 0.0, 3.0])


def normality_p(values: Floats, step: float | None = None) -> float | None:
    """The p-value of the Anderson–Darling test, by D'Agostino and Stephens' approximation.

    Equal readings are spread evenly over the gauge's `step`, or rounding alone would fail it.
    """
    count = len(values)
    if count < FEWEST_VALUES:
        return None
    ordered = np.sort(values)
    if step:
        _, first, which, ties = np.unique(ordered, True, True, True)
        ordered = np.sort(ordered + step * (np.arange(count) - first[which] + 0.5) / ties[which])
    z = (ordered - ordered.mean()) / ordered.std(ddof=1)
    weights = 2 * np.arange(count) + 1
    statistic = -count - float(np.mean(weights * (log_ndtr(z) + log_ndtr(-z[::-1]))))
    # The last formula turns upward for huge statistics, long after p has become negligible.
    a = min(statistic * (1 + 0.75 / count + 2.25 / count**2), 100.0)
    if a < 0.2:
        return 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a**2)
    if a < 0.34:
        return 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a**2)
    if a < 0.6:
        return math.exp(0.9177 - 4.279 * a - 1.38 * a**2)
    return math.exp(1.2937 - 5.709 * a + 0.0186 * a**2)


def natural_range(values: Floats) -> tuple[float, float, float]:
    """The 0.135%, 50% and 99.865% points: what −3σ, the mean and +3σ are to a normal process.

    A smaller sample does not reach so far out. There the tails are those of a Pearson type III
    curve with the same mean, σ and skewness, but never inside the sample's own.
    """
    low, median, high = np.quantile(values, ndtr(_SIGMAS)).tolist()
    if len(values) >= ENOUGH_FOR_TAILS:
        return low, median, high
    mean, sigma = float(values.mean()), float(values.std(ddof=1))
    skew = float(np.mean(((values - mean) / sigma) ** 3))
    z = _SIGMAS
    if abs(skew) > 1e-3:
        shape = 4 / skew**2
        z = (gammaincinv(shape, ndtr(math.copysign(1, skew) * _SIGMAS)) - shape) * skew / 2
    return min(low, mean + sigma * float(z[0])), median, max(high, mean + sigma * float(z[2]))
