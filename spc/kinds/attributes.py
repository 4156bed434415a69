"""Charts of counts: failed pieces (p, np, Laney p′) and defects (c, u)."""

from dataclasses import replace

import numpy as np

from spc.arrays import Flags, Floats, as_number, one_each
from spc.constants import range_moments
from spc.errors import DataError
from spc.kinds.plot import Plot, Request, baseline_mean, moving_ranges

NO_SCATTER = "The baseline's rate leaves no room for chance, so any other count will signal."


def proportion(request: Request) -> Plot:
    return _rates("p", request, _sizes(request), of_pieces=True)


def number_failed(request: Request) -> Plot:
    sizes = _sizes(request)
    plot = _rates("np", request, sizes, of_pieces=True)
    return replace(
        plot,
        values=request.values,
        center=plot.center * sizes,
        error=plot.error * sizes,
        ceiling=sizes,
        dead_band=0.5,
    )


def defects(request: Request) -> Plot:
    if request.sizes is not None and len(set(_sizes(request)[~np.isnan(request.values)])) > 1:
        raise DataError("a c chart needs samples of one size: use a u chart")
    return _rates("c", request, np.ones(len(request.values)), of_pieces=False)


def defects_per_unit(request: Request) -> Plot:
    return _rates("u", request, _sizes(request), of_pieces=False)


def laney_proportion(request: Request) -> Plot:
    """A p chart whose limits are scaled by the scatter seen between samples. That is its σ."""
    plot = proportion(request)
    if not plot.sigma:
        return replace(plot, kind="laney-p")
    z = (plot.values - plot.center) / plot.error
    ranges, usable = moving_ranges(z, request.in_baseline(z))
    if not usable.any():
        raise DataError("a laney-p chart needs two successive samples in the baseline")
    # Equal rates throughout show no scatter to scale by: the plain limits stand.
    scale = float(ranges[usable].mean()) / range_moments(2)[0] or 1.0
    return replace(plot, kind="laney-p", error=plot.error * scale, sigma=scale)


def _sizes(request: Request) -> Floats:
    if request.sizes is None:
        raise DataError("this chart needs sizes: how many pieces each count came from")
    sizes = one_each(request.sizes, len(request.values), "sizes")
    _refuse(~(sizes > 0) & ~np.isnan(request.values), "has no size above 0")
    return np.where(sizes > 0, sizes, np.nan)


def _refuse(wrong: Flags, why: str) -> None:
    if wrong.any():
        raise DataError(f"the count at point {wrong.argmax()} {why}")


def _rates(kind: str, request: Request, sizes: Floats, *, of_pieces: bool) -> Plot:
    """Binomial limits for pieces, which fail at most once; Poisson limits for defects."""
    counts, ceiling = request.values, 1.0 if of_pieces else np.inf
    _refuse((counts < 0) | (counts % 1 > 0), "is not a whole number from 0 up")
    rates = counts / sizes
    _refuse(rates > ceiling, "is more than its sample's size")
    if request.center is None:
        rate = baseline_mean(rates, request.in_baseline(rates), sizes)
    else:
        rate = as_number(request.center, "center")
        if not 0 <= rate <= ceiling:
            raise DataError(f"center must be a possible rate per piece, not {rate:g}")
    sigma = float(np.sqrt(rate * (1 - rate) if of_pieces else rate))
    return Plot(
        kind,
        rates,
        np.array([rate]),
        sigma / np.sqrt(sizes),
        sigma,
        floor=0.0,
        ceiling=ceiling,
        dead_band=0.5 / sizes,
        stepped=True,
        warnings=() if sigma else (NO_SCATTER,),
    )
