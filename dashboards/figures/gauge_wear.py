"""A gauge's calibrated sizes against its limits, with the forecast."""

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from dashboards.figures import style
from dashboards.figures.style import font, printable
from spc.service.gauges.sheet import GaugeSheet
from standards.errors import InputError


def wear_figure(sheet: GaugeSheet, *, titled: bool = False) -> Figure:
    sized = [each for each in sheet.entry.calibrations if each.size is not None]
    if not sized:
        raise InputError("there is no wear to draw: no calibration of this gauge gives a size")
    figure = Figure(figsize=(10, 4.4 if titled else 3.6), facecolor="white", layout="constrained")
    axes, limits = figure.add_subplot(), sheet.limits
    if limits:
        new = f"New: {limits.figure(limits.least)} to {limits.figure(limits.most)}"
        axes.axhspan(float(limits.least), float(limits.most), color=style.GOOD_TINT, label=new)
        worn = f"Wear limit: {limits.figure(limits.worn)}"
        axes.axhline(float(limits.worn), color=style.BAD, linewidth=1.2, label=worn)
    if line := sheet.wear.line:
        times, sizes = zip(*line, strict=True)
        axes.plot(times, sizes, "--", color=style.TREND, label="Trend")
    for passed, marker, colour, label in (
        (True, "o", style.ACCENT, "Passed"),
        (False, "X", style.BAD, "Failed"),
    ):
        if points := [(c.time, c.size) for c in sized if c.passed is passed]:
            axes.plot(*zip(*points, strict=True), marker, color=colour, markersize=7, label=label)
    if worn_out := sheet.wear.worn_out:
        label = f"Worn out about {sheet.day(worn_out)}"
        axes.plot(np.array([worn_out]), line[-1][1], "D", color=style.WARN, label=label)

    locator = AutoDateLocator(sheet.zone)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    labels = ConciseDateFormatter(locator, sheet.zone)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(labels)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.use_sticky_edges = False
    axes.margins(0.04, 0.1)
    what = "Pitch diameter" if sheet.gauge.role else "Size"
    axes.set_ylabel(f"{what}, {sheet.gauge.length_unit}", font=font(), color=style.MUTED)
    axes.tick_params(colors=style.MUTED, labelsize=style.TEXT_POINTS, length=0, pad=6)
    axes.grid(color=style.GRID)
    axes.set_axisbelow(True)
    axes.spines[:].set_color(style.RULE)
    figure.legend(loc="outside lower center", ncols=6, frameon=False, prop=font())
    if titled:
        title = printable(f"{sheet.gauge.id[:40]} · {sheet.wear.text}")
        axes.set_title(
            title, loc="left", font=font(12, bold=True), color=style.INK, parse_math=False
        )
    return figure
