"""The axis of values, and the labels of the lines beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from dashboards.figures.sheet import LINE
from dashboards.figures.style import font

MOST_DECIMALS = 9
_TICK_INCHES = 0.28


@dataclass(frozen=True)
class LineLabel:
    value: float
    text: str
    colour: str


def measured_decimals(values: NDArray[np.float64]) -> int:
    """The decimals that the values were written with; for computed ones, enough to tell apart."""
    present = values[np.isfinite(values)]
    size = np.abs(present).max(initial=0)
    for decimals in range(MOST_DECIMALS + 1):
        if np.all(np.abs(present - present.round(decimals)) <= size * 1e-14):
            return decimals
    return int(max(2 - np.floor(np.log10(np.ptp(present) or size)), 0))


def written(value: float, decimals: int) -> str:
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    return f"{value:z.{decimals}f}".replace("-", "−")


def limit_decimals(decimals: int, *limits: float | None) -> int:
    """At least `decimals`, and enough to write in full the limits that a user gave."""
    given = np.array([limit for limit in limits if limit is not None], dtype=np.float64)
    return max(decimals, measured_decimals(given))


def set_scale(panel: Axes, low: float, high: float, decimals: int) -> None:
    """Show `low` to `high`, with ticks that `decimals` can write exactly."""
    resolution = max(10.0**-decimals, abs(high) * 1e-12)
    slack = max((high - low) * 0.08, (4 * resolution - (high - low)) / 2)
    bottom, top = low - slack, high + slack
    panel.set_ylim(bottom, top)
    count = int(np.clip(_height(panel) / _TICK_INCHES, 3, 9))
    # Nothing that is never negative gets a negative tick.
    ticks = round_ticks(max(bottom, 0) if low >= 0 else bottom, top, resolution, count)
    panel.set_yticks(ticks, [written(tick, decimals) for tick in ticks], fontproperties=font())


def round_ticks(low: float, high: float, resolution: float, count: int) -> NDArray[np.float64]:
    """About `count` round multiples of `resolution`, from `low` to `high`."""
    locator = MaxNLocator(count, steps=[1, 2, 5, 10], integer=True)
    steps = np.asarray(locator.tick_values(low / resolution, high / resolution)) * resolution
    return np.asarray(steps[(steps >= low) & (steps <= high)])


def label_lines(panel: Axes, labels: Sequence[LineLabel]) -> None:
    """Write each label to the right of its line, moved just enough to clear its neighbours."""
    bottom, top = panel.get_ylim()
    ordered = sorted(labels, key=lambda label: label.value)
    wanted = [(label.value - bottom) / (top - bottom) for label in ordered]
    for label, height in zip(ordered, _spaced(wanted, LINE / _height(panel)), strict=True):
        panel.annotate(
            label.text,
            (1, height),
            (5, 0),
            xycoords="axes fraction",
            textcoords="offset points",
            va="center",
            color=label.colour,
            fontproperties=font(),
            annotation_clip=False,
        )


def _spaced(wanted: Sequence[float], gap: float) -> NDArray[np.float64]:
    """Rising heights at least `gap` apart and within 0 to 1, near the wanted ones."""
    stacked = gap * np.arange(len(wanted))
    slack = np.asarray(wanted) - stacked
    pushed_up = np.maximum.accumulate(slack)
    pushed_down = np.minimum.accumulate(slack[::-1])[::-1]
    highest = 1 - stacked.max(initial=0)
    return np.asarray(np.clip((pushed_up + pushed_down) / 2, 0, highest) + stacked)


def _height(panel: Axes) -> float:
    return float(panel.bbox.height / panel.figure.dpi)
