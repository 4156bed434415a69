"""A straight line through readings, which a stray one does not tilt."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr, stdtrit

from spc.arrays import Flags, Floats, float_noise
from spc.coarse import LEAST_SIGMA, gauge_step

STRAY_SIGMAS = 4.0
# A median of five outvotes two strays in a row, and keeps the edge of a tool change sharp.
NEIGHBOURS = 5
# This share of successive readings is equal once σ falls to about one step of the gauge.
COARSE_TIES = 0.25
# Past this, a series that wanders cannot be told from one that curves.
LARGEST_CORRELATION = 0.75


@dataclass(frozen=True)
class Noise:
    """The scatter of a series, read from near neighbours, so trends and jumps hardly touch it."""

    count: int
    sigma: float
    step: float = 0.0  # of a coarse gauge
    wander: float = 1.0

    @classmethod
    def of(cls, values: Floats) -> "Noise":
        count, tiny = len(values), float_noise(values)
        if count < 3:
            return cls(count, tiny)
        step = gauge_step(values, ties=COARSE_TIES) or 0.0
        least = max(LEAST_SIGMA * step, 100 * tiny)
        next_door = _scatter(np.diff(values), least)
        if not next_door:
            return cls(count, least, step)
        # Where each reading follows the last by ρ, changes over two have 1 + ρ times the variance.
        rho = (_scatter(values[2:] - values[:-2], least) / next_door) ** 2 - 1
        rho = min(_beyond_chance(rho, count), LARGEST_CORRELATION)
        return cls(count, max(next_door / math.sqrt(1 - rho), least), step, _wander(rho))


def _scatter(changes: Floats, least: float) -> float:
    """σ of single values, from their changes less the steady part and the jumps."""
    sizes = np.abs(changes - np.median(changes)) / math.sqrt(2)
    rough = max(float(np.median(sizes)) / 0.6745, least)
    return math.sqrt(np.mean(sizes[sizes <= STRAY_SIGMAS * rough] ** 2))


def _beyond_chance(rho: float, count: int) -> float:
    return rho if rho > 2 / math.sqrt(count) else 0.0


def _wander(rho: float) -> float:
    """The factor on the variance of a mean or a slope, for readings with lag-1 correlation ρ."""
    return (1 + rho) / (1 - rho)


def near_neighbours(x: Floats, y: Floats, noise: Noise) -> Flags:
    """False for a reading far from the median of those around it."""
    if len(y) < NEIGHBOURS:
        return np.ones(len(y), dtype=bool)
    level = y - np.median(np.diff(y) / np.diff(x)) * x
    medians = np.sort(sliding_window_view(level, NEIGHBOURS), axis=1)[:, NEIGHBOURS // 2]
    around = np.pad(medians, NEIGHBOURS // 2, mode="edge")
    return np.asarray(np.abs(level - around) <= STRAY_SIGMAS * noise.sigma)


@dataclass(frozen=True)
class Line:
    """A least-squares line, with what is needed to say how sure it is."""

    count: int
    mean_x: float
    mean_y: float
    spread_x: float  # Σ(x − x̄)²
    slope: float
    sigma: float
    residuals: Floats

    @classmethod
    def through(cls, x: Floats, y: Floats) -> "Line":
        mean_x, mean_y = float(x.mean()), float(y.mean())
        dx, dy = x - mean_x, y - mean_y
        spread_x = float((dx * dx).sum())
        slope = float((dx * dy).sum()) / spread_x if spread_x else 0.0
        residuals = dy - slope * dx
        sigma = math.sqrt((residuals * residuals).sum() / max(len(x) - 2, 1))
        return cls(len(x), mean_x, mean_y, spread_x, slope, sigma, residuals)

    def at(self, x: Floats) -> Floats:
        return self.mean_y + self.slope * (x - self.mean_x)

    def student(self, probability: float) -> float:
        """The quantile of Student's t that goes with `sigma`."""
        return float(stdtrit(max(self.count - 2, 1), probability))

    def wander(self) -> float:
        """How much less sure the line is because its residuals follow each other."""
        squares = float((self.residuals**2).sum())
        rho = float((self.residuals[1:] * self.residuals[:-1]).sum()) / squares if squares else 0.0
        return _wander(_beyond_chance(rho, self.count))


def robust_line(x: Floats, y: Floats, trusted: Flags, noise: Noise) -> tuple[Line, Flags]:
    """Least squares, begun on the `trusted` readings and refitted until the strays settle.

    Clean data lose nothing this way, where a median-based slope would cost accuracy.
    """
    kept = trusted if trusted.sum() >= 3 else np.ones(len(y), dtype=bool)
    line = Line.through(x[kept], y[kept])
    for _ in range(4):
        sigmas = line.student(float(ndtr(STRAY_SIGMAS)))
        reach = sigmas * max(line.sigma, LEAST_SIGMA * noise.step, 100 * float_noise(y))
        near = np.abs(y - line.at(x)) <= reach
        if np.array_equal(near, kept):
            break
        kept, line = near, Line.through(x[near], y[near])
    return line, kept
