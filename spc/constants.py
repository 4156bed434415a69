"""The mean and standard deviation of the range, and of s, in normal samples with σ = 1."""

import math
from functools import cache

import numpy as np
from scipy.special import ndtr

# Published limits rest on d2 to three places, so the same figures come out here.
D2_PLACES = 3


def range_moments(size: int) -> tuple[float, float]:
    """d2, as the tables of control charts round it, and d3.

    >>> d2, d3 = range_moments(5)
    >>> d2, round(d3, 3)
    (2.326, 0.864)
    """
    d2, d3 = exact_range_moments(size)
    return round(d2, D2_PLACES), d3


@cache
def exact_range_moments(size: int) -> tuple[float, float]:
    """d2 and d3, by integrating P(range ≤ w) = n ∫ φ(x) [Φ(x + w) − Φ(x)]ⁿ⁻¹ dx."""
    x, dx = np.linspace(-8, 8, 161, retstep=True)
    nodes, weights = np.polynomial.legendre.leggauss(64)
    w, dw = 7 * (nodes + 1), 7 * weights
    density = np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
    wider = 1 - size * dx * ((ndtr(x + w[:, None]) - ndtr(x)) ** (size - 1) @ density)
    mean = float(wider @ dw)
    return mean, math.sqrt(2 * (w * wider) @ dw - mean**2)


def deviation_moments(size: int) -> tuple[float, float]:
    """c4 = √(2 / (n − 1)) Γ(n / 2) / Γ((n − 1) / 2), and √(1 − c4²).

    >>> round(deviation_moments(5)[0], 4)
    0.94
    """
    c4 = math.sqrt(2 / (size - 1)) * math.exp(math.lgamma(size / 2) - math.lgamma((size - 1) / 2))
    return c4, math.sqrt(max(0.0, 1 - c4**2))
