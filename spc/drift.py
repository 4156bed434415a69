"""Tool wear: the trend of the current tool run, and how many parts it has left."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from spc.arrays import (
    Column,
    Floats,
    Result,
    as_floats,
    as_number,
    as_positive,
    as_tolerance,
    float_noise,
    is_missing,
    listed_points,
    require_length,
)
from spc.errors import DataError
from spc.tool_run import run_start
from spc.trend import Line, Noise, near_neighbours, robust_line

FEWEST_READINGS = 5
FALSE_DRIFT = 0.005
CONFIDENCE = 0.90
MARGIN_SIGMAS = 3


@dataclass(frozen=True, eq=False)
class Drift(Result):
    """The current tool run. The fields from `direction` on are None unless it is drifting."""

    drifting: bool
    start: int  # the run's first point
    slope: float  # per part made
    slope_per_hour: float | None
    trend: Floats  # the fitted value at every point from `start` on
    sigma: float  # of single values about the trend
    strays: tuple[int, ...]  # points of the run that the fit left out
    warnings: tuple[str, ...]
    direction: str | None = None  # "up" or "down"
    limit: float | None = None  # the limit that the trend heads for
    parts_left: float | None = None
    parts_left_interval: tuple[float, float] | None = None
    hours_left: float | None = None
    offset: float | None = None  # to add to the size: negative means make it smaller


def drift(
    values: Column,
    lower: float | None = None,
    upper: float | None = None,
    *,
    times: Column | None = None,
    tool_changes: Iterable[int] = (),
    parts_per_reading: float = 1,
    target: float | None = None,
) -> Drift:
    """Fit the current tool run of `values`, which are in the order made; None and NaN are gaps.

    `tool_changes` are the first points after recorded changes; a later one that nobody recorded
    is still found. `parts_left` counts from the last point until the trend ± 3σ touches the limit.
    `offset` leads back to `target`, by default to where the run began.

    >>> wear = drift([8.900 + 0.001 * part for part in range(40)], lower=8.862, upper=8.994)
    >>> wear.direction, round(wear.parts_left), round(wear.offset, 3)
    ('up', 55, -0.039)
    """
    readings = as_floats(values)
    lower, upper = as_tolerance(lower, upper)
    parts = as_positive(parts_per_reading, "parts_per_reading")
    target = None if target is None else as_number(target, "target")
    if np.isnan(readings).all():
        raise DataError("there are no values to fit a trend to")
    recorded = _last_change(tool_changes, len(readings))
    start, line, noise, strays = _fit_run(readings, recorded)
    hours = _hours_per_reading(times, start, len(readings))
    trend = line.at(np.arange(start, len(readings), dtype=np.float64))
    enough = line.count >= FEWEST_READINGS
    run = Drift(
        drifting=enough and _is_sloped(line, noise, float_noise(trend)),
        start=start,
        slope=line.slope / parts,
        slope_per_hour=line.slope / hours if hours else None,
        trend=trend,
        sigma=line.sigma,
        strays=strays,
        warnings=() if enough else (f"A trend needs {FEWEST_READINGS} readings on this tool.",),
    )
    if not run.drifting:
        return run
    rising = line.slope > 0
    if target is None:
        target = _inside(float(trend[0]), lower, upper, MARGIN_SIGMAS * line.sigma)
    limit = upper if rising else lower
    run = replace(
        run, direction="up" if rising else "down", limit=limit, offset=target - float(trend[-1])
    )
    if limit is None:
        return run
    soonest, likely, latest = _readings_left(line, limit, now=len(readings) - 1)
    return replace(
        run,
        parts_left=likely * parts,
        parts_left_interval=(soonest * parts, latest * parts),
        hours_left=likely * hours if hours else None,
    )


def _last_change(tool_changes: Iterable[int], count: int) -> int:
    points = as_floats(listed_points(tool_changes, "tool_changes"), "tool_changes")
    if not ((points >= 0) & (points <= count) & (points % 1 == 0)).all():
        raise DataError(f"tool_changes must be points of the series, from 0 to {count}")
    return int(points.max(initial=0))


def _fit_run(readings: Floats, recorded: int) -> tuple[int, Line, Noise, tuple[int, ...]]:
    """The run's first point, its line, the noise and the strays."""
    points = recorded + np.flatnonzero(~np.isnan(readings[recorded:]))
    if not len(points):  # the new tool has not been gauged yet
        return recorded, Line(0, 0.0, math.nan, 0.0, 0.0, 0.0, np.empty(0)), Noise(0, 0.0), ()
    x, y = points.astype(np.float64), readings[points]
    noise = Noise.of(y)
    trusted = near_neighbours(x, y, noise)
    found = run_start(x[trusted], y[trusted], noise)
    first = int(np.flatnonzero(trusted)[found]) if found else 0
    line, kept = robust_line(x[first:], y[first:], trusted[first:], noise)
    # Equal readings from a coarse gauge still hide its rounding error.
    line = replace(line, sigma=max(line.sigma, noise.step / math.sqrt(12)))
    start = int(points[first]) if found else recorded
    return start, line, noise, tuple(points[first:][~kept].tolist())


