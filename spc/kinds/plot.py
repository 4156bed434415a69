"""What a kind of chart is given, and what it gives back."""

from dataclasses import dataclass

import numpy as np

from spc.arrays import Column, Flags, Floats
from spc.errors import DataError


@dataclass(frozen=True)
class Request:
    """The checked arguments of `control_chart`."""

    values: Floats
    subgroups: Column | None
    sizes: Column | None
    baseline: int | None
    exclude: tuple[int, ...]
    center: Column | None
    sigma: float | None
    resolution: float | None
    weight: float
    width: float
    allowance: float
    interval: float
    head_start: float
    pooled: bool

    def in_baseline(self, points: Floats) -> Flags:
        """Which of the chart's points set its limits."""
        chosen = ~np.isnan(points)
        if self.baseline is not None:
            chosen[self.baseline :] = False
        if self.exclude and max(self.exclude) >= len(points):
            raise DataError(f"exclude names point {max(self.exclude)}, past the end of the chart")
        chosen[list(self.exclude)] = False
        return chosen


@dataclass(frozen=True)
class Plot:
    """Points with their centre line; the limits lie three times `error` from it.

    Where `center` or `error` is the same throughout, one entry is enough, and much faster.
    """

    kind: str
    values: Floats
    center: Floats
    error: Floats
    sigma: float
    spread: "Plot | None" = None
    low_values: Floats | None = None
    floor: float = -np.inf
    ceiling: Floats | float = np.inf
    resolution: float | None = None  # set where the gauge is too coarse
    dead_band: Floats | float = 0.0
    stepped: bool = False  # the points take few values, so zones mean little
    limits_only: bool = False  # the points are skewed or depend on each other: no run rules
    warnings: tuple[str, ...] = ()


def baseline_mean(values: Floats, chosen: Flags, weights: Floats) -> float:
    if not chosen.any():
        raise DataError("the baseline holds no values to set limits from")
    weights = np.broadcast_to(weights, values.shape)
    return float((values * weights)[chosen].sum() / np.sum(weights, where=chosen))


def moving_ranges(values: Floats, chosen: Flags) -> tuple[Floats, Flags]:
    """The moving ranges, and those with both ends in the baseline. None bridges a gap."""
    usable = chosen.copy()
    usable[0] = False
    usable[1:] &= chosen[:-1]
    ranges = np.full(len(values), np.nan)
    np.abs(np.diff(values), out=ranges[1:])
    return ranges, usable
