"""The figure of a control chart of any kind, with its spread chart beneath."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.figures import style
from dashboards.figures.scale import (
    LineLabel,
    label_lines,
    limit_decimals,
    measured_decimals,
    set_scale,
    written,
)
from dashboards.figures.sheet import Caption, Sheet, inches
from dashboards.figures.style import Layout
from dashboards.figures.thinning import thin
from spc.arrays import Floats, Indices
from spc.chart import ControlChart
from spc.drift import FEWEST_READINGS, MARGIN_SIGMAS, Drift

KIND_NAMES = {
    "i-mr": "Individual values",
    "xbar-r": "Subgroup means",
    "xbar-s": "Subgroup means",
    "ewma": "EWMA",
    "cusum": "CUSUM, in standard errors",
    "p": "Proportion failed",
    "np": "Number failed",
    "c": "Defects",
    "u": "Defects per unit",
    "laney-p": "Proportion failed (Laney p′)",
    "mr": "Moving range",
    "r": "Range",
    "s": "Standard deviation",
}

# The forecast may take this share of the width that the points take.
_FARTHEST_AHEAD = 0.3
_MOST_DOTS = 400
_ZONED = ("i-mr", "xbar-r", "xbar-s")


@dataclass(frozen=True)
class Measure:
    """What is known of the values. Only a chart of single values shows tolerance and drift."""

    name: str = ""
    decimals: int | None = None
    lower: float | None = None
    upper: float | None = None
    tolerance: str = "Tolerance"
    failed: Sequence[int] = ()
    drift: Drift | None = None
    parts_per_reading: float = 1
    provisional: bool = False
    excluded: Sequence[int] = ()


def control_figure(
    chart: ControlChart,
    caption: Caption | None = None,
    measure: Measure | None = None,
    layout: Layout = Layout.FULL,
) -> Figure:
    """Draw a chart from its arrays."""
    measure = measure or Measure()
    card = layout is Layout.CARD
    parts = [_Panel(chart, measure)]
    if chart.spread is not None and not card and layout is not Layout.STRIP:
        # A range has the decimals of the values that it lies between.
        decimals = parts[0].decimals if chart.kind == "i-mr" else None
        parts.append(_Panel(chart.spread, Measure(decimals=decimals)))
    sheet = Sheet(
        caption or Caption(),
        layout,
        shares=(3, 1)[: len(parts)],
        left=0.12 + max(inches(written(end, p.decimals)) for p in parts for end in p.extent()),
        right=0.12 + max((inches(label.text) for p in parts for label in p.labels()), default=0),
    )
    for part, axes in zip(parts, sheet.panels, strict=True):
        sheet.name(axes, part.name())
        part.draw(axes, small=card or part is not parts[0])
    return sheet.finish(len(chart.values), parts[0].room())


def value_decimals(chart: ControlChart) -> int:
    """The decimals of the points as measured; of means and rates, those of the limits."""
    if chart.kind in ("i-mr", "np", "c"):
        return measured_decimals(chart.values)
    return line_decimals(chart)


def line_decimals(chart: ControlChart) -> int:
    """Enough to write the distance from the centre line to a limit with two figures."""
    reach = np.fmax.reduce(chart.upper - chart.center, initial=0)
    return (
        int(max(1 - np.floor(np.log10(reach)), 0)) if reach > 0 else measured_decimals(chart.values)
    )


class _Panel:
    def __init__(self, chart: ControlChart, measure: Measure) -> None:
        self.chart = chart
        if measure.decimals is None:
            self.decimals = value_decimals(chart)
            self._line_decimals = max(self.decimals, line_decimals(chart))
            self._limit_decimals = limit_decimals(self.decimals, measure.lower, measure.upper)
        else:
            self.decimals = self._line_decimals = self._limit_decimals = measure.decimals
        self._name = measure.name
        single = chart.kind == "i-mr"
        self.measure = (
            measure
            if single
            else Measure(provisional=measure.provisional, excluded=measure.excluded)
        )
        self.series = [values for values in (chart.values, chart.low_values) if values is not None]

    def name(self) -> str:
        kind = KIND_NAMES.get(self.chart.kind, self.chart.kind)
        if self.chart.kind == "i-mr":
            return self._name or kind
        return f"{kind} · {self._name}" if self._name else kind

    def ahead(self) -> float:
        """How many readings the forecast reaches past the last."""
        drift = self.measure.drift
        if drift is None or not drift.parts_left:
            return 0
        readings = drift.parts_left / self.measure.parts_per_reading
        return min(readings, _FARTHEST_AHEAD * len(self.chart.values))

    def interval(self) -> tuple[float, float] | None:
        """In readings past the last, when the tool will end, if that begins on the chart."""
        drift, farthest = self.measure.drift, _FARTHEST_AHEAD * len(self.chart.values)
        if drift is None or not drift.parts_left or drift.parts_left_interval is None:
            return None
        soonest, latest = (n / self.measure.parts_per_reading for n in drift.parts_left_interval)
        return (soonest, min(latest, farthest)) if soonest < farthest else None

    def room(self) -> float:
        return max([self.ahead(), *(self.interval() or ())])

    def extent(self) -> tuple[float, float]:
        chart = self.chart
        tolerance = [limit for _, limit in self._tolerance()]
        drawn = np.concatenate([*self.series, chart.lower, chart.upper, tolerance])
        drawn = drawn[np.isfinite(drawn)]
        return (float(drawn.min()), float(drawn.max())) if len(drawn) else (0, 0)

    def labels(self) -> list[LineLabel]:
        lines = [
            (name, limit, self._limit_decimals, style.BAD) for name, limit in self._tolerance()
        ]
        chart = self.chart
        for name, line in (("LCL", chart.lower), ("CL", chart.center), ("UCL", chart.upper)):
            known = line[np.isfinite(line)]
            if len(known) and (known[-1] or name != "LCL"):
                lines.append((name, float(known[-1]), self._line_decimals, style.ACCENT))
        return [
            LineLabel(value, f"{name} {written(value, decimals)}", colour)
            for name, value, decimals, colour in lines
        ]

    def draw(self, axes: Axes, *, small: bool) -> None:
        dense = len(self.chart.values) > (60 if small else 120)
        dot = 2.6 if dense else 3.5 if small else 4.5
        for values in self.series:
            _draw_values(axes, values, dot)
        self._draw_control_limits(axes)
        for _, limit in self._tolerance():
            axes.axhline(limit, color=style.BAD, lw=1.4, label=self.measure.tolerance)
        self._draw_drift(axes)
        self._draw_marks(axes, dot)
        set_scale(axes, *self.extent(), self.decimals)
        label_lines(axes, self.labels())

    def _tolerance(self) -> list[tuple[str, float]]:
        limits = (("Min", self.measure.lower), ("Max", self.measure.upper))
        return [(name, limit) for name, limit in limits if limit is not None]

    def _draw_control_limits(self, axes: Axes) -> None:
        chart = self.chart
        if not _any(chart.center):
            return
        lines = (chart.lower, chart.center, chart.upper)
        level = all(np.min(line) == np.max(line) for line in lines if _any(line))
        if level:
            lower, center, upper = (np.full(2, np.fmax.reduce(line)) for line in lines)
            x, place = np.array([0, 1]), axes.get_yaxis_transform()
        else:
            x, place = np.union1d(thin(chart.lower), thin(chart.upper)), axes.transData
            lower, center, upper = (line[x] for line in lines)
        axes.fill_between(x, lower, upper, step="mid", color=style.BAND, zorder=0, transform=place)
        pen: dict[str, Any] = {
            "color": style.ACCENT,
            "drawstyle": "steps-mid",
            "transform": place,
            "zorder": 1.5,
        }
        label = "Provisional control limits" if self.measure.provisional else "Control limits"
        axes.plot(x, center, lw=0.7, **pen)
        first = axes is axes.figure.axes[0]
        if first and chart.kind in _ZONED:
            zone: dict[str, Any] = pen | {"color": style.ZONE, "lw": 0.8, "zorder": 1}
            for sigmas in (-2, -1, 1, 2):
                name = "1σ and 2σ zones" if sigmas == 1 else None
                axes.plot(x, center + (upper - center) * sigmas / 3, label=name, **zone)
        axes.plot(x, lower, lw=1, ls=(0, (5, 3)), **pen)
        # The key names them once, by the upper panel.
        axes.plot(x, upper, lw=1, ls=(0, (5, 3)), label=label if first else None, **pen)

    def _draw_drift(self, axes: Axes) -> None:
        drift = self.measure.drift
        if drift is None or len(drift.trend) < FEWEST_READINGS:
            return
        last, now = len(self.chart.values) - 1, drift.trend[-1]
        label = "Drift line" if drift.drifting else "Fitted line (no drift)"
        width = 2.2 if drift.drifting else 1.2
        pen: dict[str, Any] = {"color": style.TREND, "zorder": 4}
        axes.plot([drift.start, last], [drift.trend[0], now], lw=width, label=label, **pen)
        if ahead := self.ahead():
            x = np.array([last, last + ahead])
            y = np.array([now, now + ahead * drift.slope * self.measure.parts_per_reading])
            reach = MARGIN_SIGMAS * drift.sigma
            axes.fill_between(x, y - reach, y + reach, color=style.TREND, alpha=0.13, lw=0)
            axes.plot(x, y, lw=1.8, ls=(0, (1, 1.5)), label=f"Forecast ± {MARGIN_SIGMAS}σ", **pen)
        if (interval := self.interval()) and drift.limit is not None:
            x, pen["solid_capstyle"] = last + np.array(interval), "butt"
            axes.plot(x, [drift.limit] * 2, lw=6, label="Tool ends (90%)", **pen)

    def _draw_marks(self, axes: Axes, dot: float) -> None:
        chart = self.chart
        points, rules = chart.breaches.point, chart.breaches.rule
        failed = np.asarray(self.measure.failed, dtype=np.intp)
        excluded = np.asarray(self.measure.excluded, dtype=np.intp)
        beyond = np.setdiff1d(points[rules == 1], failed)
        pattern = np.setdiff1d(points, np.union1d(beyond, failed))
        marks = (
            (pattern, "o", dot + 1.2, style.WARN, "white", "Run rule broken"),
            (beyond, "D", dot + 0.3, style.WARN, style.WARN, "Beyond control limits"),
            (failed, "X", dot + 5, "white", style.BAD, "Failed"),
            (excluded, "s", dot + 4, style.MUTED, "none", "Excluded"),
        )
        for values in self.series:
            for marked, marker, size, edge, face, label in marks:
                if chart.low_values is not None:  # a signal belongs to the sum that is out
                    out = (values > chart.upper) | (values < chart.lower)
                    marked = marked[out[marked]]
                if len(marked):
                    x = _thin_marks(values, marked)
                    pen: dict[str, Any] = {
                        "ms": size,
                        "mec": edge,
                        "mfc": face,
                        "mew": 0.9,
                        "zorder": 3,
                    }
                    axes.plot(x, values[x], marker, label=label, picker=True, **pen)


def _any(line: Floats) -> bool:
    return not np.isnan(line).all()


def _draw_values(axes: Axes, values: Floats, dot: float) -> None:
    x = thin(values)
    axes.plot(x, values[x], color=style.MUTED, lw=0.7, alpha=0.75, picker=True)
    if len(x) > _MOST_DOTS:
        # No line reaches a point between two gaps.
        missing = np.pad(np.isnan(values[x]), 1, constant_values=True)
        x = x[missing[:-2] & missing[2:]]
    axes.plot(x, values[x], "o", color=style.INK, ms=dot, mew=0)


def _thin_marks(values: Floats, marked: Indices) -> Indices:
    """Marks that would be drawn on top of each other become the highest and lowest of them."""
    only = np.full(len(values), np.nan)
    only[marked] = values[marked]
    return marked if len(marked) <= _MOST_DOTS else np.intersect1d(thin(only), marked)
