"""The centre line of a sawtooth: a trend for every tool run."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from spc.arrays import Column, Flags, Floats, as_floats, listed_points
from spc.errors import DataError
from spc.tool_run import SHORTEST_RUN, run_start
from spc.trend import STRAY_SIGMAS, Line, Noise, near_neighbours, robust_line

# A line through fewer points follows their noise, so they keep the slope of the run before.
OWN_SLOPE = 12
# A new tool or an offset takes back at least this share of the wear so far.
LEAST_RECOVERY = 0.5


def wear_trend(values: Column, starts: Iterable[int] = ()) -> Floats:
    """The fitted value at every point. `starts` follow recorded tool changes and offsets.

    A break that nobody recorded starts a run too. Unless it looks like a new tool, its first
    points stay on the old line, where the jump shows.
    """
    values, edges = as_floats(values), as_floats(listed_points(starts, "starts"), "starts")
    if not np.isin(edges, np.arange(len(values) + 1)).all():
        raise DataError(f"starts must be points of the series, from 0 to {len(values)}")
    trend = np.full(len(values), np.nan)
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return trend
    noise, slope = Noise.of(values[known]), None
    for first, end in pairwise(sorted({0, *map(int, edges), len(values)})):
        points = known[(known >= first) & (known < end)]
        x, y = points.astype(np.float64), values[points]
        trusted = near_neighbours(x, y, noise)
        before: tuple[Line, float] | None = None
        for run in _runs(x, y, trusted, noise):
            line = _fit(x[run], y[run], trusted[run], noise, slope)
            begins = int(points[run.start]) if before else first
            trend[begins:end] = line.at(np.arange(begins, end, dtype=np.float64))
            if before and not _is_renewal(*before, line, begins, noise):
                trend[points[run][:SHORTEST_RUN]] = before[0].at(x[run][:SHORTEST_RUN])
            before = line, begins
            slope = line.slope if len(x[run]) >= OWN_SLOPE else slope
    return trend


def _runs(x: Floats, y: Floats, trusted: Flags, noise: Noise) -> list[slice]:
    kept, edges = np.flatnonzero(trusted), {0, len(y)}
    while found := run_start(x[kept], y[kept], noise):
        edges.add(int(kept[found]))
        kept = kept[:found]
    return [slice(*ends) for ends in pairwise(sorted(edges))]


def _fit(x: Floats, y: Floats, trusted: Flags, noise: Noise, slope: float | None) -> Line:
    if len(y) >= (2 * SHORTEST_RUN if slope is None else OWN_SLOPE):
        return robust_line(x, y, trusted, noise)[0]
    slope = slope or 0.0
    level = float(np.median(y - slope * (x - x.mean())))
    return replace(Line.through(x, y), slope=slope, mean_y=level)


def _is_renewal(old: Line, began: float, new: Line, at: float, noise: Noise) -> bool:
    """Whether the size went back towards where the old run began, and not far past it."""
    fresh, worn = old.at(np.array([began, at]))
    wear = abs(worn - fresh)
    back = (worn - new.at(np.array([at]))[0]) * np.sign(worn - fresh)
    slack = STRAY_SIGMAS * noise.sigma
    return bool(wear > slack and LEAST_RECOVERY * wear <= back <= wear + slack)