def _hours_per_reading(times: Column | None, start: int, count: int) -> float | None:
    """The run's mean pace by the clock, stops included."""
    if times is None:
        return None
    if isinstance(times, list):  # `asarray` would try each entry for a nested list
        times = np.fromiter(times, object)
    stamps = times if isinstance(times, np.ndarray) else np.asarray(times, dtype=object)
    require_length(len(stamps) if stamps.ndim == 1 else 0, count, "times")
    run = range(start, count)
    first, last = (
        next((at for at in way if not is_missing(stamps[at])), start) for way in (run, run[::-1])
    )
    if first == last:
        return None
    if isinstance(stamps[first], int | float | np.number):
        raise DataError("times must be dates and times, not plain numbers")
    try:
        hours = (_moment(stamps[last]) - _moment(stamps[first])).total_seconds() / 3600
    except (TypeError, ValueError) as error:
        raise DataError(
            f"times must be dates and times, all with a zone or none: {error}"
        ) from error
    return hours / (last - first) if hours > 0 else None


def _moment(stamp: Any) -> datetime:
    if isinstance(stamp, datetime):
        # Within one zone Python subtracts what the clocks show, which may have been changed.
        return stamp.astimezone(UTC) if stamp.tzinfo else stamp
    import pandas as pd  # only for a user's own text or datetime64

    moment: datetime = pd.Timestamp(stamp)
    return moment


def _is_sloped(line: Line, noise: Noise, tiny: float) -> bool:
    error = max(line.sigma, tiny) * math.sqrt(max(line.wander(), noise.wander) / line.spread_x)
    return abs(line.slope) > line.student(1 - FALSE_DRIFT / 2) * error


def _inside(level: float, lower: float | None, upper: float | None, margin: float) -> float:
    """The nearest level that keeps `margin` from both limits; the middle if none does."""
    least = -math.inf if lower is None else lower + margin
    most = math.inf if upper is None else upper - margin
    return min(max(level, least), most) if least <= most else (least + most) / 2


def _readings_left(line: Line, limit: float, now: int) -> tuple[float, float, float]:
    """The soonest, likeliest and latest number of readings until the margin touches the limit.

    Fieller's interval: every u = x − x̄ with (room − rate·u)² ≤ t²·var(room − rate·u), where the
    variance holds the errors of the line's level, its slope and σ. A drifting slope is well over
    t standard errors, so the interval is bounded.
    """
    rate = abs(line.slope)
    room = math.copysign(1, line.slope) * (limit - line.mean_y) - MARGIN_SIGMAS * line.sigma
    scale = (line.student((1 + CONFIDENCE) / 2) * line.sigma) ** 2
    wander = line.wander()
    of_room = scale * (wander / line.count + MARGIN_SIGMAS**2 / (2 * (line.count - 2))) / rate**2
    of_rate = scale * wander / line.spread_x / rate**2
    likely = room / rate
    half = math.sqrt(of_rate * likely**2 + (1 - of_rate) * of_room)
    soonest, latest = (likely - half) / (1 - of_rate), (likely + half) / (1 - of_rate)
    gone = now - line.mean_x
    return max(soonest - gone, 0.0), max(likely - gone, 0.0), max(latest - gone, 0.0)
