"""The coordinates of a sparkline, which a page writes as SVG: far quicker than a figure."""

from dataclasses import dataclass
from functools import cache, lru_cache

from db.feature_states import SPARKLINE

WIDTH, HEIGHT = 200, 44
_EDGE = 5


@dataclass(frozen=True)
class Sparkline:
    path: str
    places: list[tuple[float, float]]
    outside: list[tuple[float, float]]
    limits: list[float]  # the heights of the tolerance's ends


@cache
def across(count: int) -> tuple[float, ...]:
    """The newest is always at the right."""
    step = (WIDTH - 2 * _EDGE) / (SPARKLINE - 1)
    return tuple(round(WIDTH - _EDGE - step * back, 1) for back in reversed(range(count)))


@lru_cache(maxsize=1024)  # most features are as they were when the overview was last asked for
def sparkline(values: tuple[float, ...], lower: float | None, upper: float | None) -> Sparkline:
    limits = [limit for limit in (lower, upper) if limit is not None]
    low, high = min([*values, *limits]), max([*values, *limits])

    def height(value: float) -> float:
        share = (high - value) / (high - low) if high > low else 0.5
        return round(_EDGE + share * (HEIGHT - 2 * _EDGE), 1)

    places = list(zip(across(len(values)), map(height, values), strict=True))
    least, most = low if lower is None else lower, high if upper is None else upper
    outside = [at for at, value in zip(places, values, strict=True) if not least <= value <= most]
    path = "M" + "L".join(f"{x} {y}" for x, y in places)
    return Sparkline(path, places, outside, list(map(height, limits)))
