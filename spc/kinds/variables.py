"""Shewhart charts of measured values: I-MR, X̄-R and X̄-S."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spc.arrays import Flags, Floats, float_noise, one_each
from spc.coarse import COARSE_FOR_MEANS, COARSE_FOR_VALUES, LEAST_SIGMA, coarse_warning, gauge_step
from spc.constants import deviation_moments, range_moments
from spc.errors import DataError
from spc.kinds.plot import Plot, Request, baseline_mean, moving_ranges
from spc.kinds.subgroups import Subgroups

NO_SCATTER = (
    "The readings do not vary, so there are no limits to judge them by. "
    "The gauge may be stuck, or too coarse."
)


@dataclass(frozen=True)
class _Spread:
    """A measure of scatter at each point, with its mean and standard deviation where σ = 1."""

    kind: str
    values: Floats
    usable: Flags
    mean: Floats
    deviation: Floats
    needs: str
    pooled: float | None = None

    def sigma(self) -> float:
        if not self.usable.any():
            raise DataError(f"limits need {self.needs} in the baseline, or a known sigma")
        if self.pooled is not None:
            return self.pooled
        return float((self.values / self.mean)[self.usable].mean())

    def plot(self, sigma: float, readings: Floats) -> Plot:
        # Limits of no width must not flag what binary rounding leaves between equal readings.
        values = self.values if sigma else self.values * (self.values > float_noise(readings))
        center, error = sigma * self.mean, sigma * self.deviation
        return Plot(self.kind, values, center, error, sigma, floor=0.0, limits_only=True)


def individuals(request: Request) -> Plot:
    values = request.values
    ones = np.ones(1)
    chosen = request.in_baseline(values)
    center = _center(request, values, chosen, ones)
    chosen &= ~np.isnan(center)
    # Ranges are taken about the centre line, so a sloping one adds nothing to σ.
    ranges, usable = moving_ranges(values - center, chosen)
    d2, d3 = range_moments(2)
    spread = _Spread("mr", ranges, usable, d2 * ones, d3 * ones, "two successive values")
    return _plot("i-mr", request, values, ones, center, spread, values[chosen])


def means_and_ranges(request: Request) -> Plot:
    return _means("r", request, Subgroups.ranges, range_moments)


def means_and_deviations(request: Request) -> Plot:
    return _means("s", request, Subgroups.deviations, deviation_moments)


def _means(
    kind: str,
    request: Request,
    measure: Callable[[Subgroups], Floats],
    moments: Callable[[int], tuple[float, float]],
) -> Plot:
    if request.subgroups is None:
        raise DataError(f"an xbar-{kind} chart needs subgroups: a label for each value, or a size")
    groups = Subgroups.gather(request.values, request.subgroups)
    chosen = request.in_baseline(groups.means)
    center = _center(request, groups.means, chosen, groups.sizes)
    sizes, which = np.unique(groups.sizes, return_inverse=True)
    table = np.array([moments(int(size)) if size > 1 else (np.nan, np.nan) for size in sizes])
    mean, deviation = table[which].T
    usable = chosen & (groups.sizes > 1)
    pooled = _pooled_sigma(groups, usable) if request.pooled and usable.any() else None
    needs = "a subgroup of two or more"
    spread = _Spread(kind, measure(groups), usable, mean, deviation, needs, pooled)
    readings = groups.values[chosen[groups.member_of]]
    return _plot(f"xbar-{kind}", request, groups.means, groups.sizes, center, spread, readings)


def _pooled_sigma(groups: Subgroups, usable: Flags) -> float:
    """√(Σ(n − 1)s² / Σ(n − 1)), divided by c4 for those degrees of freedom."""
    freedom = groups.sizes[usable] - 1
    variance = np.average(groups.deviations()[usable] ** 2, weights=freedom)
    return float(np.sqrt(variance)) / deviation_moments(int(freedom.sum()) + 1)[0]


def _center(request: Request, points: Floats, chosen: Flags, sizes: Floats) -> Floats:
    if request.center is None:
        return np.array([baseline_mean(points, chosen, sizes)])
    return one_each(request.center, len(points), "center")


def _sigma(request: Request, spread: _Spread, baseline: Floats) -> tuple[float, float | None]:
    """σ of single values, and the gauge's step where that is too coarse."""
    sigma, step = request.sigma, request.resolution
    if sigma is None:
        sigma = spread.sigma()
        step = step or gauge_step(baseline)
        if sigma <= float_noise(baseline):
            # Only here may later points shape the limits: the baseline shows no scatter at all.
            sigma, step = 0.0, step or gauge_step(request.values, ties=0)
    enough = COARSE_FOR_VALUES if spread.kind == "mr" else COARSE_FOR_MEANS
    if step is None or sigma >= enough * step:
        return sigma, None
    return max(sigma, LEAST_SIGMA * step), step


def _plot(
    kind: str,
    request: Request,
    points: Floats,
    sizes: Floats,
    center: Floats,
    spread: _Spread,
    baseline: Floats,
) -> Plot:
    sigma, step = _sigma(request, spread, baseline)
    return Plot(
        kind,
        points,
        center,
        sigma / np.sqrt(np.fmax(sizes, 1)),
        sigma,
        spread=spread.plot(sigma, request.values),
        resolution=step,
        dead_band=step / 2 / sizes if step else 0.0,
        stepped=step is not None,
        warnings=(coarse_warning(step),) if step else () if sigma else (NO_SCATTER,),
    )
