"""A straight line through a gauge's calibrated sizes, carried on to its wear limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import linear_regression
from zoneinfo import ZoneInfo

from db.calibrations import Calibrated
from standards.calibration.limits import GaugeLimits
from standards.exact import exact

_DAY = timedelta(days=1)
_YEAR_DAYS = 365.25
_HORIZON_YEARS = 10
_LEAST_POINTS = 3
_LEAST_SPAN = timedelta(days=1)


@dataclass(frozen=True)
class Wear:
    text: str
    per_year: float | None = None
    worn_out: datetime | None = None
    line: tuple[tuple[datetime, float], ...] = ()
    """Its two ends."""


def wear(calibrations: Sequence[Calibrated], limits: GaugeLimits | None, zone: ZoneInfo) -> Wear:
    points = [(each.time, each.size) for each in calibrations if each.size is not None]
    if limits is None:
        return Wear("No forecast of wear: the gauge has no limits")
    worn, outward = float(limits.worn), 1 if limits.worn >= limits.most else -1
    if points and (exact(points[-1][1]) - limits.worn) * outward > 0:
        return Wear(f"Worn out: past its wear limit on {points[-1][0].astimezone(zone).date()}")
    points = _since_repair(points, calibrations)
    if len(points) < _LEAST_POINTS or points[-1][0] - points[0][0] < _LEAST_SPAN:
        return Wear(
            f"A forecast of wear needs the sizes of {_LEAST_POINTS} calibrations, days apart"
        )
    first, last = points[0][0], points[-1][0]
    days = [(time - first) / _DAY for time, _ in points]
    slope, start = linear_regression(days, [size for _, size in points])
    per_year, latest = slope * _YEAR_DAYS, start + slope * days[-1]
    if slope * outward <= 0 or (worn - latest) / per_year > _HORIZON_YEARS:
        text = f"No wear that would reach the limit within {_HORIZON_YEARS} years"
        return Wear(text, per_year, None, ((first, start), (last, latest)))
    left = max((worn - latest) / slope, 0)
    worn_out = last + left * _DAY
    text = (
        f"Worn out about {worn_out.astimezone(zone).date()}, "
        f"at {limits.figure(exact(float(f'{abs(per_year):.2g}')))} {limits.unit} a year"
    )
    return Wear(text, per_year, worn_out, ((first, start), (worn_out, latest + slope * left)))


def _since_repair(
    points: list[tuple[datetime, float]], calibrations: Sequence[Calibrated]
) -> list[tuple[datetime, float]]:
    """A gauge that passes after failing was mended or reset, and wears afresh."""
    pairs = pairwise(calibrations)
    repairs = [after.time for before, after in pairs if after.passed and not before.passed]
    return [point for point in points if not repairs or point[0] >= repairs[-1]]
